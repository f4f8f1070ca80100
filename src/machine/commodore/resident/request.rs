//! The resident agent's requests, as bytes.

use crate::agent::{CRC, Frame};
use crate::machine::commodore::small::range;

pub const SYNC: [u8; 2] = [0x16, 0xA7];
pub const MOST_KEYS: usize = 6;

const LINK: u8 = 0x10;
const REMOVE: u8 = 0x20;
pub const PARTIAL: u8 = 0x40;
const HOLD: u8 = 0x80;

/// What follows the header of a write. It covers the time that a C64 takes to check the header.
const LEAD_IN: [u8; 4] = [0xFF, 0xFF, 0xFF, 0];

#[derive(Clone, Copy)]
pub enum Operation {
    /// Answered with the CRC of what the memory then holds.
    Write,
    /// Answered with the CRC of what arrived, which is quicker on a C64.
    Stage,
    Read,
    /// Answered with the range's CRC. If it `mends`, the links of the BASIC lines there come first.
    Check {
        mends: bool,
    },
    /// Fills the range, and goes on as `Check` does.
    Unpack {
        from: u16,
        mends: bool,
    },
    Move {
        from: u16,
    },
    /// Lets the machine go on.
    Release,
    /// Makes the agent end by calling the request's address in BASIC, in place of going back to what
    /// it interrupted. `end` is the new end of the program.
    Finish {
        end: Option<u16>,
        is_now: bool,
    },
    /// Ends the machine's own LOAD or SAVE, which has reached the request's address.
    Answer {
        error: u8,
        status: u8,
    },
    /// Has no reply.
    Type([u8; MOST_KEYS]),
    Look {
        every_row: bool,
    },
}

/// What every request says besides.
#[derive(Clone, Copy, Default)]
pub struct Flags {
    /// The agent is to take itself out when it leaves.
    pub removes: bool,
    /// The program is not whole, so an agent that is abandoned must leave through NEW.
    pub is_half_loaded: bool,
}

impl Operation {
    /// Whether the agent waits for another request afterwards.
    pub const fn holds(self) -> bool {
        !matches!(
            self,
            Self::Release
                | Self::Finish { is_now: true, .. }
                | Self::Answer { .. }
                | Self::Type(_)
                | Self::Look { .. }
        )
    }

    /// A request that names no range.
    pub fn at(self, address: u16) -> Frame<'static, Self> {
        Frame::over(self, address, 0)
    }
}

/// The request from its sync bytes on.
pub fn encode(frame: Frame<'_, Operation>, serial: u8, flags: Flags) -> Vec<u8> {
    let (Frame { operation, length, data, .. }, address) = (frame, frame.at.offset);
    let arguments = |index, pages, first: u16, second: u16| {
        let ([a, b], [c, d]) = (first.to_le_bytes(), second.to_le_bytes());
        [index, pages, a, b, c, d]
    };
    let flag = |is_set, bit| if is_set { bit } else { 0 };
    let [index, pages, low, high] = range(&frame);
    let base = u16::from_le_bytes([low, high]);
    let range = |source| arguments(index, pages, base, source);
    let (code, arguments) = match operation {
        Operation::Write => (3, range(base)),
        Operation::Stage => (4, range(base)),
        Operation::Read => (5, range(0)),
        Operation::Check { mends } => (6 | flag(mends, LINK), range(0)),
        Operation::Release => (7, [0; 6]),
        Operation::Look { every_row } => (8, arguments(every_row.into(), 0, 0, 0)),
        Operation::Type(keys) => (9, keys),
        Operation::Unpack { from, mends } => (10 | flag(mends, LINK), range(from)),
        Operation::Move { from } if from > address => (11, range(from.wrapping_sub(index.into()))),
        Operation::Move { from } => {
            let last_page = length.saturating_sub(1) as u16 & 0xFF00;
            let [to, from] = [address, from].map(|start| start.wrapping_add(last_page));
            (12, arguments(length as u8, pages, to, from))
        }
        Operation::Finish { end, .. } => (13, arguments(0, 0, address, end.unwrap_or(0))),
        Operation::Answer { error, status } => (14, arguments(error, status, address, 0)),
    };
    let code = code
        | flag(operation.holds(), HOLD)
        | flag(flags.removes, REMOVE)
        | flag(flags.is_half_loaded, PARTIAL);
    let header = [&[code, serial][..], &arguments].concat();
    let lead_in: &[u8] = if data.is_empty() { &[] } else { &LEAD_IN };
    [&SYNC[..], &header, &CRC.of(&header), lead_in, data].concat()
}
