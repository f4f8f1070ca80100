use super::{RangeError, Unsupported};
use crate::basic::variable::Name;
use crate::line::Baud;
use crate::wire::{self, Timeout};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be done with a machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    Wire(wire::Error),
    Timeout {
        expected: Expected,
        timeout: Timeout,
        precondition: Option<Precondition>,
    },
    Unsupported(Unsupported),
    Range(RangeError),

    /// The machine was heard after the typed line, but its agent never was.
    NotStarted,
    /// The first stage answered, but the agent did not come in at this rate.
    TooFast(Baud),
    /// Nothing answered the first stage, on a port whose machine has answered before.
    Unanswered,
    /// No agent is remembered, so nothing was sent.
    NotAttached,
    /// The agent that is remembered is that of a release which this one cannot talk to.
    UnknownAgent,
    /// The agent that was remembered does not answer.
    Gone,
    /// No agent answers, and the typed line would clear the variables that are wanted.
    WouldClearVariables,
    /// The user typed the ROM's own save, which starts no agent.
    RomSave,
    /// Noise made BASIC store a command of ours as this line of the user's program.
    CommandStored(u16),
    /// BASIC answered a command with this text.
    Said(String),
    StillRunning,

    BlockFailed {
        at: u16,
        tries: usize,
    },
    FellSilent,
    /// The machine has run between two requests.
    Interrupted,
    /// The memory from this address does not hold what was written, however often it is asked.
    Differs(u16),
    /// What was read back differs, from this offset on.
    VerifyFailed(usize),
    /// The ROM's stream ended early.
    CutShort,
    /// The lines of the ROM's stream do not add up to its length.
    Garbled,

    NoRoom {
        size: usize,
        room: usize,
    },
    /// BASIC's pointers or lines lead nowhere.
    NoProgram,
    /// A load was broken off, so the machine has no whole program.
    HalfLoaded,

    NoVariable {
        name: Name,
        others: Vec<Name>,
    },
    StringWhileRunning,
    NoRoomForString,
}

/// What a wait that ran out was for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    TypedLine,
    Handshake,
    FirstStage,
    /// The machine's copy of a command that was typed for it.
    Echo,
    /// BASIC's word that it is ready.
    Ready,
    /// The start of the ROM's own save.
    RomHeader,
    ChatSign,
}

/// What must be so for the machine to answer at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precondition {
    /// Its DSR and CTS are on.
    ModemLines,
    /// This line has made the PC its console.
    Console(&'static str),
}

impl Error {
    pub const fn timeout(expected: Expected, timeout: Timeout) -> Self {
        Self::Timeout { expected, timeout, precondition: None }
    }

    /// Adds to a timeout what may be behind it.
    pub fn given(mut self, cause: Precondition) -> Self {
        if let Self::Timeout { precondition, .. } = &mut self {
            *precondition = Some(cause);
        }
        self
    }

    /// Whether an agent that gave it is still there to be asked to leave.
    pub const fn is_refusal(&self) -> bool {
        !matches!(
            self,
            Self::Wire(_) | Self::Timeout { .. } | Self::BlockFailed { .. } | Self::FellSilent
        )
    }

    pub const fn is_cancelled(&self) -> bool {
        matches!(self, Self::Wire(wire::Error::Cancelled))
    }

    /// An emulator hangs up whenever its machine closes the port, and may call again.
    pub const fn is_hang_up(&self) -> bool {
        matches!(self, Self::Wire(wire::Error::HungUp))
    }
}

impl From<wire::Error> for Error {
    fn from(error: wire::Error) -> Self {
        Self::Wire(error)
    }
}

impl From<Unsupported> for Error {
    fn from(error: Unsupported) -> Self {
        Self::Unsupported(error)
    }
}

impl From<RangeError> for Error {
    fn from(error: RangeError) -> Self {
        Self::Range(error)
    }
}
