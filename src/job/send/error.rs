use super::Remark;
use crate::basic::Flaw;
use crate::line::Format;
use crate::protocol::Method;

/// Why a file cannot go as asked. Each `name` is a file's.
#[derive(Debug)]
pub enum SendError {
    /// Only a program can be run or verified.
    NotAsProgram,
    DataBits {
        least: u8,
        format: Format,
    },
    ByteTooWide {
        name: String,
        at: usize,
        format: Format,
    },
    /// The errors in a listing. If `may_go_plain`, it could go unchecked as a text.
    Listing {
        errors: Vec<Remark>,
        may_go_plain: bool,
    },
    DamagedAsText {
        name: String,
        flaw: Flaw,
    },
    NoProgram {
        name: String,
    },
    NoLines {
        name: String,
    },
    /// It is for another machine or BASIC, as the check's `message` says.
    Foreign {
        name: String,
        message: String,
    },
    /// The cause is the error's source.
    Unloadable {
        name: String,
    },
    NoFile,
    OneAtATime(Method),
    /// The files of a batch have more than this many bytes.
    TooLarge(usize),
}

/// What a send that failed has left undone. It is the context of its [`Failure`](crate::job::Failure).
#[derive(Debug)]
pub enum NotSent {
    File(String),
    Batch { count: usize, arrived: Vec<String> },
}
