use std::fmt;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::parsed;
use crate::line::registers::{C64, Mos8551, Tvc, Video};
use crate::line::{Baud, Format, Settings};

/// A profile's `line`, in the terms in which its file states it.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Stated {
    Plain {
        #[serde(deserialize_with = "baud")]
        baud: Baud,
        #[serde(deserialize_with = "parsed")]
        format: Format,
    },
    Tvc {
        baud: u8,
        format: u8,
    },
    Mos8551 {
        control: u8,
        command: u8,
    },
    C64 {
        control: u8,
        command: u8,
        #[serde(default)]
        custom: Option<(u8, u8)>,
        #[serde(default)]
        video: Video,
    },
}

impl Stated {
    pub fn plain(Settings { baud, format }: Settings) -> Self {
        Self::Plain { baud, format }
    }

    /// `line` in these terms, if they can say it. The command bits that say nothing of it are kept.
    pub fn restate(self, line: Settings) -> Option<Self> {
        let with_parity = |command: u8, parity: u8| command & 0x1F | parity & 0xE0;
        Some(match self {
            Self::Plain { .. } => Self::plain(line),
            Self::Tvc { .. } => Tvc::encode(line)
                .map(|new| Self::Tvc { baud: new.baud(), format: new.format() })
                .ok()?,
            Self::Mos8551 { command, .. } => {
                let new = Mos8551::encode(line).ok()?;
                Self::Mos8551 {
                    control: new.control(),
                    command: with_parity(command, new.command()),
                }
            }
            Self::C64 { command, video, .. } => {
                let new = C64::encode(line, video).ok()?;
                let (command, custom) =
                    (with_parity(command, new.command()), new.custom_rate().map(Into::into));
                Self::C64 { control: new.control(), command, custom, video }
            }
        })
    }
}

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain { baud, format } => write!(f, "Plain(baud: {baud}, format: \"{format}\")"),
            Self::Tvc { baud, format } => write!(f, "Tvc(baud: {baud}, format: {format})"),
            Self::Mos8551 { control, command } => {
                write!(f, "Mos8551(control: {control}, command: {command})")
            }
            Self::C64 { control, command, custom, video } => {
                let custom = custom.map(|bytes| format!(", custom: {bytes:?}, video: {video:?}"));
                write!(
                    f,
                    "C64(control: {control}, command: {command}{})",
                    custom.unwrap_or_default()
                )
            }
        }
    }
}

pub fn settings<'de, D: Deserializer<'de>>(from: D) -> Result<Settings, D::Error> {
    match Stated::deserialize(from)? {
        Stated::Plain { baud, format } => Ok(Settings::new(baud, format)),
        Stated::Tvc { baud, format } => Ok(Tvc::new(baud, format).settings()),
        Stated::Mos8551 { control, command } => Mos8551::new(control, command).settings(),
        Stated::C64 { control, command, custom, video } => {
            C64::new(control, command, custom.map(Into::into)).settings(video)
        }
    }
    .map_err(D::Error::custom)
}

fn baud<'de, D: Deserializer<'de>>(from: D) -> Result<Baud, D::Error> {
    f64::deserialize(from)?.to_string().parse().map_err(D::Error::custom)
}

pub fn baud_if_given<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Baud>, D::Error> {
    Option::<f64>::deserialize(from)?
        .map(|rate| rate.to_string().parse().map_err(D::Error::custom))
        .transpose()
}
