//! The TVC's two system variables, and the 8251A that its ROM sets from them.

use super::fitting::{Fitting, Invalid, Unsupported};
use crate::line::{Format, Machine, Parity, Settings, StopBits};

/// The TVC's `$BAUD` (address 2921) and `$FORMAT` (2922).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tvc {
    baud: u8,
    format: u8,
}

impl Tvc {
    /// Any two bytes mean something, because the ROM corrects them.
    pub const fn new(baud: u8, format: u8) -> Self {
        Self { baud, format }
    }

    /// The values that give `line`.
    pub fn encode(line: Settings) -> Result<Self, Unsupported> {
        let mut fitting = Fitting::new(line);
        let baud = fitting.rate_of(Machine::Tvc);
        fitting.limit("the TVC has only 7 or 8 data bits", |l| {
            l.format.data_bits = l.format.data_bits.max(7)
        });
        fitting.limit("the TVC has no 1.5 stop bits", |line| {
            if line.format.stop_bits == StopBits::OneAndHalf {
                line.format.stop_bits = StopBits::Two;
            }
        });
        Ok(Self { baud, format: I8251Mode::fit(fitting)?.0 })
    }

    /// The value of `$BAUD`.
    pub const fn baud(self) -> u8 {
        self.baud
    }

    /// The value of `$FORMAT`.
    pub const fn format(self) -> u8 {
        self.format
    }

    /// The mode byte that the ROM makes of `$FORMAT`.
    pub const fn mode(self) -> I8251Mode {
        I8251Mode(self.format & 0xB4 | 0x4A)
    }

    /// The line that these values give.
    pub fn settings(self) -> Settings {
        Settings::new(Machine::Tvc.rates()[usize::from(self.baud.min(8))], self.mode().frame())
    }

    /// The BASIC line that puts them into effect.
    pub fn line_to_type(self) -> String {
        format!("{}:OPEN#6:OUTPUT", self.pokes())
    }

    /// Enough before LOAD#6 or SAVE#6, which open the port themselves.
    pub(crate) fn pokes(self) -> String {
        format!("POKE 2921,{}:POKE 2922,{}", self.baud, self.format)
    }
}

/// The mode byte of an Intel 8251A. The rate comes from outside the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct I8251Mode(u8);

impl I8251Mode {
    /// The mode with this value.
    pub const fn new(value: u8) -> Self {
        Self(value)
    }

    /// The mode for the format of `line`, with the usual clock of 16 times the rate.
    pub fn encode(line: Settings) -> Result<Self, Unsupported> {
        Self::fit(Fitting::new(line))
    }

    fn fit(mut fitting: Fitting) -> Result<Self, Unsupported> {
        fitting.limit("the 8251A has no mark or space parity", |Settings { format, .. }| {
            // A fixed bit is one more data bit, or else one more stop bit.
            if matches!(format.parity, Parity::Mark | Parity::Space) {
                match format.data_bits {
                    8 => format.stop_bits = StopBits::Two,
                    _ => format.data_bits += 1,
                }
                format.parity = Parity::None;
            }
        });
        let Format { data_bits, parity, stop_bits } = fitting.nearest.format;
        // With parity off, bit 5 stays set as in the TVC's default.
        let parity = match parity {
            Parity::Odd => 0x10,
            Parity::Even => 0x30,
            _ => 0x20,
        };
        fitting
            .finish()
            .map(|()| Self((stop_bits as u8 + 1) << 6 | parity | (data_bits - 5) << 2 | 2))
    }

    /// The byte itself.
    pub const fn value(self) -> u8 {
        self.0
    }

    /// The frame format, unless the mode is synchronous or has the invalid stop code.
    pub fn format(self) -> Result<Format, Invalid> {
        match (self.0 & 3, self.0 >> 6) {
            (0, _) => Err(Invalid(format!(
                "8251A mode {} is synchronous, which a PC's port is not",
                self.0
            ))),
            (_, 0) => Err(Invalid(format!("8251A mode {} has the invalid stop code 00", self.0))),
            _ => Ok(self.frame()),
        }
    }

    /// What the chip divides its clock by: 1, 16 or 64.
    pub const fn clock_factor(self) -> u8 {
        [1, 1, 16, 64][(self.0 & 3) as usize]
    }

    fn frame(self) -> Format {
        Format {
            data_bits: 5 + (self.0 >> 2 & 3),
            parity: [Parity::None, Parity::Odd, Parity::None, Parity::Even]
                [usize::from(self.0 >> 4 & 3)],
            stop_bits: StopBits::ALL[usize::from((self.0 >> 6).saturating_sub(1))],
        }
    }
}
