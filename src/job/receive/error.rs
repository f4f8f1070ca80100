use std::path::PathBuf;

use crate::job::inbox::SavedFile;
use crate::job::{Doubt, Remark};
use crate::protocol::Method;
use crate::store::files::Existing;

/// Why a receive cannot begin, or why what arrived does not become the file.
#[derive(Debug)]
pub enum ReceiveError {
    /// The path is a folder, and the method carries no names.
    NoNames(PathBuf, Method),
    Empty,
    /// The name asks for a program.
    NoListing,
    ListingHasErrors,
    Refused(Doubt),
    /// It might have become a new file.
    OldFileStays(Doubt),
}

/// What a receive that failed has left undone. It is the context of the cause.
#[derive(Debug)]
pub enum NotReceived {
    File(PathBuf),
    Anything,
    RestOfBatch,
}

/// A batch that failed after some files had been `saved`.
#[derive(Debug)]
pub struct BrokenBatch {
    pub error: anyhow::Error,
    pub saved: Vec<SavedFile>,
}

/// A whole file that could not be written, for which the user may find another place.
#[derive(Debug)]
pub struct Unsaved {
    pub error: anyhow::Error,
    pub path: PathBuf,
    pub existing: Existing,
    pub bytes: Vec<u8>,
    pub remarks: Vec<Remark>,
}
