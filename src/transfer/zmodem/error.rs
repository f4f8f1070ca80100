//! Why a session fails, and what the user is told while it runs.

use crate::transfer::Failure;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the other end cancelled the transfer")]
    Cancelled,
    #[error("the other end could not read or write the file")]
    FileAccess,
    #[error("ZMODEM carries no file of 4 GB or more")]
    TooLarge,
    #[error("gave up: no block got through in {tries} tries")]
    NoProgress { tries: usize },
    #[error("gave up: the receiver did not answer the offer of a file")]
    OfferUnanswered,
    #[error("the receiver refused {}, which it may already have", .names.join(", "))]
    Refused { names: Vec<String> },
    #[error("the receiver both refused {name} and asked for it")]
    Contradiction { name: String },
    #[error("the receiver has a longer file of the name {name}")]
    LongerFile { name: String },
    #[error("the sender has no file to send")]
    NoFile,
    #[error("the sender fell silent before the end of its batch")]
    NoEndOfBatch,
    #[error("the sender began another file")]
    AnotherFile,
    #[error("the sender ended in the middle of a file")]
    NoEndOfFile,
    #[error("the sender announced {announced} bytes and ended after {received}")]
    Short { announced: usize, received: usize },
    #[error("the sender asked to run a command, which vonal never does")]
    Command,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.to_string().into()
    }
}

pub enum Note<'a> {
    StartReceive,
    StartSend,
    EndUnconfirmed,
    ReceiverHad { name: &'a str, length: usize },
    Resumed { name: &'a str, length: usize },
    NotResumed { name: &'a str },
    ShortText { name: &'a str, announced: usize, received: usize },
}

impl From<Note<'_>> for String {
    fn from(note: Note<'_>) -> Self {
        match note {
            Note::StartReceive => "Start the ZMODEM receive on the machine.".into(),
            Note::StartSend => "Start the ZMODEM send on the machine.".into(),
            Note::EndUnconfirmed => "The receiver did not confirm the end of the batch.".into(),
            Note::ReceiverHad { name, length } => {
                format!("The receiver had the first {length} bytes of {name}.")
            }
            Note::Resumed { name, length } => {
                format!(
                    "Resumed {} after the {length} bytes of an earlier try.",
                    name.escape_debug()
                )
            }
            Note::NotResumed { name } => format!(
                "The sender did not confirm an earlier part of {} as its own, so that was not used.",
                name.escape_debug()
            ),
            Note::ShortText { name, announced, received } => format!(
                "The sender announced {announced} bytes for the text {}, and ended after {received}.",
                name.escape_debug()
            ),
        }
    }
}
