//! How bytes are framed on the wire: rate, data bits, parity, stop bits and flow control.
//!
//! ```
//! use vonal::line::Settings;
//!
//! let line = Settings::new("1200".parse()?, "8N2".parse()?);
//! assert_eq!(line.frame_time().as_micros(), 9166);
//! # Ok::<(), vonal::line::ParseError>(())
//! ```

mod baud;
mod flow;
mod format;
mod machine;
mod parse;
pub mod registers;

use std::fmt;
use std::time::Duration;

pub use baud::Baud;
pub use flow::Flow;
pub(crate) use flow::{Errors, Inputs, Outputs};
pub use format::{Format, Parity, StopBits};
pub use machine::Machine;
pub(crate) use machine::{Family, Uart};
pub use parse::ParseError;
pub(crate) use parse::parse_number;

/// A rate and a frame format: what both ends must agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub(crate) baud: Baud,
    pub(crate) format: Format,
}

impl Settings {
    /// Joins a rate and a format.
    pub const fn new(baud: Baud, format: Format) -> Self {
        Self { baud, format }
    }

    /// The rate.
    pub const fn baud(self) -> Baud {
        self.baud
    }

    /// The frame format.
    pub const fn format(self) -> Format {
        self.format
    }

    /// How long one byte occupies the wire, from its start bit to the end of its stop bits.
    pub fn frame_time(self) -> Duration {
        Duration::from_secs_f64(self.format.frame_bits() / self.baud.as_f64())
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.baud, self.format)
    }
}
