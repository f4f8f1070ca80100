//! What a link has to say by itself.

use std::fmt;

use crate::link::Note;

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Port(words) => f.write_str(words),
            Self::CannotBreak { port } => write!(f, "{port} cannot send a break"),
            Self::NoModemLines { port, flow } => {
                write!(f, "{port} has no modem lines, so {flow} cannot hold output")
            }
            Self::Banner(text) => f.write_str(&ignored_banner(text)),
        }
    }
}

pub(super) fn ignored_banner(text: &str) -> String {
    format!("Ignored the server's banner, `{text}`.")
}
