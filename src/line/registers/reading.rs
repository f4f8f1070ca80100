//! Register values out of a line copied from a book.

use super::multiplexer::{INHIBIT_PORT, LISTEN_PORT};
use super::{C64, I8251Mode, Invalid, Mos8551, Register, Tvc, Video};
use crate::line::{Baud, Family, Machine, Settings, Uart, parse_number};

const EXAMPLES: &str = "write something like `POKE 2921,6`, `OPEN 5,2,2,CHR$(22)+CHR$(5)`, `OUT 17,5` \
                        or `8551:status=$9A`";

/// The register values that some text gives, in the order in which it gives them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    values: Vec<(Register, u8)>,
    custom_rate: Option<[u8; 2]>,
    video: Video,
}

impl Reading {
    /// Reads OPEN, POKE and OUT statements, or `CHIP:REGISTER=VALUE,...`, in any case and spacing.
    ///
    /// An OPEN looks the same on both Commodores. `machine` settles which is meant; without it,
    /// bit 4 of the control byte does, which only a Plus/4 needs.
    pub fn parse(text: &str, machine: Option<Machine>) -> Result<Self, Invalid> {
        let text: String =
            text.to_uppercase().split(' ').flat_map(|word| word.split(['\t', '\u{a0}'])).collect();
        let text = text.replace(['“', '”', '„'], "\"");
        let mut reading = Self::default();
        match named_chip(&text) {
            Some((chip, assignments)) => reading.assignments(chip, assignments)?,
            None => {
                for statement in statements(&text) {
                    reading.statement(statement, machine)?;
                }
            }
        }
        if reading.values.is_empty() {
            return Err(Invalid(format!("that sets no serial register; {EXAMPLES}")));
        }
        Ok(reading)
    }

    /// One register's value.
    pub fn of(register: Register, value: u8) -> Self {
        Self { values: vec![(register, value)], ..Self::default() }
    }

    /// Each register that was given a value, with that value.
    pub fn values(&self) -> &[(Register, u8)] {
        &self.values
    }

    /// `line` with whatever these values change.
    pub fn apply(&self, mut line: Settings) -> Result<Settings, Invalid> {
        let value = |wanted| {
            self.values.iter().rfind(|(register, _)| *register == wanted).map(|(_, value)| *value)
        };
        if let Some(code) = value(Register::TvcBaud) {
            line.baud = Tvc::new(code, 0).settings().baud;
        }
        if let Some(code) = value(Register::TvcFormat) {
            line.format = Tvc::new(0, code).settings().format;
        }
        if let Some(mode) = value(Register::I8251Mode).map(I8251Mode::new) {
            line.format = mode.format()?;
            // The rate in force is the one that the usual factor of 16 gives.
            let rate = line.baud.as_f64() * 16.0 / f64::from(mode.clock_factor());
            line.baud =
                Baud::new(rate).ok_or_else(|| Invalid(format!("{rate} baud is out of reach")))?;
        }
        for uart in [Uart::Mos8551, Uart::C64Kernal] {
            let [control, command] = uart.registers().map(value);
            let parity = (line.format.parity as u8 * 2).saturating_sub(1) << 5;
            match (control, command.unwrap_or(parity)) {
                (Some(control), command) if uart == Uart::C64Kernal => {
                    line = C64::new(control, command, self.custom_rate).settings(self.video)?;
                }
                (Some(control), command) => line = Mos8551::new(control, command).settings()?,
                (None, command) => {
                    line.format.parity = Mos8551::new(1, command).settings()?.format.parity
                }
            }
        }
        Ok(line)
    }

    fn assignments(&mut self, chip: &str, text: &str) -> Result<(), Invalid> {
        for assignment in
            text.trim_end_matches(')').split([',', ';']).filter(|text| !text.is_empty())
        {
            let (name, value) = assignment.split_once(['=', ':']).unwrap_or((assignment, ""));
            let own =
                || Register::all().filter(|register| register.chip().eq_ignore_ascii_case(chip));
            let is_named = |r: &Register| {
                r.name().trim_start_matches('$').eq_ignore_ascii_case(name.trim_start_matches('$'))
            };
            match (own().find(is_named), (chip, name)) {
                (Some(register), _) => {
                    let by_meaning = register.encode(&Vec::from_iter(value.split('+')));
                    self.values.push((register, by_meaning.map_or_else(|| byte(value), Ok)?));
                }
                (None, ("C64", "PAL" | "NTSC")) => {
                    self.custom_rate = Some(number::<u16>(value, "0 to 65535")?.to_le_bytes());
                    self.video = if name == "PAL" { Video::Pal } else { Video::Ntsc };
                }
                (None, _) => {
                    let (name, names) =
                        (name.to_lowercase(), Vec::from_iter(own().map(Register::name)));
                    return Err(Invalid(format!(
                        "the {chip} has no `{name}`; it has {}",
                        names.join(", ")
                    )));
                }
            }
        }
        Ok(())
    }

    fn statement(&mut self, statement: &str, machine: Option<Machine>) -> Result<(), Invalid> {
        let statement = statement.trim_start_matches(|c: char| c.is_ascii_digit());
        let arguments = |keyword| statement.strip_prefix(keyword)?.split_once(',');
        if let Some((address, value)) = arguments("POKE") {
            let register = match sum(address) {
                Some(2921) => Register::TvcBaud,
                Some(2922) => Register::TvcFormat,
                Some(659) => Register::C64Control,
                Some(660) => Register::C64Command,
                Some(0xFD02) => Register::Mos8551Command,
                Some(0xFD03) => Register::Mos8551Control,
                _ => return Ok(()),
            };
            self.values.push((register, byte(value)?));
        } else if let Some((port, value)) = arguments("OUT") {
            self.out(sum(port).unwrap_or(0), value)?;
        } else if let Some((_, rest)) = arguments("OPEN")
            && let ["2", _, name] = rest.splitn(3, ',').collect::<Vec<_>>()[..]
        {
            self.open(&characters(name)?, machine);
        }
        Ok(())
    }

    fn out(&mut self, port: u32, value: &str) -> Result<(), Invalid> {
        let register = match (port / 16, port % 16) {
            (1..=4, INHIBIT_PORT) => Register::MuxInhibit,
            (1..=4, LISTEN_PORT) => Register::MuxListen,
            (1..=4, 1) => {
                // One port takes both. A mode follows a reset, and would make no sense as a command.
                let value = byte(value)?;
                let is_mode = match self.values.last() {
                    Some(&(Register::I8251Command, command)) => command & 0x40 != 0,
                    Some((Register::I8251Mode, _)) => false,
                    _ => I8251Mode::new(value).format().is_ok(),
                };
                if is_mode { Register::I8251Mode } else { Register::I8251Command }
            }
            _ => return Ok(()),
        };
        self.values.push((register, byte(value)?));
        Ok(())
    }

    fn open(&mut self, characters: &[u8], machine: Option<Machine>) {
        let Some(&control) = characters.first() else { return };
        let commodore = machine.filter(|machine| machine.family() == Family::Commodore);
        let guess =
            if control & 0x10 == 0 && control & 15 <= 10 { Uart::C64Kernal } else { Uart::Mos8551 };
        let values = [control, characters.get(1).copied().unwrap_or(0)];
        self.values
            .extend(commodore.map_or(guess, Machine::uart).registers().into_iter().zip(values));
        self.custom_rate = characters.get(2..4).and_then(|bytes| bytes.try_into().ok());
    }
}

/// The chip that `text` begins by naming, and the rest.
fn named_chip(text: &str) -> Option<(&'static str, &str)> {
    if text.starts_with("$BAUD") || text.starts_with("$FORMAT") {
        return Some(("TVC", text));
    }
    let (name, rest) = text.split_once([':', '('])?;
    let chip = match name {
        "TVC" => "TVC",
        "8251" | "8251A" | "I8251" | "I8251A" => "8251A",
        "8551" | "6551" | "MOS8551" | "MOS6551" | "PLUS4" | "PLUS/4" => "8551",
        "C64" => "C64",
        "MUX" | "MULTIPLEXER" => "Multiplexer",
        _ => return None,
    };
    Some((chip, rest))
}

fn statements(text: &str) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    text.split(move |c| {
        quoted ^= c == '"';
        matches!(c, '\r' | '\n') || (c == ':' && !quoted)
    })
}

/// The bytes of a file name such as `CHR$(30)+"E"`.
fn characters(mut text: &str) -> Result<Vec<u8>, Invalid> {
    let mut bytes = Vec::new();
    while !text.is_empty() {
        if let Some((code, rest)) = text.strip_prefix("CHR$(").and_then(|text| text.split_once(')'))
        {
            bytes.push(byte(code)?);
            text = rest;
        } else if let Some(quoted) = text.strip_prefix('"') {
            let (literal, rest) = quoted.split_once('"').unwrap_or((quoted, ""));
            bytes.extend(literal.bytes());
            text = rest;
        } else {
            return Err(Invalid(format!(
                "cannot read `{text}`: OPEN's name should be like `CHR$(22)+CHR$(5)`"
            )));
        }
        text = text.trim_start_matches(['+', ';']);
    }
    Ok(bytes)
}

/// The value of sums and products such as `16*I+17`, where a loop's variable is at its first, 0.
fn sum(text: &str) -> Option<u32> {
    let factor =
        |text: &str| match text.strip_prefix("DEC(\"").and_then(|text| text.strip_suffix("\")")) {
            Some(hex) => u32::from_str_radix(hex, 16).ok(),
            None => parse_number(text),
        };
    let product = |term: &str| match term.split_once('*') {
        None => factor(term),
        Some((a, b)) => factor(a).unwrap_or(0).checked_mul(factor(b).unwrap_or(0)),
    };
    text.split('+').try_fold(0u32, |total, term| total.checked_add(product(term)?))
}

fn number<T: TryFrom<u32>>(text: &str, range: &str) -> Result<T, Invalid> {
    // A variable may stand in a port's address, but a value has to be known.
    let known = !text
        .split(['+', '*'])
        .any(|part| text.contains('*') && parse_number::<u32>(part).is_none());
    let value = sum(text).filter(|_| known).and_then(|value| value.try_into().ok());
    value.ok_or_else(|| Invalid(format!("`{text}` is not a number from {range}")))
}

fn byte(text: &str) -> Result<u8, Invalid> {
    number(text, "0 to 255")
}
