//! The hidden file that new contents are written to before they take a file's name.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::NamedTempFile;

const PREFIX: &str = ".vonal-";
const RANDOM_LETTERS: usize = 6;

/// A new file in `folder`. It is locked while it is open, which tells it from one that a killed
/// vonal left behind.
pub fn create_in(folder: &Path) -> io::Result<NamedTempFile> {
    sweep_once(folder);
    // Made by hand for the usual permissions, and for errors that do not name the scratch file.
    tempfile::Builder::new().prefix(PREFIX).rand_bytes(RANDOM_LETTERS).make_in(folder, |path| {
        let file = File::create_new(path)?;
        // Another vonal may have swept it before it was locked. This error asks for a new name.
        let is_swept =
            matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) || !path.exists();
        if is_swept { Err(io::ErrorKind::AlreadyExists.into()) } else { Ok(file) }
    })
}

/// Once, so that a batch of files does not read their folder again for each.
fn sweep_once(folder: &Path) {
    static SWEPT: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    if !SWEPT.lock().unwrap_or_else(PoisonError::into_inner).insert(folder.into()) {
        return;
    }
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_scratch_name)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::open(entry.path())
            && file.try_lock().is_ok()
        {
            // One that cannot be removed does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn is_scratch_name(name: &str) -> bool {
    name.strip_prefix(PREFIX).is_some_and(|rest| {
        rest.len() == RANDOM_LETTERS && rest.bytes().all(|byte| byte.is_ascii_alphanumeric())
    })
}
