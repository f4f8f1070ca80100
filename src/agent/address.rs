//! Places in a machine's memory, and the guards on them.

use std::ops::Range;

/// One of the memories that share a machine's addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// What the processor sees under BASIC.
    Main,
    /// Video RAM that has to be paged in.
    Video,
    /// Colour RAM of which only the low four bits exist, so the others read as anything.
    Colour,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub space: Space,
    pub offset: u16,
}

impl Address {
    /// The address `count` bytes further on.
    pub const fn plus(self, count: usize) -> Self {
        Self { offset: self.offset.wrapping_add(count as u16), ..self }
    }
}

impl From<u16> for Address {
    fn from(offset: u16) -> Self {
        Self { space: Space::Main, offset }
    }
}

pub fn span(offset: u16, length: usize) -> Range<usize> {
    offset.into()..length.saturating_add(offset.into())
}

pub fn overlaps(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}

/// What may be done with a machine's main memory, whatever it holds.
#[derive(Debug)]
pub struct MemoryMap {
    /// The agent and the system's variables lie below it.
    pub writable: Range<usize>,
    /// Chips that a read disturbs, the agent's own port among them.
    pub chips: Range<usize>,
}

/// A part of the memory that BASIC uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Area {
    Program,
    Variables,
    ProgramAndVariables,
    /// What the last LOAD brought, which may be more than the lines.
    LastLoaded,
    Strings,
    Stack,
}

/// Why the `wanted` range cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RangeError {
    TooLow {
        wanted: Range<usize>,
        start: usize,
    },
    TooHigh {
        wanted: Range<usize>,
        end: usize,
    },
    PastTheEnd {
        wanted: Range<usize>,
    },
    Chips {
        wanted: Range<usize>,
        chips: Range<usize>,
    },
    InUse {
        wanted: Range<usize>,
        area: Area,
        used: Range<usize>,
    },
    /// The agent lies there, and cannot make way in the middle of the machine's own LOAD.
    Agent {
        wanted: Range<usize>,
    },
}

impl MemoryMap {
    pub fn check_writable(&self, offset: u16, length: usize) -> Result<(), RangeError> {
        let (wanted, Range { start, end }) = (span(offset, length), self.writable.clone());
        if wanted.start < start {
            Err(RangeError::TooLow { wanted, start })
        } else if wanted.end > end {
            Err(RangeError::TooHigh { wanted, end })
        } else {
            Ok(())
        }
    }

    pub fn check_readable(&self, offset: u16, length: usize) -> Result<(), RangeError> {
        let wanted = span(offset, length);
        if wanted.end > 0x10000 {
            Err(RangeError::PastTheEnd { wanted })
        } else if overlaps(&wanted, &self.chips) {
            Err(RangeError::Chips { wanted, chips: self.chips.clone() })
        } else {
            Ok(())
        }
    }
}
