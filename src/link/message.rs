use std::time::Duration;

use crate::charset::Charset;
use crate::line::{Errors, Flow, Inputs, Outputs, Settings};
use crate::screen::{Size, Terminal};
use crate::wire::{self, Burst, Erased, Hold, Pacing, Progress};

/// The part of a profile that a link needs.
#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    pub line: Settings,
    pub flow: Flow,
    pub pacing: Pacing,
    /// For the prompt to wait for, and for quoting bytes in messages.
    pub charset: Charset,
    /// How long a transfer waits for a machine to begin, or to let output leave.
    pub timeout: Duration,
    pub terminal: Terminal,
    /// The screen's size, if the profile fixes it.
    pub size: Option<Size>,
    pub ends_lines_with_cr_lf: bool,
}

pub enum Command {
    Send(Vec<Burst>),
    /// For the task, which is polled before anything more is read.
    Task(Erased),
    /// Changes the settings of the open port. Its modem lines stay as they are.
    Configure(Config),
    /// The size of the window that shows the machine. A size that the profile fixes comes first.
    Resize(Size),
    SetOutputs(Outputs),
    Break,
}

#[derive(Debug)]
pub enum Event {
    Traffic(Traffic),
    /// Sent at the start and after each change.
    Status(Status),
    /// The bytes from here on are in this character set.
    Charset(Charset),
    /// Of whatever claims the line, ten times a second at most.
    Progress(Progress),
    Task(Erased),
    /// A fault while nothing claims the line.
    Trouble(wire::Error),
    Note(Note),
}

/// Something that the user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// In the port's own words, such as that a setting is only approximated.
    Port(String),
    CannotBreak {
        port: String,
    },
    /// The handshake cannot hold output.
    NoModemLines {
        port: String,
        flow: Flow,
    },
    /// A terminal server's greeting was dropped from the input.
    Banner(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
}

/// Bytes that crossed the line.
#[derive(Debug)]
pub struct Traffic {
    pub direction: Direction,
    /// The time since the link was made.
    pub at: Duration,
    pub bytes: Vec<u8>,
    /// Whether they are meant for the screen, unlike a protocol's.
    pub is_text: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub up: bool,
    pub line: Settings,
    pub outputs: Outputs,
    /// `None` on a port without modem lines.
    pub inputs: Option<Inputs>,
    pub errors: Option<Errors>,
    /// Why output that is waiting does not leave.
    pub hold: Option<Hold>,
    /// More than a few keys' worth of text is waiting, as after a paste.
    pub backlog: bool,
}

impl Status {
    /// The status before the port has come up.
    pub(super) fn new(line: Settings) -> Self {
        Self {
            up: false,
            line,
            outputs: Outputs::default(),
            inputs: None,
            errors: None,
            hold: None,
            backlog: false,
        }
    }
}
