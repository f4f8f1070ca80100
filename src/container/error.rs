//! Why a container, or a file in it, is refused.

use super::Kind;

/// The most bytes that a container may unpack to.
pub const LARGEST: usize = 16 << 20;
/// The most files that are read from one container.
pub const MOST_ENTRIES: usize = 4096;

/// A refusal. Its text follows the container's name and a colon.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// Nothing of it can be read.
    #[error("this {0} cannot be read: {1}")]
    Damaged(Kind, Fault),
    /// The file of this name cannot be read.
    #[error("{0} cannot be read: {1}")]
    Unreadable(String, Fault),
    /// It has no files.
    #[error("it holds no files")]
    Empty,
    /// It has only these other files.
    #[error("it holds no program{}", listed(", only ", .0))]
    NoProgram(Vec<String>),
    /// No program lies in the part that could be read.
    #[error("no program was found in it: {0}")]
    Incomplete(String),
    /// It has these programs, and none was named.
    #[error("it holds {} programs{}", .0.len(), listed(": ", .0))]
    Several(Vec<String>),
    /// The name fits none of its files, which are these.
    #[error("it holds nothing called {}{}", .0, listed(", only ", .1))]
    NotFound(String, Vec<String>),
    /// The name fits all of these.
    #[error("{} fits several of its files{}", .0, listed(": ", .1))]
    Ambiguous(String, Vec<String>),
}

/// What is wrong with a file or a directory.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// A block leads back to an earlier one.
    #[error("its chain of blocks loops")]
    Loops,
    /// A block leads to one that the disk does not have.
    #[error("its chain of blocks leaves the disk")]
    LeavesDisk,
    /// The image records a read error in one of its blocks.
    #[error("one of its blocks was unreadable when the disk was copied")]
    BadBlock,
    /// A Commodore lists such a file with a star.
    #[error("it was never closed after writing")]
    Unclosed,
    /// The container ends too soon.
    #[error("it is cut short")]
    CutShort,
    /// The directory gives this size.
    #[error("it does not have the {0} bytes that the directory gives")]
    WrongSize(usize),
    /// It passes the limit on bytes.
    #[error("unpacking it would pass the limit of {} MB", LARGEST >> 20)]
    TooLarge,
    /// It passes the limit on files.
    #[error("it has more than {MOST_ENTRIES} files")]
    TooMany,
    /// A zip's directory gives several files the same packed bytes.
    #[error("its packed bytes overlap those of other files")]
    Overlaps,
    /// A zip in a zip.
    #[error("it is a zip within a zip, so unpack the outer one first")]
    Nested,
    /// Folders within too many folders.
    #[error("it lies within too many folders")]
    TooDeep,
    /// It is encrypted.
    #[error("it needs a password, so unpack it first")]
    Locked,
    /// It is packed by another method than Deflate.
    #[error("it is packed by a method other than Deflate, so unpack it first")]
    Method,
    /// What the unpacker found.
    #[error("it is damaged or cut short ({0})")]
    Corrupt(String),
    /// What [`unsupported_format`](super::unsupported_format) calls it.
    #[error("it is {0}, not a program")]
    Foreign(&'static str),
}

fn listed(lead: &str, names: &[String]) -> String {
    const MOST: usize = 40;
    match names.split_at_checked(MOST) {
        _ if names.is_empty() => String::new(),
        Some((first, rest @ [_, ..])) => {
            format!("{lead}{} and {} more", first.join(", "), rest.len())
        }
        _ => format!("{lead}{}", names.join(", ")),
    }
}
