use std::fmt;

use super::token::{Key, Token};
use super::{commodore, tvc};
use crate::charset::petscii::Model;
use crate::line::Machine;

/// One ROM's BASIC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Dialect {
    /// TVC BASIC 1.2.
    Tvc12,
    /// TVC BASIC 2.2.
    Tvc22,
    /// Commodore BASIC 2.0, on the C64.
    C64,
    /// Commodore BASIC 3.5, on the Plus/4.
    Plus4,
}

/// The letter case of a Commodore listing. A TVC's listings are the same in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keywords {
    /// As petcat has it: small letters are the plain keys, and capitals the shifted ones.
    #[default]
    Small,
    /// As the screen has it at power-on: capitals are the plain keys, and the shifted are graphics.
    Capitals,
}

impl Dialect {
    /// The computer that has it.
    pub const fn machine(self) -> Machine {
        match self {
            Self::Tvc12 | Self::Tvc22 => Machine::Tvc,
            Self::C64 => Machine::C64,
            Self::Plus4 => Machine::Plus4,
        }
    }

    /// The address of a program's first byte.
    pub const fn start(self) -> u16 {
        match self {
            Self::Tvc12 | Self::Tvc22 => 0x19EF,
            Self::C64 => 0x0801,
            Self::Plus4 => 0x1001,
        }
    }

    /// The size of the largest program that a machine with 64 KB takes.
    pub const fn capacity(self) -> usize {
        match self {
            Self::Tvc12 => 42511,
            Self::Tvc22 => 42411,
            Self::C64 => 38911,
            Self::Plus4 => 60671,
        }
    }

    /// What `token` is listed as, if this BASIC has it.
    pub fn keyword(self, token: u8) -> Option<&'static str> {
        if self.is_tvc() { tvc::keyword(token, self) } else { commodore::keyword(token, self) }
    }

    pub(crate) const fn is_tvc(self) -> bool {
        self.model().is_none()
    }

    /// That of the files which its machine's emulators take.
    pub(crate) const fn extension(self) -> &'static str {
        if self.is_tvc() { "cas" } else { "prg" }
    }

    pub(crate) const fn model(self) -> Option<Model> {
        match self {
            Self::Tvc12 | Self::Tvc22 => None,
            Self::C64 => Some(Model::C64),
            Self::Plus4 => Some(Model::Plus4),
        }
    }

    pub(super) const fn line_numbers(self) -> std::ops::RangeInclusive<u32> {
        if self.is_tvc() { 1..=9999 } else { 0..=63999 }
    }

    /// The most characters that the machine's editor takes as one line, the number included.
    pub(super) const fn longest_typed(self) -> usize {
        match self {
            Self::Tvc12 => 251,
            Self::Tvc22 => 252,
            Self::C64 => 80,
            Self::Plus4 => 88,
        }
    }

    /// The most bytes after a line's number. Both families count a whole line in one byte.
    pub(super) const fn longest_stored(self) -> usize {
        if self.is_tvc() { 251 } else { 250 }
    }

    /// What the ROM stores for the `keys` that follow a line's number.
    pub(super) fn tokenise(self, keys: &[Key]) -> Vec<Token> {
        if self.is_tvc() { tvc::tokenise(keys, self) } else { commodore::tokenise(keys, self) }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Tvc12 => "TVC BASIC 1.2",
            Self::Tvc22 => "TVC BASIC 2.2",
            Self::C64 => "C64 BASIC 2.0",
            Self::Plus4 => "Plus/4 BASIC 3.5",
        })
    }
}
