//! What a session has to tell the user, as facts.

use super::{Error, MirrorEvent, Reason, Record};
use crate::drive::{self, Origin, Saved};
use crate::line::{Baud, Settings};
use crate::protocol;

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// The oldest request has the line, so the prompts and notes that follow are its own.
    Began,
    /// That request has ended, and its ticket has the outcome.
    Finished,
    /// Replaces the prompt before it. Progress takes it down.
    Prompt(Prompt),
    Note(Note),
    /// What a request that runs a protocol has to tell.
    Protocol(protocol::Event),
    /// What to remember of the machine from here on.
    Record(Option<Record>),
    Mirror(MirrorEvent),
    Log(LogEntry),
    ServerStopped,
}

/// A line for the user to type on the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypedLine {
    /// What goes before it, but only if the machine has just been switched on.
    pub after_power_on: Option<&'static str>,
    pub text: String,
}

impl From<String> for TypedLine {
    fn from(text: String) -> Self {
        Self { after_power_on: None, text }
    }
}

/// What vonal waits for, and what the user has to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prompt {
    Type {
        line: TypedLine,
        cue: Cue,
        /// An agent was there, and does not answer.
        was_attached: bool,
        /// What will do in place of the line after a reset.
        after_reset: Option<String>,
    },
    /// The agent is on its way in, for the time that `attempt` counts from 1.
    Starting {
        attempt: usize,
    },
    /// Only the machine's own key can stop its program. [`Reply::Yes`](super::Reply) says that it has.
    StopProgram,
    AwaitingReady,
    /// This command makes the ROM send the program back.
    Verify(&'static str),
    /// Asks for a [`Reply`](super::Reply): may the chat program replace the machine's own, which the
    /// PC has seen or cannot see?
    ReplaceProgram {
        is_seen: bool,
    },
    StartingChat,
    /// After `line`, typed once, these `commands` load, save and give a directory.
    Serve {
        line: TypedLine,
        may_be_attached: bool,
        commands: [String; 3],
    },
    /// The `line` is typed for each transfer, with the request in it.
    ServeByLine(String),
}

/// How vonal learns that the line has been typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    /// The machine gives no sign, so the transfer waits for [`Reply::Yes`](super::Reply).
    Reply,
    Handshake,
    /// The line itself sends what is wanted.
    Transfer,
    /// The machine greets. [`Reply::Yes`](super::Reply) stands in for a greeting that came too early.
    Greeting,
    /// The same, for the live screen.
    GreetingForScreen,
}

/// Something that did not stop the work, but that the user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    DoesNotStay(Reason),
    SteppedDown {
        from: Baud,
        to: Baud,
    },
    /// The agent did not start at this rate, so the ROM's own load is used.
    RomLoad(Baud),
    /// The agent did not confirm its end.
    Unconfirmed,
    /// The screen's memory served as the port's buffer.
    ScreenBorrowed,
    /// A program with machine code in it is not where it was made for.
    Moved {
        from: u16,
        to: u16,
    },
    /// Opening the port has overwritten the program from this address on.
    Overwritten(u16),
    /// BASIC's variables have overwritten this many bytes behind the lines.
    CodeOverwritten(usize),
    /// A program that is verified by the ROM cannot start by itself.
    TypeRun,
    /// The ROM does not send this many bytes behind the lines back.
    CodeUnchecked(usize),
    /// A text fills the screen, so the machine waits for a key before its prompt.
    ScreenFull,
    /// Characters of a text that the machine lacks, as the character set sums them up.
    Substitutes(String),
    KeysDropped(usize, KeyLoss),
    ShowsGraphics,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyLoss {
    Stopped,
    Restarted,
    /// A transfer took the line before the machine had confirmed them.
    Unconfirmed,
}

/// What the server was asked, and what came of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogEntry {
    pub asked: Asked,
    pub result: Result<Served, ServeError>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Asked {
    /// The line failed while the server listened.
    Nothing,
    TypedLine,
    /// A call of the agent's that could not be read.
    Call,
    /// A command or a request, as it was typed.
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Served {
    Attached,
    /// Without a `file` it was the directory.
    Sent {
        file: Option<Origin>,
        size: usize,
        is_unanswered: bool,
    },
    Matches {
        file: Option<Origin>,
    },
    Saved(Saved),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ServeError {
    Agent(Error),
    Drive(drive::Error),
    BadRequest,
    /// The request has no line end, as at another rate than this one.
    NoLineEnd(Settings),
    /// The agent could not stay, so requests go in the line that is typed.
    NotAttached,
    Differs {
        file: Option<Origin>,
    },
    /// The file is saved, but the machine was not told so.
    Untold(Saved, Error),
    /// A save broke off, and this became of the part that arrived.
    BrokenOff(Error, Result<Saved, drive::Error>),
}

impl<E: Into<Error>> From<E> for ServeError {
    fn from(error: E) -> Self {
        Self::Agent(error.into())
    }
}
