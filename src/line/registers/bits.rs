//! What each bit of each register means.

use std::fmt;

use strum::VariantArray;

use super::Tvc;
use super::commodore::table_rate;
use crate::line::Machine;

/// A byte that sets up or reports on a serial port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
#[non_exhaustive]
pub enum Register {
    /// The TVC's `$BAUD`.
    TvcBaud,
    /// The TVC's `$FORMAT`.
    TvcFormat,
    /// The 8251A's mode.
    I8251Mode,
    /// The 8251A's command.
    I8251Command,
    /// The 8251A's status.
    I8251Status,
    /// The 8551's control.
    Mos8551Control,
    /// The 8551's command.
    Mos8551Command,
    /// The 8551's status.
    Mos8551Status,
    /// The C64's control.
    C64Control,
    /// The C64's command.
    C64Command,
    /// The C64's status.
    C64Status,
    /// The lines that Videoton's multiplexer does not send to.
    MuxInhibit,
    /// The line that it listens to.
    MuxListen,
}

/// Some neighbouring bits of a value, and what they mean. Prints as `.11..... 5 data bits`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    mask: u8,
    bits: u8,
    meaning: String,
}

enum Meanings {
    /// One for each value of the field.
    Each(&'static [&'static str]),
    Computed(fn(u8) -> String),
}
use Meanings::{Computed, Each};

type Layout = &'static [(u8, Meanings)];

const COMMODORE_DATA: Meanings =
    Each(&["8 data bits", "7 data bits", "6 data bits", "5 data bits"]);
const NO_PARITY: &str = "no parity";
const COMMODORE_PARITY: Meanings = Each(&[
    NO_PARITY,
    "odd parity",
    NO_PARITY,
    "even parity",
    NO_PARITY,
    "mark parity",
    NO_PARITY,
    "space parity",
]);
const I8251_PARITY: Meanings = Each(&[NO_PARITY, "odd parity", NO_PARITY, "even parity"]);
const PARITY_ERROR: Meanings = Each(&["no parity error", "parity error"]);
const FRAMING_ERROR: Meanings = Each(&["no framing error", "framing error"]);
const OVERRUN: Meanings = Each(&["no overrun", "overrun"]);
const BYTE_WAITING: Meanings = Each(&["no byte waiting", "byte waiting"]);
const TRANSMITTER: Meanings = Each(&["transmitter busy", "transmitter empty"]);
const BREAK_SEEN: Meanings = Each(&["no break seen", "break seen"]);
const UNUSED: Meanings = Computed(|_| "unused".into());
const FORCED_ON: Meanings = Computed(|_| "the ROM makes this 1".into());

const TVC_BAUD: Layout =
    &[(0xFF, Computed(|code| format!("{} baud", Tvc::new(code, 0).settings().baud)))];
const TVC_FORMAT: Layout = &[
    (0x80, Each(&["1 stop bit", "2 stop bits"])),
    (0x40, FORCED_ON),
    (0x30, I8251_PARITY),
    (0x08, FORCED_ON),
    (0x04, Each(&["7 data bits", "8 data bits"])),
    (0x03, Computed(|_| "the ROM makes these 10".into())),
];
const I8251_MODE: Layout = &[
    (0xC0, Each(&["invalid stop code", "1 stop bit", "1.5 stop bits", "2 stop bits"])),
    (0x30, I8251_PARITY),
    (0x0C, Each(&["5 data bits", "6 data bits", "7 data bits", "8 data bits"])),
    (0x03, Each(&["synchronous", "clock x1", "clock x16", "clock x64"])),
];
const I8251_COMMAND: Layout = &[
    (0x80, Each(&["no hunt", "hunt"])),
    (0x40, Each(&["no reset", "reset"])),
    (0x20, Each(&["RTS off", "RTS on"])),
    (0x10, Each(&["keep errors", "clear errors"])),
    (0x08, Each(&["no break", "send break"])),
    (0x04, Each(&["receive disabled", "receive enabled"])),
    (0x02, Each(&["DTR off", "DTR on"])),
    (0x01, Each(&["transmit disabled", "transmit enabled"])),
];
const I8251_STATUS: Layout = &[
    (0x80, Each(&["DSR off", "DSR on"])),
    (0x40, BREAK_SEEN),
    (0x20, FRAMING_ERROR),
    (0x10, OVERRUN),
    (0x08, PARITY_ERROR),
    (0x04, TRANSMITTER),
    (0x02, BYTE_WAITING),
    (0x01, Each(&["not ready to send", "ready to send"])),
];
const MOS8551_CONTROL: Layout = &[
    (0x80, Each(&["1 stop bit", "2 stop bits (1 with 8 bits and parity, 1.5 with 5 and none)"])),
    (0x60, COMMODORE_DATA),
    (0x10, Each(&["external receive clock", "internal receive clock"])),
    (0x0F, Computed(|code| rate(Machine::Plus4, code, "external clock"))),
];
const MOS8551_COMMAND: Layout = &[
    (0xE0, COMMODORE_PARITY),
    (0x10, Each(&["no echo", "echo"])),
    (0x0C, Each(&["RTS off", "RTS on with transmit interrupt", "RTS on", "send break"])),
    (0x02, Each(&["receive interrupt", "no receive interrupt"])),
    (0x01, Each(&["DTR off and port disabled", "DTR on"])),
];
const MOS8551_STATUS: Layout = &[
    (0x80, Each(&["no interrupt", "interrupt"])),
    (0x40, Each(&["DSR on", "DSR off"])),
    (0x20, Each(&["DCD on", "DCD off"])),
    (0x10, TRANSMITTER),
    (0x08, BYTE_WAITING),
    (0x04, OVERRUN),
    (0x02, FRAMING_ERROR),
    (0x01, PARITY_ERROR),
];
const C64_CONTROL: Layout = &[
    (0x80, Each(&["1 stop bit", "2 stop bits"])),
    (0x60, COMMODORE_DATA),
    (0x10, UNUSED),
    (
        0x0F,
        Computed(|code| {
            rate(Machine::C64, code, if code == 0 { "custom rate" } else { "no such rate" })
        }),
    ),
];
const C64_COMMAND: Layout = &[
    (0xE0, COMMODORE_PARITY),
    (0x10, Each(&["full duplex", "half duplex"])),
    (0x0E, UNUSED),
    (0x01, Each(&["three wires", "checks DSR and CTS"])),
];
const C64_STATUS: Layout = &[
    (0x80, BREAK_SEEN),
    (0x40, Each(&["DSR present", "DSR missing"])),
    (0x20, UNUSED),
    (0x10, Each(&["CTS present", "CTS missing"])),
    (0x08, Each(&["ring not empty", "ring empty"])),
    (0x04, Each(&["no ring overflow", "ring overflow"])),
    (0x02, FRAMING_ERROR),
    (0x01, PARITY_ERROR),
];

const MUX_INHIBIT: Layout = &[(
    0xFF,
    Computed(|value| {
        let lines = (0..8).filter(|line| value >> line & 1 == 0).map(|line| line.to_string());
        match &lines.collect::<Vec<_>>()[..] {
            [] => "sends to no line".into(),
            [line] => format!("sends to line {line}"),
            [lines @ .., last] => format!("sends to lines {} and {last}", lines.join(", ")),
        }
    }),
)];
const MUX_LISTEN: Layout =
    &[(0xF8, UNUSED), (0x07, Computed(|line| format!("listens to line {line}")))];

fn rate(machine: Machine, code: u8, otherwise: &str) -> String {
    table_rate(machine, code).map_or(otherwise.into(), |baud| format!("{baud} baud"))
}

impl Register {
    /// Its chip, its name and its layout.
    const fn spec(self) -> (&'static str, &'static str, Layout) {
        match self {
            Self::TvcBaud => ("TVC", "$BAUD", TVC_BAUD),
            Self::TvcFormat => ("TVC", "$FORMAT", TVC_FORMAT),
            Self::I8251Mode => ("8251A", "mode", I8251_MODE),
            Self::I8251Command => ("8251A", "command", I8251_COMMAND),
            Self::I8251Status => ("8251A", "status", I8251_STATUS),
            Self::Mos8551Control => ("8551", "control", MOS8551_CONTROL),
            Self::Mos8551Command => ("8551", "command", MOS8551_COMMAND),
            Self::Mos8551Status => ("8551", "status", MOS8551_STATUS),
            Self::C64Control => ("C64", "control", C64_CONTROL),
            Self::C64Command => ("C64", "command", C64_COMMAND),
            Self::C64Status => ("C64", "status", C64_STATUS),
            Self::MuxInhibit => ("Multiplexer", "inhibit", MUX_INHIBIT),
            Self::MuxListen => ("Multiplexer", "listen", MUX_LISTEN),
        }
    }

    /// Every register that vonal knows.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied()
    }

    /// The machine or chip that has it, such as `8551`.
    pub fn chip(self) -> &'static str {
        self.spec().0
    }

    /// Its name there, such as `control`.
    pub fn name(self) -> &'static str {
        self.spec().1
    }

    /// What `value` means, from the highest bits down.
    pub fn decode(self, value: u8) -> Vec<Field> {
        let field = |(mask, meanings): &(u8, Meanings)| {
            let code = (value & mask) >> mask.trailing_zeros();
            let meaning = match meanings {
                Each(texts) => texts[usize::from(code)].to_owned(),
                Computed(compute) => compute(code),
            };
            Field { mask: *mask, bits: value & mask, meaning }
        };
        self.spec().2.iter().map(field).collect()
    }

    /// The lowest value that has all of `meanings`, spelt as by [`decode`](Self::decode) in any
    /// case or spacing.
    pub fn encode(self, meanings: &[&str]) -> Option<u8> {
        let key = |text: &str| text.to_lowercase().replace([' ', '-', '_'], "");
        (0..=u8::MAX).find(|&value| {
            let own: Vec<_> = self.decode(value).iter().map(|field| key(&field.meaning)).collect();
            meanings.iter().all(|meaning| own.contains(&key(meaning)))
        })
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} {}", self.chip(), self.name()))
    }
}

impl Field {
    /// Which bits of the register these are.
    pub fn mask(&self) -> u8 {
        self.mask
    }

    /// What their value means.
    pub fn meaning(&self) -> &str {
        &self.meaning
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit = |bit: u8| match (self.mask >> bit & 1, self.bits >> bit & 1) {
            (0, _) => '.',
            (_, 0) => '0',
            _ => '1',
        };
        write!(f, "{} {}", String::from_iter((0..8).rev().map(digit)), self.meaning)
    }
}
