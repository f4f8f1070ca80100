use std::fmt;
use std::str::FromStr;

use super::xmodem::Variant;
use crate::charset::{Charset, UnknownName, same_name};

/// A way to move a file over the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Text,
    Program,
    Xmodem(Variant),
    Raw,
    /// Text, in a keyboard's character set.
    Keys,
}

impl Method {
    pub const ALL: [Self; 7] = [
        Self::Program,
        Self::Text,
        Self::Xmodem(Variant::Xmodem),
        Self::Xmodem(Variant::Xmodem1k),
        Self::Xmodem(Variant::Ymodem),
        Self::Raw,
        Self::Keys,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Program => "program",
            Self::Xmodem(Variant::Xmodem) => "xmodem",
            Self::Xmodem(Variant::Xmodem1k) => "xmodem-1k",
            Self::Xmodem(Variant::Ymodem) => "ymodem",
            Self::Raw => "raw",
            Self::Keys => "keys",
        }
    }

    /// The method that does the work, if `charset` allows this one.
    pub fn within(self, charset: &Charset) -> Result<Self, &'static str> {
        match self {
            Self::Keys if charset.is_keyboard() => Ok(Self::Text),
            Self::Keys => {
                Err("keys needs the at-keyboard profile, or the character set at-us or at-hu")
            }
            other => Ok(other),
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
            Self::Keys => "typed as an AT keyboard's scan codes",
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
