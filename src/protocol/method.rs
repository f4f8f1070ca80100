use std::fmt;
use std::str::FromStr;

use super::Error;
use super::xmodem::Variant;
use crate::charset::{Charset, UnknownName, same_name};

/// A way to move a file over the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Text,
    Program,
    Xmodem(Variant),
    Zmodem,
    Kermit,
    Raw,
    /// Text, in a keyboard's character set.
    Keys,
}

impl Method {
    /// In the order in which they are offered.
    pub const ALL: [Self; 9] = [
        Self::Program,
        Self::Text,
        Self::Xmodem(Variant::Xmodem),
        Self::Xmodem(Variant::Xmodem1k),
        Self::Xmodem(Variant::Ymodem),
        Self::Zmodem,
        Self::Kermit,
        Self::Raw,
        Self::Keys,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Program => "program",
            Self::Text => "text",
            Self::Xmodem(Variant::Xmodem) => "xmodem",
            Self::Xmodem(Variant::Xmodem1k) => "xmodem-1k",
            Self::Xmodem(Variant::Ymodem) => "ymodem",
            Self::Zmodem => "zmodem",
            Self::Kermit => "kermit",
            Self::Raw => "raw",
            Self::Keys => "keys",
        }
    }

    /// Whether it needs the line to itself. While any other receives, the user may still type.
    pub const fn is_binary(self) -> bool {
        match self {
            Self::Program | Self::Xmodem(_) | Self::Zmodem | Self::Kermit => true,
            Self::Text | Self::Raw | Self::Keys => false,
        }
    }

    /// Whether its protocol carries each file's name and length, and so can carry several files.
    pub const fn is_batch(self) -> bool {
        match self {
            Self::Xmodem(Variant::Ymodem) | Self::Zmodem | Self::Kermit => true,
            Self::Xmodem(_) | Self::Program | Self::Text | Self::Raw | Self::Keys => false,
        }
    }

    /// Whether it sends any file as it is, without reading it as a program or a text.
    pub const fn is_verbatim(self) -> bool {
        matches!(self, Self::Xmodem(_) | Self::Zmodem | Self::Kermit | Self::Raw)
    }

    /// The method that does the work, if `charset` allows this one.
    pub fn for_charset(self, charset: &Charset) -> Result<Self, Error> {
        match self {
            Self::Keys if charset.is_keyboard() => Ok(Self::Text),
            Self::Keys => Err(Error::NoKeyboard),
            Self::Text
            | Self::Program
            | Self::Xmodem(_)
            | Self::Zmodem
            | Self::Kermit
            | Self::Raw => Ok(self),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_raw_and_keys_leave_the_keyboard_free() {
        let free = Method::ALL.into_iter().filter(|method| !method.is_binary());
        assert_eq!(Vec::from_iter(free), [Method::Text, Method::Raw, Method::Keys]);
    }
}
