//! Taking turns with other running copies of vonal to change a folder.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

/// A vonal that has been stopped during its turn holds up the others for no longer than this.
const LONGEST_WAIT: Duration = Duration::from_secs(10);
const RETRY_EVERY: Duration = Duration::from_millis(2);

/// The turn lasts until this is dropped. On a file system without locks, nobody waits.
#[must_use]
pub struct FolderLock {
    _file: Option<File>,
}

impl FolderLock {
    pub fn wait_for(folder: &Path) -> Self {
        let (file, deadline) = (open(folder).ok(), Instant::now() + LONGEST_WAIT);
        let is_taken = |file: &File| matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        while file.as_ref().is_some_and(is_taken) && Instant::now() < deadline {
            thread::sleep(RETRY_EVERY);
        }
        Self { _file: file }
    }
}

/// Windows cannot lock a folder itself.
fn open(folder: &Path) -> io::Result<File> {
    if cfg!(windows) { File::create(folder.join(".vonal.lock")) } else { File::open(folder) }
}
