//! The server's log.

use std::fmt;

use super::Voice;
use super::transfer::UNANSWERED;
use crate::agent::{Asked, LogEntry, ServeError, Served};
use crate::drive::{self, Origin, Saved};

impl Voice {
    /// What was asked and what came of it. It is an error if the request was not met.
    pub fn log_entry(&self, LogEntry { asked, result }: &LogEntry) -> Result<String, String> {
        let asked = match asked {
            Asked::Nothing => String::new(),
            Asked::TypedLine => "the typed line: ".into(),
            Asked::Call => "the machine's call: ".into(),
            Asked::Text(text) if text.is_empty() => "no request: ".into(),
            Asked::Text(text) => format!("{text}: "),
        };
        match result {
            Ok(served) => Ok(format!("{asked}{served}")),
            Err(error) => Err(asked + &self.serve_error(error)),
        }
    }

    fn serve_error(&self, error: &ServeError) -> String {
        match error {
            ServeError::Agent(error) => self.error(error),
            ServeError::Drive(error) => error.to_string(),
            ServeError::BadRequest => "a request is LOAD NAME, SAVE NAME or LOAD $".into(),
            ServeError::NoLineEnd(line) => {
                format!("the request has no line end; is the machine at {line}?")
            }
            ServeError::NotAttached => {
                "the agent could not stay, so each request needs the whole line".into()
            }
            ServeError::Differs { file } => format!("the memory differs from {}", name(file)),
            ServeError::Untold(saved, error) => {
                format!("{saved}, but the machine was not told: {}", self.error(error))
            }
            ServeError::BrokenOff(error, Ok(kept)) => format!("{}; {kept}", self.error(error)),
            ServeError::BrokenOff(error, Err(why)) => format!("{}; {why}", self.error(error)),
        }
    }
}

fn name(file: &Option<Origin>) -> &str {
    file.as_ref().map_or("the directory", |file| &file.name)
}

impl fmt::Display for Served {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Attached => f.write_str("attached, and the PC is device 2"),
            Self::Sent { file, size, is_unanswered } => {
                write!(f, "sent {}, {size} bytes", name(file))?;
                if *is_unanswered {
                    write!(f, ", unchecked: {UNANSWERED}")?;
                }
                let doubt = file.as_ref().and_then(|file| file.doubt.as_ref());
                doubt.map_or(Ok(()), |doubt| write!(f, "; {doubt}"))
            }
            Self::Matches { file } => {
                write!(f, "the memory matches {}, checked by CRC", name(file))
            }
            Self::Saved(saved) => saved.fmt(f),
        }
    }
}

impl fmt::Display for Saved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "saved {}", self.file)?;
        self.earlier.as_ref().map_or(Ok(()), |earlier| write!(f, "; the earlier one is {earlier}"))
    }
}

impl fmt::Display for drive::Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoMatch { pattern } => write!(f, "no name matches {pattern}"),
            Self::Unlistable => f.write_str("the directory cannot be made a program"),
            Self::Folder(why) => f.write_str(why),
            Self::SavedElsewhere { why, saved } => write!(f, "{why}. Instead {saved}"),
        }
    }
}

/// An entry of the log, after the time of day and its station's `label`.
pub fn stamped(label: &str, entry: &str) -> String {
    format!("{} {label}{entry}", jiff::ZonedDateTime::now().strftime("%H:%M:%S"))
}
