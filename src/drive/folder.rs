use crate::basic::Program;

/// Where a drive's files are. Its errors are in its own words, since only it knows its files.
pub trait Folder: Send + Sync {
    /// Every program, under a name that finds it, in the order of a directory.
    fn entries(&self) -> anyhow::Result<Vec<Entry>>;

    /// The program that `name` means. Fails if it is known not to be whole, or has nothing to load.
    fn read(&self, name: &str) -> anyhow::Result<(Program, Origin)>;

    /// Saves `bytes` as `stem.extension`, and keeps any earlier file of that name.
    fn write(&self, stem: &str, extension: &str, bytes: &[u8]) -> anyhow::Result<Saved>;

    /// Saves `bytes` anywhere at all, for a folder that takes no file.
    fn rescue(&self, stem: &str, extension: &str, bytes: &[u8]) -> Option<Saved>;
}

/// The file that a program came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub name: String,
    /// Why it may not be whole, in the folder's own words.
    pub doubt: Option<String>,
}

/// A line of a directory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// In small letters.
    pub stem: String,
    pub extension: &'static str,
    pub size: u64,
}

/// Where a save went.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Saved {
    pub file: String,
    /// What the file that had that name is called now.
    pub earlier: Option<String>,
}
