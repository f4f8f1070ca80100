use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// How much slower than the line a machine needs its text. This is a profile's `pacing` field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Pacing {
    /// The rest after each byte.
    pub char_delay_ms: f64,
    /// The rest after each line.
    pub line_delay_ms: f64,
    /// More of it for each character of that line, for an interpreter that tokenises slowly.
    #[serde(skip_serializing_if = "is_zero")]
    pub per_char_ms: f64,
    /// More of it for each KB already sent, for one that searches its program for the line's place.
    #[serde(skip_serializing_if = "is_zero")]
    pub per_kb_ms: f64,
    pub wait: Wait,
    /// How long an echo or a prompt may take.
    pub timeout_ms: f64,
}

/// What to hear from the machine before more text goes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wait {
    #[default]
    Nothing,
    /// Each character back.
    Echo,
    /// This text after each line.
    Prompt(String),
}

impl Default for Pacing {
    fn default() -> Self {
        Self {
            char_delay_ms: 0.0,
            line_delay_ms: 0.0,
            per_char_ms: 0.0,
            per_kb_ms: 0.0,
            wait: Wait::Nothing,
            timeout_ms: 5000.0,
        }
    }
}

impl Pacing {
    /// No delay is longer than an hour.
    pub const LONGEST_MS: f64 = 3_600_000.0;

    pub fn char_delay(&self) -> Duration {
        millis(self.char_delay_ms)
    }

    /// The rest after a line of `length` bytes that follows `sent` others.
    pub fn line_delay(&self, length: usize, sent: usize) -> Duration {
        let kilobytes = sent as f64 / 1024.0;
        millis(self.line_delay_ms + self.per_char_ms * length as f64 + self.per_kb_ms * kilobytes)
    }

    pub fn timeout(&self) -> Duration {
        millis(self.timeout_ms)
    }

    /// Says what is wrong with these figures, if anything is.
    pub fn validate(&self) -> Result<(), &'static str> {
        let delays = [
            self.char_delay_ms,
            self.line_delay_ms,
            self.per_char_ms,
            self.per_kb_ms,
            self.timeout_ms,
        ];
        match &self.wait {
            _ if !delays.iter().all(|ms| (0.0..=Self::LONGEST_MS).contains(ms)) => {
                Err("a delay must be between 0 and 3600000 ms")
            }
            Wait::Prompt(prompt) if prompt.is_empty() => Err("the prompt to wait for is empty"),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Pacing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ms a character, {} ms a line", self.char_delay_ms, self.line_delay_ms)?;
        if self.per_char_ms + self.per_kb_ms > 0.0 {
            write!(
                f,
                " (+{} for each of its characters, +{} a KB)",
                self.per_char_ms, self.per_kb_ms
            )?;
        }
        write!(f, ", waiting for {}", self.wait)
    }
}

impl fmt::Display for Wait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nothing => f.write_str("nothing"),
            Self::Echo => f.write_str("echo"),
            Self::Prompt(prompt) => write!(f, "prompt {prompt:?}"),
        }
    }
}

fn is_zero(ms: &f64) -> bool {
    *ms == 0.0
}

fn millis(ms: f64) -> Duration {
    Duration::try_from_secs_f64(ms.min(Pacing::LONGEST_MS) / 1000.0).unwrap_or_default()
}

/// Bytes to send, and how carefully.
#[derive(Clone, Debug, PartialEq)]
pub struct Burst {
    pub bytes: Vec<u8>,
    pub pace: Pace,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pace {
    /// With the profile's delays, but without waiting for an answer: typed keys and raw files.
    Keys,
    /// With all of the profile's pacing. One line of a text.
    Line(LineName),
    /// A protocol's bytes, with at least this long from the start of one to the start of the next.
    Binary(Duration),
}

/// Where a line stands in its text, for messages.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LineName {
    /// From 0.
    pub row: usize,
    /// The digits that it begins with, if any.
    pub number: Box<str>,
}
