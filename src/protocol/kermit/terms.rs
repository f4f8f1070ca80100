//! What each end asks for in the first exchange, and the terms that follow from both.

use std::time::Duration;

use super::packet::{self, CHECKS, LONGEST_SHORT, Packet};
use super::prefixes::Prefixes;
use super::{from_char, from_chars, to_char, to_chars};
use crate::wire::Checksum;

/// In place of an eighth-bit prefix: "if you ask for one".
const WILLING: u8 = b'Y';
const MORE_CAPABILITIES: usize = 1;
const LONG_PACKETS: usize = 2;
const ATTRIBUTES: usize = 8;
/// The mark, header and end of a long packet, which some Kermits count in its length.
const LONG_FRAME: usize = 8;
/// A packet takes no longer than this, unless even a short one does, so that no timer runs out on it.
const PACKET_TIME: Duration = Duration::from_secs(5);
/// Long enough for the other end to write to a floppy disk.
const ANSWER: Duration = Duration::from_secs(10);

/// The data of a Send-Init packet, or of its acknowledgement.
#[derive(Clone, Copy, Debug)]
pub struct InitParams {
    longest_short: usize,
    /// How long to wait for this end.
    timeout: Duration,
    pad_count: usize,
    pad: u8,
    end_of_line: u8,
    control: u8,
    eighth_bit: u8,
    check: u8,
    repeat: u8,
    capabilities: usize,
    longest_long: usize,
}

impl InitParams {
    /// Ours, on a line where a character takes `byte_time`.
    pub fn ours(byte_time: Duration, is_seven_bit: bool) -> Self {
        Self {
            longest_short: LONGEST_SHORT,
            timeout: ANSWER + byte_time * LONGEST_SHORT as u32,
            eighth_bit: if is_seven_bit { b'&' } else { WILLING },
            check: b'3',
            repeat: b'~',
            capabilities: LONG_PACKETS | ATTRIBUTES,
            longest_long: (PACKET_TIME.div_duration_f64(byte_time) as usize)
                .clamp(LONGEST_SHORT, 9000),
            ..Self::parse(&[])
        }
    }

    /// A field that is missing, blank or absurd has the protocol's default.
    pub fn parse(data: &[u8]) -> Self {
        let field = |at: usize| data.get(at).copied().unwrap_or(b' ');
        let number = |at| from_char(field(at)).filter(|number| (1..=94).contains(number));
        let last_capabilities =
            (9..data.len()).find(|&at| number(at).unwrap_or(0) & MORE_CAPABILITIES == 0);
        let longest_long =
            last_capabilities.and_then(|at| from_chars(field(at + 2), field(at + 3)));
        Self {
            longest_short: number(0).map_or(80, |length| length.max(10)),
            timeout: number(1).map_or(ANSWER, |seconds| Duration::from_secs(seconds as u64)),
            pad_count: number(2).unwrap_or(0),
            pad: Some(field(3) ^ 0x40).filter(u8::is_ascii_control).unwrap_or(0),
            end_of_line: number(4).map_or(b'\r', |code| code as u8),
            control: prefix(field(5)).unwrap_or(b'#'),
            eighth_bit: field(6),
            check: field(7),
            repeat: field(8),
            capabilities: number(9).unwrap_or(0),
            longest_long: longest_long.filter(|&length| length > 0).unwrap_or(500),
        }
    }

    /// These as a receiver's, who takes up what the `sender` proposed where it can.
    pub fn answering(self, sender: Self) -> Self {
        Self {
            eighth_bit: prefix(sender.eighth_bit).map_or(self.eighth_bit, |_| WILLING),
            check: checksum(sender.check).map_or(b'1', |_| sender.check),
            repeat: prefix(sender.repeat).unwrap_or(b' '),
            capabilities: self.capabilities & sender.capabilities,
            ..self
        }
    }

    /// Without capabilities it leaves their fields out, for a Kermit that has no room for them.
    pub fn to_data(self) -> Vec<u8> {
        let mut data = vec![
            to_char(self.longest_short),
            to_char(self.timeout.as_secs().min(94) as usize),
            to_char(self.pad_count),
            self.pad ^ 0x40,
            to_char(self.end_of_line.into()),
            self.control,
            self.eighth_bit,
            self.check,
            self.repeat,
        ];
        if self.capabilities != 0 {
            let window = to_char(1);
            data.extend([to_char(self.capabilities), window]);
            data.extend(to_chars(self.longest_long));
        }
        data
    }
}

fn prefix(character: u8) -> Option<u8> {
    matches!(character, b'!'..=b'>' | b'`'..=b'~').then_some(character)
}

fn checksum(digit: u8) -> Option<Checksum> {
    CHECKS.into_iter().find(|&(known, _)| known == digit).map(|(_, checksum)| checksum)
}

/// What holds for a transfer.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    pub checksum: Checksum,
    pub outgoing: Prefixes,
    pub incoming: Prefixes,
    pub has_attributes: bool,
    /// The most characters of data in a packet of ours.
    pub room: usize,
    theirs: InitParams,
}

impl Terms {
    pub fn agree(ours: InitParams, theirs: InitParams) -> Self {
        let checksum = checksum(ours.check)
            .filter(|_| ours.check == theirs.check)
            .unwrap_or(Checksum::KermitSum6);
        let eighth_bit = match (ours.eighth_bit, theirs.eighth_bit) {
            (WILLING, asked) | (asked, WILLING) => prefix(asked),
            (ours, theirs) => prefix(ours).filter(|_| ours == theirs),
        };
        let repeat = prefix(ours.repeat).filter(|_| ours.repeat == theirs.repeat);
        let shared = ours.capabilities & theirs.capabilities;
        let longest = theirs.longest_long.min(ours.longest_long);
        let room = match shared & LONG_PACKETS != 0 && longest > LONGEST_SHORT {
            true => longest - LONG_FRAME,
            false => theirs.longest_short - 2,
        };
        Self {
            checksum,
            outgoing: Prefixes { control: ours.control, eighth_bit, repeat },
            incoming: Prefixes { control: theirs.control, eighth_bit, repeat },
            has_attributes: shared & ATTRIBUTES != 0,
            room: room - packet::width(checksum),
            theirs,
        }
    }

    /// How long to wait for the other end's next packet to begin.
    pub fn timeout(&self) -> Duration {
        self.theirs.timeout.max(ANSWER / 2)
    }

    /// `packet` with the padding and the line end that the other end wants.
    pub fn frame(&self, packet: &Packet, checksum: Checksum) -> Vec<u8> {
        let InitParams { pad, pad_count, end_of_line, .. } = self.theirs;
        [vec![pad; pad_count], packet.to_bytes(checksum), vec![end_of_line]].concat()
    }
}
