//! The settings in the profile editor: what each shows, steps through and accepts.

use anyhow::{Context, Result, anyhow, bail};
use strum::VariantArray;

use crate::charset::Charset;
use crate::line::registers::{Reading, Register};
use crate::line::{Flow, Machine, Parity, StopBits, parse_number};
use crate::machine::FAST_RATES;
use crate::profile::{Newline, Profile};
use crate::screen::{Size, Terminal};
use crate::store::Home;
use crate::ui::base::widgets::cycled;
use crate::wire::Wait;

/// The sizes that ← and → go through. Any other can be typed.
const SIZES: [Option<Size>; 5] = [
    None,
    Some(Size { columns: 40, rows: 25 }),
    Some(Size { columns: 64, rows: 16 }),
    Some(Size { columns: 80, rows: 24 }),
    Some(Size { columns: 80, rows: 25 }),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Rate,
    DataBits,
    Parity,
    StopBits,
    Register(Machine, usize),
    Book,
    FastRate,
    Resident,
    Flow,
    Charset,
    Newline,
    CharDelay,
    LineDelay,
    Wait,
    Theme,
    Terminal,
    Size,
    LocalEcho,
    Capitals,
    Bare,
    Keys,
}

impl Setting {
    /// With the registers of the profile's machine, or of every machine.
    pub fn all(profile: &Profile) -> Vec<Self> {
        let registers = profile
            .machines()
            .into_iter()
            .flat_map(|machine| [0, 1].map(|n| Self::Register(machine, n)));
        let text = [
            Self::Flow,
            Self::Charset,
            Self::Newline,
            Self::CharDelay,
            Self::LineDelay,
            Self::Wait,
            Self::Theme,
        ];
        let terminal =
            [Self::Terminal, Self::Size, Self::LocalEcho, Self::Capitals, Self::Bare, Self::Keys];
        [Self::Rate, Self::DataBits, Self::Parity, Self::StopBits]
            .into_iter()
            .chain(registers)
            .chain([Self::Book])
            .chain(text)
            .chain(terminal)
            .chain(profile.can_step_up().then_some(Self::FastRate))
            .chain(profile.can_be_resident().then_some(Self::Resident))
            .collect()
    }

    pub fn label(self) -> String {
        match self {
            Self::Register(machine, n) => return machine.registers()[n].to_string(),
            Self::Rate => "Rate",
            Self::DataBits => "Data bits",
            Self::Parity => "Parity",
            Self::StopBits => "Stop bits",
            Self::Book => "From a book",
            Self::FastRate => "Fast rate",
            Self::Resident => "Agent stays",
            Self::Flow => "Flow",
            Self::Charset => "Characters",
            Self::Newline => "Enter sends",
            Self::CharDelay => "Char delay",
            Self::LineDelay => "Line delay",
            Self::Wait => "Wait for",
            Self::Theme => "Theme",
            Self::Terminal => "Terminal",
            Self::Size => "Screen size",
            Self::LocalEcho => "Local echo",
            Self::Capitals => "Capitals only",
            Self::Bare => "Starts bare",
            Self::Keys => "Key map",
        }
        .into()
    }

    pub fn value(self, profile: &Profile) -> String {
        let Profile { line, pacing, .. } = profile;
        match self {
            Self::Rate => line.baud.to_string(),
            Self::DataBits => line.format.data_bits.to_string(),
            Self::Parity => format!("{:?}", line.format.parity).to_lowercase(),
            Self::StopBits => line.format.stop_bits.bits().to_string(),
            Self::Register(..) => {
                self.register(profile).map_or("cannot".into(), |(_, v)| format!("{v:<3} ${v:02X}"))
            }
            Self::Book => "OPEN, POKE or OUT…".into(),
            Self::FastRate => profile.fast_baud.map_or("none".into(), |baud| baud.to_string()),
            Self::Resident => profile.resident_word().into(),
            Self::Flow => profile.flow.to_string(),
            Self::Charset => profile.charset.to_string(),
            Self::Newline => profile.newline.to_string(),
            Self::CharDelay => format!("{} ms", pacing.char_delay_ms),
            Self::LineDelay => format!("{} ms", pacing.line_delay_ms),
            Self::Wait => pacing.wait.to_string(),
            Self::Theme => profile.theme.clone(),
            Self::Terminal => profile.terminal.to_string(),
            Self::Size => profile.size_word(),
            Self::LocalEcho => profile.local_echo_word().into(),
            Self::Capitals => Profile::switch_word(profile.capitals).into(),
            Self::Bare => Profile::switch_word(profile.bare).into(),
            Self::Keys if profile.keys.is_empty() => "KEY=TEXT…".into(),
            Self::Keys => profile.keys.to_string(),
        }
    }

    fn register(self, profile: &Profile) -> Option<(Register, u8)> {
        let Self::Register(machine, n) = self else { return None };
        machine.encode(profile.line).ok()?.registers.get(n).copied()
    }

    /// Moves to the next value, or with -1 to the one before.
    pub fn step(self, step: isize, profile: &mut Profile, home: &Home) -> Result<()> {
        let Profile { line, pacing, .. } = profile;
        let nudge = |ms: &mut f64, by: f64| *ms = (*ms + by * step as f64).max(0.0);
        match self {
            Self::Rate => {
                let rates = Machine::rates_of(profile.machine);
                line.baud = cycled(rates, &line.baud.nearest(rates), step);
            }
            Self::DataBits => {
                line.format.data_bits = cycled(&[5, 6, 7, 8], &line.format.data_bits, step)
            }
            Self::Parity => line.format.parity = cycled(&Parity::ALL, &line.format.parity, step),
            Self::StopBits => {
                line.format.stop_bits = cycled(&StopBits::ALL, &line.format.stop_bits, step)
            }
            Self::Register(..) | Self::Book | Self::Keys => {
                bail!("Type the value, then press Enter.")
            }
            Self::FastRate => {
                let [slower, faster] = FAST_RATES.map(Some);
                profile.fast_baud = cycled(&[None, slower, faster], &profile.fast_baud, step);
            }
            Self::Resident => profile.resident = !profile.resident,
            Self::Flow => profile.flow = cycled(&Flow::ALL, &profile.flow, step),
            Self::Charset => {
                profile.charset =
                    cycled(&Vec::from_iter(Charset::names()), &profile.charset.name(), step)
                        .parse()?;
            }
            Self::Newline => profile.newline = cycled(Newline::VARIANTS, &profile.newline, step),
            Self::CharDelay => nudge(&mut pacing.char_delay_ms, 1.0),
            Self::LineDelay => nudge(&mut pacing.line_delay_ms, 50.0),
            Self::Wait => {
                pacing.wait = cycled(
                    &[Wait::Nothing, Wait::Echo, Wait::Prompt(">".into())],
                    &pacing.wait,
                    step,
                )
            }
            Self::Theme => profile.theme = cycled(&home.themes().names(), &profile.theme, step),
            Self::Terminal => profile.terminal = cycled(&Terminal::ALL, &profile.terminal, step),
            Self::Size => profile.size = cycled(&SIZES, &profile.size, step),
            Self::LocalEcho => {
                profile.local_echo =
                    cycled(&[None, Some(true), Some(false)], &profile.local_echo, step)
            }
            Self::Capitals => profile.capitals = !profile.capitals,
            Self::Bare => profile.bare = !profile.bare,
        }
        profile.pacing.validate().map_err(|why| anyhow!(why))
    }

    /// Takes a value that was typed.
    pub fn accept(self, text: &str, profile: &mut Profile, home: &Home) -> Result<()> {
        let milliseconds =
            || text.trim_end_matches("ms").trim().parse().context("give a number of milliseconds");
        match self {
            Self::Rate => profile.line.baud = text.parse()?,
            Self::Register(machine, n) => {
                let value = parse_number(text).context("give 0 to 255, or $00 to $FF")?;
                profile.line = Reading::of(machine.registers()[n], value).apply(profile.line)?;
            }
            Self::Book => {
                profile.line = Reading::parse(text, profile.machine)?.apply(profile.line)?
            }
            Self::FastRate => {
                profile.fast_baud = Profile::parse_fast_baud(text).map_err(|why| anyhow!(why))?
            }
            Self::Flow => profile.flow = text.parse()?,
            Self::Charset => profile.charset = text.parse()?,
            Self::CharDelay => profile.pacing.char_delay_ms = milliseconds()?,
            Self::LineDelay => profile.pacing.line_delay_ms = milliseconds()?,
            Self::Wait => {
                let named =
                    [Wait::Nothing, Wait::Echo].into_iter().find(|wait| wait.to_string() == text);
                profile.pacing.wait = named.unwrap_or_else(|| Wait::Prompt(text.into()));
            }
            Self::Theme => profile.theme = home.themes().load(text).map(|_| text.into())?,
            Self::Terminal => profile.terminal = text.parse()?,
            Self::Size => profile.size = Profile::parse_size(text)?,
            Self::Keys => {
                let (name, text) = text.split_once('=').context(
                    "give a key and its text, as in up={$05}; up= alone restores the usual text",
                )?;
                profile.keys.set(name.trim(), text).map_err(|why| anyhow!(why))?;
            }
            // These have few values, so look for the one that reads as what was typed.
            Self::DataBits
            | Self::Parity
            | Self::StopBits
            | Self::Newline
            | Self::Resident
            | Self::LocalEcho
            | Self::Capitals
            | Self::Bare => {
                for _ in 0..Parity::ALL.len() {
                    self.step(1, profile, home)?;
                    let value = self.value(profile).replace(' ', "").to_lowercase();
                    let typed = text.replace(' ', "").to_lowercase();
                    if value == typed || (self == Self::Parity && value.starts_with(&typed)) {
                        return Ok(());
                    }
                }
                bail!("`{text}` is not a choice here; ← and → go through them");
            }
        }
        profile.pacing.validate().map_err(|why| anyhow!(why))
    }
}
