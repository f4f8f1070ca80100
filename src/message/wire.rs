//! Times, progress, checks, and what the link can do to any transfer.

use std::fmt;
use std::time::Duration;

use crate::wire::{Answer, Check, CheckKind, Error, Hold, LineName, Progress, Stage, Timeout};

/// A time as people say it: `0.4 s`, `12 s` or `5 min 20 s`.
pub fn seconds(time: Duration) -> String {
    match time.as_secs_f64().round() as u64 {
        0..10 => format!("{} s", (time.as_secs_f64() * 10.0).round().max(1.0) / 10.0),
        whole @ 10..100 => format!("{whole} s"),
        whole if whole % 60 == 0 => format!("{} min", whole / 60),
        whole => format!("{} min {} s", whole / 60, whole % 60),
    }
}

/// For a machine that did not say what was `expected`.
pub(super) fn timed_out(expected: &str, Timeout { waited, heard, line }: &Timeout) -> String {
    let hex = Vec::from_iter(heard.iter().take(8).map(|byte| format!("{byte:02X}")));
    let more = if heard.len() > hex.len() { " ..." } else { "" };
    let (heard, check) = match heard.is_empty() {
        true => ("nothing".into(), "the cable (transmit and receive must cross), "),
        false => (format!("only other bytes ({}{more})", hex.join(" ")), ""),
    };
    format!(
        "timed out: waited {} for {expected} and heard {heard}. Check {check}what was typed on \
         the machine, and that both ends are at {line}",
        seconds(*waited)
    )
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("cancelled"),
            Self::HungUp => f.write_str("the other end hung up"),
            Self::Reset { port, cause } | Self::Disconnected { port, cause } => {
                write!(f, "{port} was disconnected: {cause}")
            }
            Self::Refused(why) => f.write_str(why),
            Self::Held { hold, waited } => {
                write!(f, "timed out: no output could leave for {}: {hold}", seconds(*waited))
            }
            Self::WrongEcho { line, column, sent, heard } => {
                write!(f, "wrong echo in {line}, column {column}: sent `{sent}`, heard `{heard}`")
            }
            Self::Unanswered { line, answer, waited, heard } => {
                let missing = match answer {
                    Answer::Echo(sent) => format!("no echo of `{sent}` in"),
                    Answer::LineEnd => "no echo of the end of".into(),
                    Answer::Prompt(prompt) => format!("no prompt `{prompt}` after"),
                };
                let heard = heard.as_ref().map_or("nothing".into(), |heard| format!("`{heard}`"));
                write!(f, "timed out: {missing} {line} within {}; heard {heard}", seconds(*waited))
            }
        }
    }
}

impl std::error::Error for Error {}

impl fmt::Display for LineName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.number {
            "" => write!(f, "line {}", self.row + 1),
            number => write!(f, "line {} (BASIC line {number})", self.row + 1),
        }
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sending => "Sending",
            Self::Receiving => "Receiving",
            Self::Verifying => "Verifying",
            Self::Colouring => "Colouring",
        })
    }
}

impl Progress {
    /// Such as `120 of 4096 bytes`.
    pub fn amount(&self) -> String {
        match self.total {
            Some(total) => format!("{} of {total} bytes", self.done),
            None => format!("{} bytes", self.done),
        }
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.amount())?;
        // Before that, the figures say more about buffers than about the line.
        if self.elapsed < Duration::from_millis(300) || self.done == 0 {
            return Ok(());
        }
        let rate = self.done as f64 / self.elapsed.as_secs_f64();
        write!(f, ", {rate:.0} B/s")?;
        let left = self.total.map(|total| total.saturating_sub(self.done) as f64 / rate);
        match left.and_then(|left| Duration::try_from_secs_f64(left.ceil()).ok()) {
            Some(left) => write!(f, ", {} left", seconds(left)),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.kind() {
            CheckKind::Unchecked => "unchecked: this method has no checksum",
            CheckKind::Resumed => "checked, except for the part that the receiver already had",
            CheckKind::PartlyVerified => "verified in part by reading it back",
            CheckKind::Echoed => "checked against the echo",
            CheckKind::Sum6 => "checked by a 6-bit sum",
            CheckKind::Sum => "checked by an 8-bit sum",
            CheckKind::Sum12 => "checked by a 12-bit sum",
            CheckKind::Crc => "checked by CRC",
            CheckKind::Verified => "verified by reading it back",
        })
    }
}

impl fmt::Display for Hold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Down => "nothing is connected",
            Self::Port => "the other end is not reading",
            Self::Cts => "CTS is off",
            Self::Dsr => "DSR is off",
            Self::Xoff => "the machine sent XOFF, and no XON since",
            Self::KeyboardStopped => "the computer told the keyboard to stop",
            Self::Break => "a break is being sent",
        })
    }
}
