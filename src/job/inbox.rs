//! Where the files of a batch go, and the account of them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::protocol::{self, Destination};
use crate::store::arrivals::{self, Partial};
use crate::store::files::{self, Existing};
use crate::wire::Check;

/// So that an endless batch cannot fill the disk with names.
const MOST_FILES: usize = 10_000;

/// The transfer fills it, on the link's thread, and its clones see what came.
#[derive(Clone, Debug)]
pub(super) struct Inbox {
    folder: PathBuf,
    /// The user's name for the first file. The others go beside it.
    named: Option<PathBuf>,
    /// What becomes of an older file of that name.
    existing: Existing,
    account: Arc<Mutex<Account>>,
}

#[derive(Clone, Debug)]
pub struct SavedFile {
    pub path: PathBuf,
    /// The sender's name for it, if that is another. It may hold anything.
    pub sent_as: Option<String>,
    pub size: usize,
    pub check: Check,
}

#[derive(Debug, Default)]
struct Account {
    /// The file that the user named.
    first: Option<(Vec<u8>, Check)>,
    first_partial: Option<Partial>,
    is_first_saved: bool,
    /// Each other file.
    saved: Vec<SavedFile>,
    /// The sender's name for the file that broke off.
    broken: Option<String>,
    /// What the file that is arriving may have been resumed from.
    offered: Option<Partial>,
}

impl Inbox {
    pub fn of_folder(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
            named: None,
            existing: Existing::Keep,
            account: Arc::default(),
        }
    }

    pub fn of_file(path: &Path, existing: Existing) -> Self {
        // Nothing belongs beside the likes of /dev/stdout.
        let folder = path.parent().filter(|_| files::check_regular(path).is_ok());
        Self {
            named: Some(path.into()),
            existing,
            ..Self::of_folder(folder.unwrap_or(Path::new("")))
        }
    }

    pub const fn is_folder(&self) -> bool {
        self.named.is_none()
    }

    fn account(&self) -> MutexGuard<'_, Account> {
        self.account.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Forgets an earlier run.
    pub fn clear(&self) {
        *self.account() = Account::default();
    }

    /// The file that the user named, if it is whole.
    pub fn first(&self) -> Option<(Vec<u8>, Check)> {
        self.account().first.clone()
    }

    /// The file that the user named has been written with `bytes`.
    pub fn set_first_saved(&self, bytes: &[u8]) {
        let mut account = self.account();
        account.is_first_saved = true;
        account.first_partial.iter().for_each(|partial| partial.remove_if_within(bytes));
    }

    pub fn is_first_saved(&self) -> bool {
        self.account().is_first_saved
    }

    /// The files that were saved under the sender's names.
    pub fn saved(&self) -> Vec<SavedFile> {
        self.account().saved.clone()
    }

    /// Where the next file would go if its `name` were free.
    fn path_for(&self, name: &str) -> PathBuf {
        let named = self.named.clone().filter(|_| self.account().first.is_none());
        named.unwrap_or_else(|| self.folder.join(arrivals::safe_name(name)))
    }

    pub fn set_broken(&self, name: Option<String>) {
        self.account().broken = name;
    }

    /// Where the file that broke off was to go.
    pub fn broken(&self) -> Option<PathBuf> {
        let name = self.account().broken.clone()?;
        Some(self.path_for(&name))
    }

    /// Puts `bytes` into the partial that they were resumed from, so that tries do not pile up.
    pub fn grow_partial(&self, bytes: &[u8]) -> Option<PathBuf> {
        let old = self.account().offered.take().filter(|old| bytes.starts_with(&old.bytes))?;
        files::write(&old.path, bytes, Existing::Replace).ok().map(|()| old.path)
    }
}

impl Destination for Inbox {
    fn partial(&mut self, name: &str) -> Vec<u8> {
        let latest = Partial::latest(&self.path_for(name));
        let mut account = self.account();
        let is_ours = |found: &Partial| account.saved.iter().all(|saved| saved.path != found.path);
        account.offered = latest.filter(|found| !found.bytes.is_empty() && is_ours(found));
        account.offered.as_ref().map(|partial| partial.bytes.clone()).unwrap_or_default()
    }

    fn save(&mut self, name: &str, bytes: &[u8], check: Check) -> protocol::Result<()> {
        let mut account = self.account();
        let offered = account.offered.take();
        if let Some(path) = self.named.as_ref().filter(|_| account.first.is_none()) {
            (account.first, account.first_partial) = (Some((bytes.to_vec(), check)), offered);
            drop(account);
            // Left to the end of the batch are an empty file, which must replace none, a pipe, which
            // could hold up the line, and a write that fails, for which the user may find a place.
            if !bytes.is_empty()
                && files::check_regular(path).is_ok()
                && files::write(path, bytes, self.existing).is_ok()
            {
                self.set_first_saved(bytes);
            }
            return Ok(());
        }
        let reserved = self.named.as_deref().unwrap_or(Path::new(""));
        let path = arrivals::save(&self.folder, name, reserved, bytes)
            .map_err(|why| protocol::Error::NotSaved(format!("{why:#}")))?;
        offered.inspect(|partial| partial.remove_if_within(bytes));
        let sent_as = (files::name_of(&path) != name).then(|| name.to_owned());
        account.saved.push(SavedFile { path, sent_as, size: bytes.len(), check });
        match account.saved.len() {
            ..=MOST_FILES => Ok(()),
            _ => Err(protocol::Error::TooManyFiles(MOST_FILES)),
        }
    }
}
