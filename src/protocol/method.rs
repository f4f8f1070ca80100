use std::str::FromStr;

use strum::{Display, IntoStaticStr, VariantArray};

use super::Error;
use crate::charset::{Charset, UnknownName, same_name};

/// A way to move a file over the line. They are offered in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Method {
    Program,
    #[default]
    Text,
    Xmodem,
    #[strum(serialize = "xmodem-1k")]
    Xmodem1k,
    Ymodem,
    Zmodem,
    Kermit,
    Raw,
    /// Text, in a keyboard's character set.
    Keys,
}

impl Method {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.first_chunk().unwrap();

    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether it needs the line to itself. While any other receives, the user may still type.
    pub const fn is_binary(self) -> bool {
        match self {
            Self::Program
            | Self::Xmodem
            | Self::Xmodem1k
            | Self::Ymodem
            | Self::Zmodem
            | Self::Kermit => true,
            Self::Text | Self::Raw | Self::Keys => false,
        }
    }

    /// Whether its protocol carries each file's name and length, and so can carry several files.
    pub const fn is_batch(self) -> bool {
        match self {
            Self::Ymodem | Self::Zmodem | Self::Kermit => true,
            Self::Xmodem | Self::Xmodem1k | Self::Program | Self::Text | Self::Raw | Self::Keys => {
                false
            }
        }
    }

    /// Whether it sends any file as it is, without reading it as a program or a text.
    pub const fn is_verbatim(self) -> bool {
        self.is_batch() || matches!(self, Self::Xmodem | Self::Xmodem1k | Self::Raw)
    }

    /// The method that does the work, if `charset` allows this one.
    pub fn for_charset(self, charset: &Charset) -> Result<Self, Error> {
        match self {
            Self::Keys if charset.is_keyboard() => Ok(Self::Text),
            Self::Keys => Err(Error::NoKeyboard),
            _ => Ok(self),
        }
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
