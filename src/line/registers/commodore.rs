//! The Plus/4's 8551, and the C64's imitation of it.

use super::fitting::{Fitting, Invalid, Unsupported};
use crate::line::{Baud, Format, Machine, Parity, Settings, StopBits};

/// The control and command registers of a MOS 8551 or 6551.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mos8551 {
    control: u8,
    command: u8,
}

impl Mos8551 {
    /// DTR, RTS and the transmit interrupt: the only command with which BASIC can send.
    const BASIC_COMMAND: u8 = 5;
    const INTERNAL_CLOCK: u8 = 0x10;

    /// The chip with these values.
    pub const fn new(control: u8, command: u8) -> Self {
        Self { control, command }
    }

    /// The values that give `line` to a BASIC program.
    pub fn encode(line: Settings) -> Result<Self, Unsupported> {
        let mut fitting = Fitting::new(line);
        let rate = fitting.rate_of(Machine::Plus4) + 1;
        let long = long_stop(line.format);
        let why = match (line.format.stop_bits, long) {
            (_, StopBits::One) => "the 8551 has only one stop bit with 8 data bits and parity",
            (StopBits::Two, _) => "the 8551 has no 2 stop bits with 5 data bits and no parity",
            _ => "the 8551 has 1.5 stop bits only with 5 data bits and no parity",
        };
        limit_stop(&mut fitting, why, long);
        let (control, command) = frame_bits(line.format);
        fitting.finish().map(|()| {
            Self::new(control | Self::INTERNAL_CLOCK | rate, command | Self::BASIC_COMMAND)
        })
    }

    /// The control register.
    pub const fn control(self) -> u8 {
        self.control
    }

    /// The command register.
    pub const fn command(self) -> u8 {
        self.command
    }

    /// The line that these values give, unless they ask for an external clock.
    pub fn settings(self) -> Result<Settings, Invalid> {
        let external = || {
            Invalid(format!("8551 control {} takes its rate from an external clock", self.control))
        };
        let baud = table_rate(Machine::Plus4, self.control).ok_or_else(external)?;
        Ok(Settings::new(baud, frame(self.control, self.command, long_stop)))
    }

    /// The BASIC line that opens the port so.
    pub fn line_to_type(self) -> String {
        open(&[self.control, self.command])
    }
}

/// The television standard, which decides a C64's clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Video {
    /// 985 248 Hz, as in Europe.
    #[default]
    Pal,
    /// 1 022 727 Hz.
    Ntsc,
}

impl Video {
    const fn clock(self) -> f64 {
        match self {
            Self::Pal => 985_248.0,
            Self::Ntsc => 1_022_727.0,
        }
    }
}

/// The characters of a C64's OPEN: control, command, and two more for a rate outside its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct C64 {
    control: u8,
    command: u8,
    custom_rate: Option<[u8; 2]>,
}

impl C64 {
    /// The KERNAL's timer overflows below this, and its code cannot keep up above.
    const CUSTOM_RATES: std::ops::RangeInclusive<Baud> = Baud::whole(16)..=Baud::whole(2400);

    /// An OPEN with these characters. `custom_rate` is low byte first, and counts with rate code 0.
    pub const fn new(control: u8, command: u8, custom_rate: Option<[u8; 2]>) -> Self {
        Self { control, command, custom_rate }
    }

    /// The values that give `line` on three wires.
    pub fn encode(line: Settings, video: Video) -> Result<Self, Unsupported> {
        let mut fitting = Fitting::new(line);
        let is_custom = Self::CUSTOM_RATES.contains(&line.baud)
            && !line.baud.nearest(Machine::C64.rates()).matches(line.baud);
        let rate = if is_custom { 0 } else { fitting.rate_of(Machine::C64) + 1 };
        let half_bit = (video.clock() / (2.0 * line.baud.as_f64()) - 100.0).round() as u16;
        limit_stop(&mut fitting, "the C64 has no 1.5 stop bits", StopBits::Two);
        let (control, command) = frame_bits(line.format);
        fitting.finish().map(|()| {
            Self::new(control | rate, command, is_custom.then_some(half_bit.to_le_bytes()))
        })
    }

    /// The control register, kept at 659.
    pub const fn control(self) -> u8 {
        self.control
    }

    /// The command register, kept at 660.
    pub const fn command(self) -> u8 {
        self.command
    }

    /// The third and fourth characters, if the rate needs them.
    pub const fn custom_rate(self) -> Option<[u8; 2]> {
        self.custom_rate
    }

    /// The line that these values give, unless the rate code means nothing.
    pub fn settings(self, video: Video) -> Result<Settings, Invalid> {
        let custom = |bytes| {
            Baud::new(
                (video.clock() / (2.0 * (f64::from(u16::from_le_bytes(bytes)) + 100.0))).round(),
            )
        };
        let (baud, why) = match self.control & 15 {
            0 => (self.custom_rate.and_then(custom), "needs two more characters for its rate"),
            _ => (
                table_rate(Machine::C64, self.control),
                "has a rate code past the end of the C64's table (2400 baud)",
            ),
        };
        let baud = baud.ok_or_else(|| Invalid(format!("C64 control {} {why}", self.control)))?;
        Ok(Settings::new(baud, frame(self.control, self.command, |_| StopBits::Two)))
    }

    /// The BASIC line that opens the port so.
    pub fn line_to_type(self) -> String {
        open(&Vec::from_iter(
            [self.control, self.command].into_iter().chain(self.custom_rate.into_iter().flatten()),
        ))
    }
}

/// What bit 7 of the 8551's control register gives with this format.
fn long_stop(format: Format) -> StopBits {
    match (format.data_bits, format.parity) {
        (5, Parity::None) => StopBits::OneAndHalf,
        (8, parity) if parity != Parity::None => StopBits::One,
        _ => StopBits::Two,
    }
}

fn limit_stop(fitting: &mut Fitting, why: &str, long: StopBits) {
    if fitting.nearest.format.stop_bits != StopBits::One {
        fitting.limit(why, |line| line.format.stop_bits = long);
    }
}

/// The bits of control and of command that say `format`.
fn frame_bits(format: Format) -> (u8, u8) {
    let control = u8::from(format.stop_bits != StopBits::One) << 7 | (8 - format.data_bits) << 5;
    (control, (format.parity as u8 * 2).saturating_sub(1) << 5)
}

fn frame(control: u8, command: u8, long_stop: impl Fn(Format) -> StopBits) -> Format {
    let parity =
        if command & 0x20 == 0 { Parity::None } else { Parity::ALL[usize::from(command >> 6) + 1] };
    let format = Format { data_bits: 8 - (control >> 5 & 3), parity, stop_bits: StopBits::One };
    if control & 0x80 == 0 { format } else { Format { stop_bits: long_stop(format), ..format } }
}

pub(super) fn table_rate(machine: Machine, control: u8) -> Option<Baud> {
    machine.rates().get(usize::from(control & 15).checked_sub(1)?).copied()
}

fn open(characters: &[u8]) -> String {
    let characters: Vec<_> = characters.iter().map(|code| format!("CHR$({code})")).collect();
    format!("OPEN 5,2,2,{}", characters.join("+"))
}
