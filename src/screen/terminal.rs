//! The kinds of terminal that a machine may expect, and the size of its screen.

use std::fmt;
use std::str::FromStr;

use strum::{Display, IntoStaticStr, VariantArray};

use crate::charset::{UnknownName, same_name};

/// Whose rules received control codes follow, and whose codes the special keys send.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Terminal {
    /// Forgiving rules, for a machine that expects no terminal in particular.
    #[default]
    Teletype,
    Vt100,
    AnsiBbs,
    Vt52,
    #[strum(serialize = "adm-3a")]
    Adm3a,
}

impl Terminal {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.first_chunk().unwrap();

    /// What a Unix host's `TERM` calls it.
    pub const fn terminfo_name(self) -> &'static str {
        match self {
            Self::Teletype => "dumb",
            Self::Vt100 => "vt100",
            Self::AnsiBbs => "ansi",
            Self::Vt52 => "vt52",
            Self::Adm3a => "adm3a",
        }
    }
}

impl FromStr for Terminal {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let known = Self::ALL.into_iter().find(|terminal| same_name(terminal.into(), text));
        known.ok_or_else(|| UnknownName::new("terminal", text, Self::ALL))
    }
}

/// What a machine has asked of its terminal's keyboard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes {
    pub application_cursor: bool,
    pub application_keypad: bool,
    /// It is a VT52, or a VT100 that was told to act as one.
    pub is_vt52: bool,
    /// Enter sends CR LF.
    pub newline: bool,
}

/// A screen's size in characters, written as `80x24`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub columns: u16,
    pub rows: u16,
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.columns, self.rows)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a size is columns and rows, as in 80x24, each from 2 to 255")]
pub struct InvalidSize;

impl FromStr for Size {
    type Err = InvalidSize;

    fn from_str(text: &str) -> Result<Self, InvalidSize> {
        let count = |text: &str| {
            text.trim().parse().ok().filter(|count| (2..=255).contains(count)).ok_or(InvalidSize)
        };
        let (columns, rows) = text.split_once(['x', 'X', '×']).ok_or(InvalidSize)?;
        Ok(Self { columns: count(columns)?, rows: count(rows)? })
    }
}
