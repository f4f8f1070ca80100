use std::fmt;
use std::str::FromStr;

use super::xmodem::Variant;
use crate::charset::{UnknownName, same_name};

/// A way to move a file over the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Text,
    Program,
    Xmodem(Variant),
    Raw,
}

impl Method {
    pub const ALL: [Self; 6] = [
        Self::Program,
        Self::Text,
        Self::Xmodem(Variant::Xmodem),
        Self::Xmodem(Variant::Xmodem1k),
        Self::Xmodem(Variant::Ymodem),
        Self::Raw,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Program => "program",
            Self::Xmodem(Variant::Xmodem) => "xmodem",
            Self::Xmodem(Variant::Xmodem1k) => "xmodem-1k",
            Self::Xmodem(Variant::Ymodem) => "ymodem",
            Self::Raw => "raw",
        }
    }

    pub const fn description(self) -> &'static str {
        match self {
            Self::Text => "a paced listing in the machine's characters",
            Self::Program => "exact and fast, for a stock TVC, Plus/4 or C64",
            Self::Xmodem(Variant::Xmodem) => "any file, in checked blocks of 128 bytes",
            Self::Xmodem(Variant::Xmodem1k) => "any file, in checked blocks of 1024 bytes",
            Self::Xmodem(Variant::Ymodem) => "any file, with its name and exact length",
            Self::Raw => "the bytes, untouched",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let known = Self::ALL.into_iter().find(|method| same_name(method.name(), text));
        known.ok_or_else(|| UnknownName::new("method", text, Self::ALL))
    }
}
