//! Writing a file while its earlier version stays beside it, as `NAME.old`, `NAME.old2` and so on.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::files::{self, Existing};
use super::replace::{self, Flush};

/// What becomes of the other names of a file that is replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Links {
    /// They get the new contents, as when the user edits the file.
    Follow,
    /// They keep the old contents, so that nothing outside the file's folder can change.
    Break,
}

/// Writes `bytes` to `path`, and gives the path of the earlier version if there was one.
pub fn write_keeping_old(path: &Path, bytes: &[u8], links: Links) -> Result<Option<PathBuf>> {
    match links {
        Links::Follow => copy_and_replace(path, bytes),
        Links::Break => {
            move_and_create(path, bytes).with_context(|| format!("cannot write {}", path.display()))
        }
    }
}

fn copy_and_replace(path: &Path, bytes: &[u8]) -> Result<Option<PathBuf>> {
    let earlier = if path.is_file() { files::read_regular(path)? } else { Vec::new() };
    if earlier.is_empty() || earlier == bytes {
        return files::write(path, bytes, Existing::Replace).map(|()| None);
    }
    let copy = || {
        let (old, file) = claim_name(path)?;
        // The copy is worth having even with another owner.
        let _ = replace::inherit(&file, path);
        replace::fill(&file, &earlier, Flush::Wait).inspect_err(|_| _ = fs::remove_file(&old))?;
        io::Result::Ok(old)
    };
    let old = copy().with_context(|| format!("cannot keep the earlier {}", path.display()))?;
    files::write(path, bytes, Existing::Replace).inspect_err(|_| _ = fs::remove_file(&old))?;
    Ok(Some(old))
}

/// No step overwrites a version, so none is lost even if another vonal saves at the same moment.
fn move_and_create(path: &Path, bytes: &[u8]) -> io::Result<Option<PathBuf>> {
    let (mut scratch, mut old) = (replace::scratch_beside(path)?, None);
    if path.symlink_metadata().is_ok_and(|earlier| earlier.is_file()) {
        // The file is saved, whether or not it can have the earlier one's owner and mode.
        let _ = replace::inherit(scratch.as_file(), path);
    }
    // First, so that a full disk leaves the earlier version where it is.
    replace::fill(scratch.as_file(), bytes, Flush::Wait)?;
    loop {
        match replace::take_free_name(scratch, path) {
            Ok(()) => return Ok(old),
            Err(failed) if failed.error.kind() == ErrorKind::AlreadyExists && !is_folder(path) => {
                scratch = failed.file;
            }
            Err(failed) => return Err(failed.error),
        }
        let (name, _) = claim_name(path)?;
        match fs::rename(path, &name).inspect_err(|_| _ = fs::remove_file(&name)) {
            Ok(()) => old = Some(name),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
    }
}

fn is_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
}

/// Makes an empty file of the first free name, so that nobody else can take that name.
fn claim_name(path: &Path) -> io::Result<(PathBuf, File)> {
    loop {
        let name = files::free_name(path, "old");
        match File::create_new(&name) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            claimed => return claimed.map(|file| (name, file)),
        }
    }
}

#[test]
fn writers_that_do_not_take_turns_lose_no_version() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("game.prg");
    std::thread::scope(|scope| {
        for writer in 0..16 {
            let save = move |n: u8| write_keeping_old(path, &[writer * 3 + n], Links::Break);
            scope.spawn(move || (0..3).for_each(|n| _ = save(n).unwrap()));
        }
    });
    let files =
        folder.path().read_dir().unwrap().map(|file| fs::read(file.unwrap().path()).unwrap());
    let mut kept = Vec::from_iter(files);
    kept.sort();
    assert_eq!(kept, Vec::from_iter((0..48).map(|byte| vec![byte])));
}
