//! The agent's assembled bytes, and the addresses in them that the PC needs.

use std::ops::Range;

use crate::agent::CRC;
use crate::line::Baud;
use crate::machine::FAST_RATES;

const FILE: &[u8] = include_bytes!("z80/agent.bin");
const LINE: &[u8] = include_bytes!("z80/line.bin");
const FIRST_9600: &[u8] = include_bytes!("z80/first-9600.bin");
const FIRST_19200: &[u8] = include_bytes!("z80/first-19200.bin");

/// The file begins with a table of this many words, and goes on with the memory from the first.
const WORDS: usize = 21;

const fn word(index: usize) -> u16 {
    u16::from_le_bytes([FILE[2 * index], FILE[2 * index + 1]])
}

const CORE: [Range<u16>; 2] = [word(0)..word(1), word(2)..word(3)];
const ARRIVAL: u16 = word(4);
pub const OVERLAY: Range<u16> = word(5)..word(6);
/// The build, the count of wakings, and the [`ENDING`].
pub const STATE: u16 = word(7);
/// Where the agent goes when it leaves, or zero to resume, and then whether it stays.
pub const ENDING: u16 = word(8);
const DIVISOR: u16 = word(9);
pub const READ: u16 = word(10);
pub const WRITE: u16 = word(11);
pub const CHECK: u16 = word(12);
pub const QUIT: u16 = word(13);
pub const UNPACK: u16 = word(14);
pub const MOVE: u16 = word(15);
/// The endings while the program is not whole, and once it is.
pub const ABANDON: u16 = word(16);
pub const LOADED: u16 = word(17);
pub const DIGEST: u16 = word(18);
pub const TABULATE: u16 = word(19);
/// Where the overlay keeps the CRC's table of two pages.
pub const TABLE: u16 = word(20);

fn offset(address: u16) -> usize {
    2 * WORDS + usize::from(address - CORE[0].start)
}

pub fn overlay() -> &'static [u8] {
    &FILE[offset(OVERLAY.start)..offset(OVERLAY.end)]
}

/// What tells this agent from that of another release.
pub fn build() -> u16 {
    CRC.of(FILE).iter().fold(0, |build, &byte| build << 8 | u16::from(byte))
}

/// The bytes at [`ENDING`].
pub fn ending(address: u16, stays: bool) -> [u8; 3] {
    let [low, high] = address.to_le_bytes();
    [low, high, stays.into()]
}

/// What the first stage takes: an agent that works at `fast`, and begins with that [`ending`].
pub fn upload(fast: Baud, ending: [u8; 3]) -> Vec<u8> {
    let mut file = FILE.to_vec();
    let divisor: u8 = if fast == FAST_RATES[0] { 10 } else { 5 };
    for (at, bytes) in [
        (STATE, &build().to_le_bytes()[..]),
        (ENDING, &ending),
        (DIVISOR, &[divisor.wrapping_neg()]),
    ] {
        file[offset(at)..][..bytes.len()].copy_from_slice(bytes);
    }
    let pieces = std::iter::once(ARRIVAL..OVERLAY.end).chain(CORE);
    let mut upload: Vec<u8> =
        pieces.flat_map(|piece| &file[offset(piece.start)..offset(piece.end)]).copied().collect();
    // The first stage begins its sum with the high byte of the address, and must end with zero.
    upload.push(upload.iter().fold((ARRIVAL >> 8) as u8, |sum, byte| (sum ^ byte).rotate_left(1)));
    upload
}

pub fn first_stage(fast: Baud) -> &'static [u8] {
    if fast == FAST_RATES[0] { FIRST_9600 } else { FIRST_19200 }
}

/// The first stage as a program for LOAD#6.
pub fn first_program(fast: Baud) -> Vec<u8> {
    [LINE, first_stage(fast)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::agent::span;
    use crate::machine::description::{Use, assert_fits};
    use crate::machine::tvc::map::REGIONS;

    #[test]
    fn the_agent_lies_where_the_table_says() {
        let [a, b] = CORE.map(|piece| (span(piece.start, piece.len()), Use::Stays));
        let arrival = span(ARRIVAL, upload(FAST_RATES[1], [0; 3]).len());
        assert_fits(REGIONS, &[a, b, (arrival, Use::Scratch), (span(TABLE, 512), Use::Scratch)]);
    }
}
