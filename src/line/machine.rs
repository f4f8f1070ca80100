use std::fmt;

use super::{Baud, Settings, StopBits};

/// A computer whose serial port vonal knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Machine {
    /// The Videoton TV-Computer, with an Intel 8251A on its RS-232 card.
    Tvc,
    /// The Commodore Plus/4, with a MOS 8551.
    Plus4,
    /// The Commodore 64, which imitates a 6551 in software.
    C64,
}

macro_rules! rates {
    ($($rate:literal),*) => { &[$(Baud::hundredths(($rate as f64 * 100.0 + 0.5) as u32)),*] };
}

impl Machine {
    pub(crate) const ALL: [Self; 3] = [Self::Tvc, Self::Plus4, Self::C64];

    /// What to know about settings that the machine has but does not manage well.
    pub(crate) fn advice(self, line: Settings) -> Option<&'static str> {
        (self == Self::C64 && line.baud >= Baud::whole(1200)).then_some(match line.format.stop_bits {
            StopBits::One => "from 1200 baud up a C64 misreads bytes unless the PC sends two stop bits",
            _ => "at this rate the C64 reads best when set to one stop bit while the PC sends two",
        })
    }

    /// The rates that the machine can be set to, in the order of its rate codes.
    pub const fn rates(self) -> &'static [Baud] {
        const TVC: &[Baud] = rates![110, 150, 300, 600, 1200, 2400, 4800, 9600, 19200];
        const PLUS4: &[Baud] = rates![
            50, 75, 109.92, 134.58, 150, 300, 600, 1200, 1800, 2400, 3600, 4800, 7200, 9600, 19200
        ];
        const C64: &[Baud] = rates![50, 75, 110, 134.5, 150, 300, 600, 1200, 1800, 2400];
        match self {
            Self::Tvc => TVC,
            Self::Plus4 => PLUS4,
            Self::C64 => C64,
        }
    }

    /// The rates worth offering: the machine's own, or the common ones for an unknown machine.
    pub(crate) fn rates_of(machine: Option<Self>) -> &'static [Baud] {
        const COMMON: &[Baud] =
            rates![110, 150, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200];
        machine.map_or(COMMON, Self::rates)
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Tvc => "TVC",
            Self::Plus4 => "Plus/4",
            Self::C64 => "C64",
        })
    }
}
