use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use crossterm::event::KeyEvent;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::key_map::KeyMap;
use super::parsed::{parsed, parsed_if_given};
use super::stated;
use crate::basic::Dialect;
use crate::charset::{Charset, Encoded};
use crate::line::{Baud, Flow, Machine, Settings};
use crate::machine::FAST_RATES;
use crate::port::Address;
use crate::protocol::Method;
use crate::screen::{Size, Terminal};
use crate::wire::Pacing;

/// Everything about talking to one kind of machine. `docs/profiles.md` describes the fields.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Profile {
    pub version: u32,
    #[serde(skip)]
    pub name: String,
    /// The text that it was read from.
    #[serde(skip)]
    pub source: Arc<str>,
    /// The file that the user gave in place of a name.
    #[serde(skip)]
    pub given_file: Option<PathBuf>,
    #[serde(default)]
    pub title: String,
    #[serde(default)]
    pub notes: String,
    #[serde(default)]
    pub help: Option<Page>,
    #[serde(default)]
    pub machine: Option<Machine>,
    #[serde(default)]
    pub basic: Option<Dialect>,
    #[serde(default, deserialize_with = "parsed_if_given")]
    pub port: Option<Address>,
    #[serde(deserialize_with = "stated::settings")]
    pub line: Settings,
    #[serde(default, deserialize_with = "parsed")]
    pub flow: Flow,
    #[serde(default, deserialize_with = "parsed")]
    pub charset: Charset,
    #[serde(default, deserialize_with = "characters")]
    pub characters: BTreeMap<u8, char>,
    #[serde(default)]
    pub newline: Newline,
    #[serde(default = "ascii_backspace")]
    pub backspace: u8,
    #[serde(default, deserialize_with = "parsed")]
    pub terminal: Terminal,
    /// Without one, the machine's screen is as large as its window.
    #[serde(default, deserialize_with = "parsed_if_given")]
    pub size: Option<Size>,
    /// Whether what is sent shows among what is received. Without it, the view decides.
    #[serde(default)]
    pub local_echo: Option<bool>,
    #[serde(default)]
    pub capitals: bool,
    /// Whether the terminal starts in the view without bars.
    #[serde(default)]
    pub bare: bool,
    #[serde(default)]
    pub keys: KeyMap,
    #[serde(default, deserialize_with = "pacing")]
    pub pacing: Pacing,
    #[serde(default = "host_theme")]
    pub theme: String,
    #[serde(default)]
    pub one_window: bool,
    #[serde(default)]
    pub line_mode: bool,
    #[serde(default, deserialize_with = "parsed")]
    pub method: Method,
    #[serde(default, deserialize_with = "stated::baud_if_given")]
    pub program_baud: Option<Baud>,
    #[serde(default, deserialize_with = "fast_baud")]
    pub fast_baud: Option<Baud>,
    #[serde(default)]
    pub resident: bool,
    #[serde(default)]
    pub console: bool,
    #[serde(default)]
    pub trailers: Vec<String>,
    #[serde(default)]
    pub end_mark: String,
    #[serde(default = "usual_silence")]
    pub silence_ms: u32,
}

/// The help page of a kind of machine that has no description of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Page {
    Vt100,
    Cpm,
    AnsiBbs,
    PetsciiBbs,
    Model100,
}

/// What Enter sends.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Deserialize,
    serde::Serialize,
    clap::ValueEnum,
    strum::Display,
    strum::VariantArray,
)]
#[strum(serialize_all = "UPPERCASE")]
#[value(rename_all = "lower")]
pub enum Newline {
    Cr,
    Lf,
    #[default]
    #[strum(serialize = "CR LF")]
    CrLf,
}

impl Newline {
    pub const fn bytes(self) -> &'static [u8] {
        match self {
            Self::Cr => b"\r",
            Self::Lf => b"\n",
            Self::CrLf => b"\r\n",
        }
    }
}

impl Profile {
    /// The character set with the profile's own characters, as far as the data bits reach.
    ///
    /// All text that is typed, pasted or sent goes through it, so it is what applies `capitals`.
    pub fn full_charset(&self) -> Charset {
        let charset = self.charset.with_characters(self.characters.clone());
        charset.with_max_byte(self.line.format.mask()).with_capitals(self.capitals)
    }

    /// The bytes for a setting's text, which may hold escapes such as `{$1a}`.
    pub fn bytes_of(&self, text: &str) -> Vec<u8> {
        self.full_charset().encode_escaped(text)
    }

    /// What `key` sends, if the profile maps it.
    pub fn mapped(&self, key: KeyEvent) -> Option<Vec<u8>> {
        self.keys.text(key).map(|text| self.bytes_of(text))
    }

    pub fn silence(&self) -> Duration {
        Duration::from_millis(self.silence_ms.into())
    }

    /// Each line of `text` in the machine's bytes, with the machine's line end for each LF.
    pub fn encode_lines(&self, text: &str) -> impl Iterator<Item = Encoded> {
        let charset = self.full_charset();
        let encode = move |line: &str| {
            let mut encoded = charset.encode_captured(line.trim_end_matches('\n'));
            if line.ends_with('\n') {
                encoded.bytes.extend(charset.control(self.newline.bytes()));
            }
            encoded
        };
        text.split_inclusive('\n').map(encode)
    }

    /// Sets the rate of chat and of program transfers alike, as `--baud` does.
    pub fn set_baud(&mut self, baud: Baud) {
        self.line.baud = baud;
        match self.fast_baud {
            Some(_) if self.is_only_fast(baud) => self.fast_baud = Some(baud),
            _ => self.program_baud = None,
        }
    }

    /// Whether its machine reaches `baud` only after a slow start, as a C64 does.
    pub fn is_only_fast(&self, baud: Baud) -> bool {
        let machine = self.basic.map(Dialect::machine).or(self.machine);
        FAST_RATES.contains(&baud) && !machine.is_some_and(|it| it.rates().contains(&baud))
    }

    /// The value of `resident`, as a user types it.
    pub const fn resident_word(&self) -> &'static str {
        Self::switch_word(self.resident)
    }

    /// The value of a setting that is on or off, as a user types it.
    pub const fn switch_word(is_on: bool) -> &'static str {
        if is_on { "on" } else { "off" }
    }

    /// The value of `local_echo`, as the user reads it.
    pub fn local_echo_word(&self) -> &'static str {
        self.local_echo.map_or("auto", Self::switch_word)
    }

    /// The value of `size`, as a user types it.
    pub fn size_word(&self) -> String {
        self.size.map_or("auto".into(), |size| size.to_string())
    }

    /// A value for `fast_baud`, as a user types it.
    pub fn parse_fast_baud(text: &str) -> Result<Option<Baud>, &'static str> {
        let baud = text.parse().ok().filter(|baud| FAST_RATES.contains(baud));
        if baud.is_some() || text == "none" { Ok(baud) } else { Err("give 9600, 19200 or none") }
    }

    /// A value for `size`, as a user types it.
    pub fn parse_size(text: &str) -> Result<Option<Size>> {
        Ok(if text.eq_ignore_ascii_case("auto") { None } else { Some(text.parse()?) })
    }

    /// Its machine, or every machine if it names none.
    pub fn machines(&self) -> Vec<Machine> {
        self.machine.map_or(Machine::ALL.to_vec(), |machine| vec![machine])
    }
}

const fn ascii_backspace() -> u8 {
    8
}

fn host_theme() -> String {
    "host".into()
}

const fn usual_silence() -> u32 {
    3000
}

fn fast_baud<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Baud>, D::Error> {
    match stated::baud_if_given(from)? {
        Some(baud) if !FAST_RATES.contains(&baud) => {
            Err(D::Error::custom("the fast rate is 9600, 19200 or None"))
        }
        baud => Ok(baud),
    }
}

fn pacing<'de, D: Deserializer<'de>>(from: D) -> Result<Pacing, D::Error> {
    let pacing = Pacing::deserialize(from)?;
    pacing.validate().map(|()| pacing).map_err(D::Error::custom)
}

fn characters<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeMap<u8, char>, D::Error> {
    let characters = BTreeMap::<u8, char>::deserialize(from)?;
    match characters.iter().find(|(_, c)| c.is_control()) {
        Some((byte, _)) => {
            Err(D::Error::custom(format!("byte {byte} stands for a control character")))
        }
        None => Ok(characters),
    }
}
