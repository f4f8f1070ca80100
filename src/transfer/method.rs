use std::fmt;
use std::str::FromStr;

use crate::charset::{UnknownName, same_name};

/// A way to move a file over the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Text,
    Raw,
}

impl Method {
    pub const ALL: [Self; 2] = [Self::Text, Self::Raw];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Raw => "raw",
        }
    }

    pub const fn description(self) -> &'static str {
        match self {
            Self::Text => "a paced listing in the machine's characters",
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
