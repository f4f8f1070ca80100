use std::time::Duration;

use super::LineName;
use crate::line::Settings;

/// What the link can do to any protocol. Every wait on a [`Wire`](super::Wire) may end so.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    Cancelled,
    /// A network peer closed the connection in good order.
    HungUp,
    /// A network peer closed the connection abruptly, so its last bytes may be lost.
    Reset {
        port: String,
        cause: String,
    },
    Disconnected {
        port: String,
        cause: String,
    },
    /// The port refused a setting, in these words of its own.
    Refused(String),
    /// No output could leave for this long.
    Held {
        hold: Hold,
        waited: Duration,
    },
    /// The `line` came back with another character.
    WrongEcho {
        line: LineName,
        column: usize,
        sent: String,
        heard: String,
    },
    /// What the pacing waits for did not come. Line ends do not count as something `heard`.
    Unanswered {
        line: LineName,
        answer: Answer,
        waited: Duration,
        heard: Option<String>,
    },
}

/// What the pacing waits for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Echo(String),
    LineEnd,
    Prompt(String),
}

/// A reason why output cannot leave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    Down,
    Port,
    Cts,
    Dsr,
    Xoff,
    /// The PC acts as a keyboard, and was told to stop.
    KeyboardStopped,
    Break,
}

/// A wait that ran out. Each protocol adds what it was waiting for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timeout {
    pub waited: Duration,
    /// What came instead.
    pub heard: Vec<u8>,
    pub line: Settings,
}
