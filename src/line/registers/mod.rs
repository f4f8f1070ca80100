//! Line settings in the machines' own terms.
//!
//! ```
//! use vonal::line::Settings;
//! use vonal::line::registers::{Mos8551, Tvc};
//!
//! let line = Settings::new("300".parse()?, "8N1".parse()?);
//! assert_eq!(Mos8551::encode(line)?.line_to_type(), "OPEN 5,2,2,CHR$(22)+CHR$(5)");
//! assert_eq!(Tvc::new(4, 238).settings().to_string(), "1200 8N2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bits;
mod commodore;
mod fitting;
mod multiplexer;
mod reading;
#[cfg(test)]
mod tests;
mod videoton;

pub use bits::{Field, Register};
pub use commodore::{C64, Mos8551, Video};
pub use fitting::{Invalid, Unsupported};
pub(crate) use multiplexer::Multiplexer;
pub use reading::Reading;
pub use videoton::{I8251Mode, Tvc};

use super::{Machine, Settings, Uart};

/// One machine's registers for some settings, whichever machine it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RegisterValues {
    pub registers: Vec<(Register, u8)>,
    pub line_to_type: String,
    /// The line for an NTSC machine, where the other holds for PAL only.
    pub ntsc_line: Option<String>,
}

impl Uart {
    /// The registers that a user sets.
    const fn registers(self) -> [Register; 2] {
        match self {
            Self::TvcCard => [Register::TvcBaud, Register::TvcFormat],
            Self::Mos8551 => [Register::Mos8551Control, Register::Mos8551Command],
            Self::C64Kernal => [Register::C64Control, Register::C64Command],
        }
    }
}

impl Machine {
    pub(crate) const fn registers(self) -> [Register; 2] {
        self.uart().registers()
    }

    pub(crate) fn encode(self, line: Settings) -> Result<RegisterValues, Unsupported> {
        let (values, line_to_type) = match self.uart() {
            Uart::TvcCard => Tvc::encode(line).map(|r| ([r.baud(), r.format()], r.line_to_type())),
            Uart::Mos8551 => {
                Mos8551::encode(line).map(|r| ([r.control(), r.command()], r.line_to_type()))
            }
            Uart::C64Kernal => C64::encode(line, Video::Pal)
                .map(|r| ([r.control(), r.command()], r.line_to_type())),
        }?;
        let ntsc = match self.uart() {
            Uart::C64Kernal => C64::encode(line, Video::Ntsc).ok(),
            Uart::TvcCard | Uart::Mos8551 => None,
        };
        Ok(RegisterValues {
            ntsc_line: ntsc.filter(|r| r.custom_rate().is_some()).map(|r| r.line_to_type()),
            registers: self.registers().into_iter().zip(values).collect(),
            line_to_type,
        })
    }
}
