//! The resident agent's assembled bytes, and the addresses in them that the PC needs.

use super::{Boot, Port};
use crate::agent::CRC;

/// The words in the table that each begins with.
const WORDS: usize = 16;

/// A way on into BASIC after a load.
#[derive(Clone, Copy)]
pub struct Ending {
    pub plain: u16,
    /// The same, after the ROM has mended the links.
    pub relinking: u16,
}

#[derive(Clone)]
pub struct Image {
    /// With its CRC.
    body: Vec<u8>,
    /// What follows the body in the file.
    pub first_stage: &'static [u8],
    /// The byte that holds the rate: in the body if the port is a chip, and else in the first stage.
    pub setting: u16,
    pub origin: u16,
    /// The top of BASIC's memory with the agent in, and without.
    pub top: u16,
    pub full_top: u16,
    /// The SYS that brings it back after a reset.
    pub stub: u16,
    pub install: u16,
    pub clear: Ending,
    pub run: Ending,
    /// The vector through which BASIC asks for RUN/STOP, where it leads, and the routine that says yes.
    pub stop_vector: u16,
    pub rom_stop: u16,
    pub stop: u16,
}

impl Image {
    pub fn of(boot: &Boot) -> Self {
        let file = boot.spec.resident;
        let words: [u16; WORDS] =
            std::array::from_fn(|n| u16::from_le_bytes([file[2 * n], file[2 * n + 1]]));
        let [origin, length, top, full_top, _tables, stub, _stub_end, install, setting, rest @ ..] =
            words;
        let [clear, relink_and_clear, run, relink_and_run, stop_vector, rom_stop, stop] = rest;
        let (body, first_stage) = file[2 * WORDS..].split_at(length.into());
        let mut body = body.to_vec();
        if let Port::Uart { .. } = boot.spec.port {
            body[usize::from(setting - origin)] = boot.control();
        }
        body.extend(CRC.of(&body));
        Self {
            body,
            first_stage,
            setting,
            origin,
            top,
            full_top,
            stub,
            install,
            clear: Ending { plain: clear, relinking: relink_and_clear },
            run: Ending { plain: run, relinking: relink_and_run },
            stop_vector,
            rom_stop,
            stop,
        }
    }

    /// What tells this agent from that of another release, or for another rate.
    pub fn build(&self) -> u16 {
        self.body.last_chunk().map_or(0, |crc| u16::from_be_bytes(*crc))
    }

    /// The bytes that go to `origin`.
    pub fn upload(&self, stays: bool) -> Vec<u8> {
        [&self.body[..], &[stays.into(), 0]].concat()
    }

    /// Fails unless the machine's table of its memory has all of the agent.
    #[cfg(test)]
    pub fn assert_fits(boot: &Boot) {
        use crate::agent::span;
        use crate::machine::description::{Use, assert_fits};
        let (image, (small, at)) = (Self::of(boot), boot.spec.small);
        let [tables, stub_end] = [8, 12].map(|at| {
            usize::from(u16::from_le_bytes([boot.spec.resident[at], boot.spec.resident[at + 1]]))
        });
        let body = tables..span(image.origin, image.upload(true).len()).end;
        let stub = image.stub.into()..stub_end;
        let small = (span(at, small.len()), Use::Scratch);
        assert_fits(boot.spec.regions, &[(stub, Use::Stays), (body, Use::Stays), small]);
    }
}
