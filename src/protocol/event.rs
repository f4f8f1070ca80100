//! What a protocol has to tell the user, as facts.

use crate::line::Baud;
use crate::wire::{LineName, Reporter};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// Replaces the prompt before it. Progress takes it down.
    Prompt(Prompt),
    Note(Note),
}

/// What the transfer waits for. None of them takes a reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prompt {
    /// The user is to start the machine's sender.
    StartSend(Protocol),
    StartReceive(Protocol),
    Bytes,
    Text,
    /// This line makes the machine list its program.
    List(String),
    /// This line makes the machine print for ever.
    PrintLoop(String),
    Trying(Baud),
}

/// A protocol that needs a program at the other end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "UPPERCASE")]
pub enum Protocol {
    Xmodem,
    Ymodem,
    Zmodem,
    #[strum(serialize = "Kermit")]
    Kermit,
}

/// Something that did not stop the transfer, but that the user should know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// A terminal server's greeting was no answer of the machine's.
    Banner(String),
    /// The machine's answer to a text, `after` this line.
    Said {
        after: Option<LineName>,
        text: String,
    },
    SaidMeanwhile(String),
    AnswersNotShown(usize),
    EchoDiffers,

    HangUpEndedText,
    HangUpEndedFile,
    HangUpCutInput,
    /// The other end had not fallen silent when the connection was closed.
    StillTalking,

    /// The receiver has confirmed each file, but not the end of the batch.
    OnlyEndUnconfirmed,
    EndUnconfirmed,
    LongerThanAnnounced {
        name: String,
        announced: usize,
    },
    ShorterThanAnnounced {
        name: String,
        announced: usize,
        received: usize,
    },
    /// The same for a file that was sent as text.
    ShortText {
        name: String,
        announced: usize,
        received: usize,
    },
    PaddingKept(String),
    ReceiverHad {
        name: String,
        length: usize,
    },
    Resumed {
        name: String,
        length: usize,
    },
    NotResumed(String),
    NameCut {
        name: String,
        short: String,
    },
    /// Bytes above 127 can neither cross the line nor be prefixed.
    SevenBitsOnly,
    /// The sender converts line ends.
    TextMode,
}

impl Reporter<Event> {
    pub(super) fn prompt(&self, prompt: Prompt) {
        self.report(Event::Prompt(prompt));
    }

    pub(super) fn note(&self, note: Note) {
        self.report(Event::Note(note));
    }
}
