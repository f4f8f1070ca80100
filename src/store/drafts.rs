//! The editor's unsaved work, kept on disk so that it survives whatever ends the program.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::files::{self, Existing};
use super::{Home, document};
use crate::basic::Dialect;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Draft {
    pub version: u32,
    pub name: String,
    /// The file that was being edited.
    pub path: Option<PathBuf>,
    pub dialect: Option<Dialect>,
    /// A warning that the text lacks part of the original program, such as its machine code.
    pub caution: Option<String>,
    /// What the file held when the work began. The first release did not record it.
    pub held: Option<Fingerprint>,
    /// Whether a TVC runs the program on loading it. The first release did not record it.
    pub autorun: Option<bool>,
    /// The disk image or archive that the program came from. Such work has no `path`, so that no
    /// release saves it over the container.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub container: Option<PathBuf>,
    /// The name of the encoding that the user gave for the file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    pub text: String,
    /// Stands for `path` in the draft's file if that is not UTF-8.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raw_path: Option<OsString>,
}

/// Enough of a file's contents to notice that they have changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    length: usize,
    crc: u64,
}

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        const CRC: crc::Crc<u64> = crc::Crc::<u64>::new(&crc::CRC_64_XZ);
        Self { length: bytes.len(), crc: CRC.checksum(bytes) }
    }
}

/// A draft's file, locked against other running copies of vonal until this is dropped.
#[derive(Debug)]
pub struct DraftFile {
    path: PathBuf,
    lock: Option<File>,
}

impl DraftFile {
    /// `None` if a running vonal has it.
    fn claim(path: PathBuf) -> Option<Self> {
        let name = path.with_extension("lock");
        // Reading is enough to lock a file that another user made, or one in a read-only home.
        let lock = File::create(&name).or_else(|_| File::open(&name)).ok();
        // Without a lock, a shared slot is better than none.
        let is_taken = |lock: &File| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock));
        (!lock.as_ref().is_some_and(is_taken)).then_some(Self { path, lock })
    }

    /// Whether it holds no draft, and no other vonal can come to use it too.
    fn is_free(&self) -> bool {
        let is_unlockable = self.lock.is_none() && self.path.with_extension("lock").exists();
        !is_unlockable && self.path.symlink_metadata().is_err()
    }

    fn read(&self) -> Option<Draft> {
        let mut draft: Draft = document::parse(&fs::read_to_string(&self.path).ok()?, "").ok()?;
        draft.path = draft.raw_path.take().map(PathBuf::from).or(draft.path);
        Some(draft)
    }

    pub fn write(&self, draft: &Draft) -> Result<()> {
        let style = ron::ser::PrettyConfig::new().escape_strings(false);
        let mut draft = Draft { version: document::VERSION, ..draft.clone() };
        draft.raw_path = draft.path.take_if(|path| path.to_str().is_none()).map(PathBuf::into);
        // RON cannot hold such a path, and the work matters more than where it came from.
        draft.container.take_if(|path| path.to_str().is_none());
        let text = document::options().to_string_pretty(&draft, style)?;
        // In a read-only home, work that was only looked at is kept all the same.
        let is_kept = || self.read().is_some_and(|held| held.text == draft.text);
        files::write(&self.path, text.as_bytes(), Existing::Replace)
            .or_else(|error| if is_kept() { Ok(()) } else { Err(error) })
    }

    pub fn clear(self) {
        // At worst, work that was saved is offered once more.
        let _ = fs::remove_file(&self.path);
    }
}

impl Home {
    /// The drafts that no running vonal has, newest first.
    pub fn drafts(&self) -> Vec<(DraftFile, Draft)> {
        let paths = self
            .0
            .join("drafts")
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        let mut paths: Vec<_> = paths
            .filter(|path| path.extension().is_some_and(|extension| extension == "ron"))
            .filter(|path| path.is_file())
            .collect();
        paths.sort_by_key(|path| fs::metadata(path).and_then(|metadata| metadata.modified()).ok());
        let load = |path| {
            let slot = DraftFile::claim(path)?;
            slot.read().map(|draft| (slot, draft))
        };
        paths.into_iter().rev().filter_map(load).collect()
    }

    pub fn new_draft(&self) -> Result<DraftFile> {
        let folder = self.0.join("drafts");
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let paths = (1..).map(|number| folder.join(format!("{number}.ron")));
        // Another vonal may write a draft and end just before the claim, so it is looked for again.
        let mut slots = paths.filter(|path| !path.exists()).filter_map(DraftFile::claim);
        slots.find(DraftFile::is_free).context("there is no room for a draft")
    }
}
