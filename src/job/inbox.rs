//! Where the files of a batch go, and the account of them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Error, anyhow};

use super::keep_partial;
use crate::charset::printable;
use crate::store::arrivals::{Partial, free_path, safe_name};
use crate::store::files::{self, Existing};
use crate::transfer::batch::Destination;
use crate::transfer::{Check, Outcome};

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

#[derive(Debug, Default)]
struct Account {
    /// The file that the user named.
    first: Option<(Vec<u8>, Check)>,
    first_partial: Option<Partial>,
    is_first_saved: bool,
    /// Each other file, and a sentence on it.
    saved: Vec<(PathBuf, String)>,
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

    /// A sentence on each file that was saved under the sender's name.
    pub fn sentences(&self) -> Vec<String> {
        self.account().saved.iter().map(|(_, sentence)| sentence.clone()).collect()
    }

    /// Where the next file would go if its `name` were free.
    fn path_for(&self, name: &str) -> PathBuf {
        let named = self.named.clone().filter(|_| self.account().first.is_none());
        named.unwrap_or_else(|| self.folder.join(safe_name(name)))
    }

    /// Keeps what came of a file that broke off. The error says `why`, and where that is.
    pub fn broken_off(&self, outcome: &Outcome, why: &str) -> Error {
        let Some(name) = &outcome.batch.arriving else {
            return match &self.named {
                _ if self.account().first.is_some() || !self.sentences().is_empty() => {
                    anyhow!("some files may be missing: {why}")
                }
                Some(path) => anyhow!("{} was not received: {why}", path.display()),
                None => anyhow!("nothing was received: {why}"),
            };
        };
        let (path, bytes) = (self.path_for(name), &outcome.data);
        let failure = format!("{} was not received: {why}", path.display());
        // A resumed file's partial grows, so that tries do not pile up.
        let offered = self.account().offered.take();
        if let Some(old) = offered.filter(|old| bytes.starts_with(&old.bytes))
            && files::write(&old.path, bytes, Existing::Replace).is_ok()
        {
            return anyhow!("{failure}. What did arrive is in {}", old.path.display());
        }
        keep_partial(&path, bytes, &failure)
    }
}

impl Destination for Inbox {
    fn partial(&self, name: &str) -> Vec<u8> {
        let latest = Partial::latest(&self.path_for(name));
        let mut account = self.account();
        let is_ours = |found: &Partial| account.saved.iter().all(|(path, _)| *path != found.path);
        account.offered = latest.filter(|found| !found.bytes.is_empty() && is_ours(found));
        account.offered.as_ref().map(|partial| partial.bytes.clone()).unwrap_or_default()
    }

    fn save(&self, name: &str, bytes: &[u8], check: Check) -> Result<(), String> {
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
        let path = free_path(&self.folder, name, self.named.as_deref().unwrap_or(Path::new("")));
        files::write_or_rescue(&path, bytes, Existing::Keep).map_err(|why| format!("{why:#}"))?;
        offered.inspect(|partial| partial.remove_if_within(bytes));
        let theirs = match files::name_of(&path) == name {
            true => String::new(),
            false => format!(" (sent as \"{:.60}\")", printable(name).replace(['\n', '\t'], " ")),
        };
        let sentence =
            format!("Received {}{theirs}: {} bytes, {check}", path.display(), bytes.len());
        account.saved.push((path, sentence));
        match account.saved.len() {
            ..=MOST_FILES => Ok(()),
            _ => Err(format!("more than {MOST_FILES} files arrived without an end")),
        }
    }
}
