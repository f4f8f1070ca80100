use std::time::Duration;

use crate::wire::{self, LineName, Timeout};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a transfer failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    Wire(wire::Error),
    Timeout(Expected, Timeout),
    /// Nobody called a listening port for this long.
    NoConnection(Duration),
    /// More than this many bytes arrived.
    Endless(usize),
    /// More than this many files arrived.
    TooManyFiles(usize),

    /// The machine answered a text with errors, and `then` the link may have failed too.
    Answered {
        complaint: Complaint,
        then: Option<Box<wire::Error>>,
    },

    /// The port carries only bytes, so there is no rate to detect.
    NoRate,
    NoTextAtAnyRate,
    SilentTooSoon,

    /// Keys cannot be sent in a character set that is no keyboard's.
    NoKeyboard,
    /// Two files of a batch have this name.
    SameName(String),
    /// Two files of a batch would both go by `name`.
    SameWireName {
        files: [String; 2],
        name: String,
    },
    /// The destination could not keep a file, in these words of its own.
    NotSaved(String),

    PeerCancelled,
    /// Kermit's error packet, with its text, which may be empty.
    PeerStopped(String),
    PeerFileAccess,
    /// The sender's batch is empty.
    NoFile,
    /// The sender ended before its first block.
    NoData,
    Short {
        announced: usize,
        received: usize,
    },
    /// This went wrong between two files.
    BetweenFiles(Box<Self>),
    /// A batch has failed, but the receiver has confirmed the files that `arrived`.
    PartlySent {
        arrived: Vec<String>,
        error: Box<Self>,
    },

    SenderSpeaksYmodem,
    SenderSpeaksXmodem,
    BlockDamaged {
        tries: usize,
    },
    BlockNotAccepted {
        tries: usize,
    },
    BlockMissing {
        came: u8,
        due: u8,
    },
    BlockNotRepeated(u8),
    DataForName,
    /// XMODEM's EOT came only once.
    EndUnconfirmed,

    FileTooLarge,
    NoProgress {
        tries: usize,
    },
    OfferUnanswered,
    Refused(Vec<String>),
    /// The receiver both refused this file and asked for it.
    Contradiction(String),
    /// The receiver has more of this file than there is.
    LongerFile(String),
    NoEndOfBatch,
    AnotherFile,
    NoEndOfFile,
    /// The sender asked to run a command.
    Command,

    PacketDamaged {
        tries: usize,
    },
    PacketNotAccepted {
        tries: usize,
    },
    /// A packet of this kind was not due.
    PacketOutOfPlace(u8),
    /// A packet ends in the middle of a byte.
    PacketCut,
    Declined(String),
    /// This file has 8-bit bytes, which can neither cross the line nor be prefixed.
    NoEighthBit(String),
}

/// What a wait that ran out was for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    FirstByte,
    XmodemBlock,
    XmodemInvitation,
    ZmodemSender,
    ZmodemReceiver,
    KermitSender,
    KermitReceiver,
}

/// The first error that a machine gave for a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Complaint {
    /// The line that it followed.
    pub line: LineName,
    pub said: String,
    /// How many errors came after it.
    pub others: usize,
}

impl From<wire::Error> for Error {
    fn from(error: wire::Error) -> Self {
        Self::Wire(error)
    }
}
