use std::fmt;

use strum::VariantArray;

use super::Baud;

/// A computer whose serial port vonal knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, VariantArray)]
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
    ($($rate:literal),*) => {
        const { &[$(Baud::hundredths(($rate as f64 * 100.0 + 0.5) as u32)),*] }
    };
}

/// Machines that share their kind of BASIC, program file and character set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Tvc,
    Commodore,
}

/// What frames a machine's bytes, and so which registers set its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Uart {
    /// An Intel 8251A behind the TVC's two system variables.
    TvcCard,
    Mos8551,
    /// The C64's imitation of a 6551 in software.
    C64Kernal,
}

/// What this folder must know of a machine. The rest is in `crate::machine`.
struct Spec {
    name: &'static str,
    family: Family,
    uart: Uart,
    rates: &'static [Baud],
}

impl Machine {
    pub(crate) const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.first_chunk().unwrap();

    const fn spec(self) -> Spec {
        match self {
            Self::Tvc => Spec {
                name: "TVC",
                family: Family::Tvc,
                uart: Uart::TvcCard,
                rates: rates![110, 150, 300, 600, 1200, 2400, 4800, 9600, 19200],
            },
            Self::Plus4 => Spec {
                name: "Plus/4",
                family: Family::Commodore,
                uart: Uart::Mos8551,
                rates: rates![
                    50, 75, 109.92, 134.58, 150, 300, 600, 1200, 1800, 2400, 3600, 4800, 7200,
                    9600, 19200
                ],
            },
            Self::C64 => Spec {
                name: "C64",
                family: Family::Commodore,
                uart: Uart::C64Kernal,
                rates: rates![50, 75, 110, 134.5, 150, 300, 600, 1200, 1800, 2400],
            },
        }
    }

    pub(crate) const fn family(self) -> Family {
        self.spec().family
    }

    pub(crate) const fn uart(self) -> Uart {
        self.spec().uart
    }

    /// The rates that the machine can be set to, in the order of its rate codes.
    pub const fn rates(self) -> &'static [Baud] {
        self.spec().rates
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
        f.pad(self.spec().name)
    }
}
