//! Putting new contents in a file's place, so that all else about the file stays as it was.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, PersistError};

use super::scratch;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Whether a write waits until the disk has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flush {
    Wait,
    /// For a file that a power cut may cost.
    Skip,
}

/// Fails if `path` could be neither created nor replaced.
pub fn check(path: &Path) -> io::Result<()> {
    let path = target_of(path)?;
    match fs::metadata(&path) {
        Ok(old) if old.permissions().readonly() => Err(io::Error::other("the file is read-only")),
        Ok(_) => scratch_beside(&path).map(drop).or_else(|_| open_in_place(&path).map(drop)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => scratch_beside(&path).map(drop),
        Err(error) => Err(error),
    }
}

/// Makes a new file, and fails if the name is taken.
pub fn create(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let scratch = scratch_beside(path)?;
    fill(scratch.as_file(), bytes, Flush::Wait)?;
    Ok(take_free_name(scratch, path)?)
}

/// Renames `scratch` to `path`, unless that name is taken.
pub fn take_free_name(scratch: NamedTempFile, path: &Path) -> Result<(), PersistError> {
    match scratch.persist_noclobber(path) {
        Ok(_) => Ok(()),
        Err(failed) if failed.error.kind() == io::ErrorKind::AlreadyExists => Err(failed),
        Err(failed) => claim_and_rename(failed.file, path),
    }
}

/// For a volume that has neither hard links nor a rename that refuses to replace.
fn claim_and_rename(scratch: NamedTempFile, path: &Path) -> Result<(), PersistError> {
    if let Err(error) = File::create_new(path) {
        return Err(PersistError { error, file: scratch });
    }
    scratch.persist(path).map(drop).inspect_err(|_| _ = fs::remove_file(path))
}

/// Renames a new file over the old one if it can be made just like it, and else writes into the old.
pub fn replace(path: &Path, bytes: &[u8], flush: Flush) -> io::Result<()> {
    let path = target_of(path)?;
    let (scratch, old) = match (scratch_beside(&path), fs::metadata(&path).ok()) {
        (Err(error), Some(_)) if error.kind() == io::ErrorKind::PermissionDenied => {
            return overwrite(open_in_place(&path)?, bytes);
        }
        (scratch, old) => (scratch?, old),
    };
    let is_alike =
        old.is_none_or(|old| inherit(scratch.as_file(), &path).is_ok() && !has_other_names(&old));
    // Before writing in place too: it shows that there is room, and it survives a crash.
    fill(scratch.as_file(), bytes, flush)?;
    if !is_alike && let Ok(file) = open_in_place(&path) {
        // Under a scratch file's name, the only whole copy would be swept away after a crash.
        let spare = path.with_added_extension("rescued");
        let has_spare = take_free_name(scratch, &spare);
        let written = overwrite(file, bytes);
        if has_spare.is_ok() {
            let _ = fs::remove_file(spare);
        }
        return written;
    }
    scratch.persist(&path).map(drop).map_err(|failed| failed.error)
}

/// Gives `new` the owner, group, mode and extended attributes of `old`, or as many as it may.
pub fn inherit(new: &File, old: &Path) -> io::Result<()> {
    let metadata = fs::metadata(old)?;
    let owned = copy_owner(new, &metadata);
    #[cfg(target_os = "linux")]
    copy_attributes(new, old);
    new.set_permissions(metadata.permissions()).and(owned)
}

#[cfg(unix)]
fn copy_owner(new: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    // One at a time, since a user may change the group but not the owner.
    fchown(new, None, Some(old.gid())).and(fchown(new, Some(old.uid()), None))
}

#[cfg(not(unix))]
fn copy_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}

/// Access control lists are among them. Those that the user may not set are passed over.
#[cfg(target_os = "linux")]
fn copy_attributes(new: &File, old: &Path) {
    use rustix::fs::{XattrFlags, fsetxattr, getxattr, listxattr};
    const LONGEST: usize = 1 << 16;
    let (mut names, mut value) = (vec![0u8; LONGEST], vec![0u8; LONGEST]);
    let length = listxattr(old, &mut names[..]).unwrap_or(0);
    for name in names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
        if let Ok(length) = getxattr(old, name, &mut value[..]) {
            let _ = fsetxattr(new, name, &value[..length], XattrFlags::empty());
        }
    }
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

fn open_in_place(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).open(path)
}

/// Puts the old contents back if the new ones cannot be written.
fn overwrite(file: File, bytes: &[u8]) -> io::Result<()> {
    let (length, mut covered) = (file.metadata()?.len(), Vec::new());
    (&file).take(bytes.len() as u64).read_to_end(&mut covered)?;
    let put = |bytes, length| {
        (&file).rewind()?;
        fill(&file, bytes, Flush::Wait)?;
        file.set_len(length)
    };
    put(bytes, bytes.len() as u64).inspect_err(|_| _ = put(&covered, length))
}

pub fn fill(mut file: &File, bytes: &[u8], flush: Flush) -> io::Result<()> {
    file.write_all(bytes)?;
    if flush == Flush::Wait { file.sync_all() } else { Ok(()) }
}

/// Where the symbolic links at `path` lead, whether or not a file is there yet.
pub fn target_of(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn scratch_beside(path: &Path) -> io::Result<NamedTempFile> {
    scratch::create_in(folder_of(path))
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use super::*;

    #[test]
    fn a_replaced_file_keeps_its_owner_mode_and_links() {
        let folder = tempfile::tempdir().unwrap();
        let [file, hard, soft] = ["file", "hard", "soft"].map(|name| folder.path().join(name));
        symlink("file", &soft).unwrap();
        replace(&soft, b"through a link that led nowhere", Flush::Wait).unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        // Only root may give a file away.
        let _ = chown(&file, Some(1234), Some(5678));
        let identity = || fs::metadata(&file).map(|m| (m.uid(), m.gid(), m.mode())).unwrap();
        let before = identity();
        replace(&soft, b"the second", Flush::Wait).unwrap();
        assert_eq!((identity(), fs::read(&file).unwrap()), (before, b"the second".into()));
        fs::hard_link(&file, &hard).unwrap();
        replace(&soft, b"third", Flush::Skip).unwrap();
        assert_eq!((identity(), fs::read(&hard).unwrap()), (before, b"third".into()));
        assert!(soft.is_symlink());
        assert_eq!(folder.path().read_dir().unwrap().count(), 3);
    }

    #[test]
    fn a_plain_rename_makes_a_new_file_and_still_replaces_none() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new");
        let place = |bytes| {
            let scratch = scratch_beside(&path).unwrap();
            fill(scratch.as_file(), bytes, Flush::Wait).unwrap();
            claim_and_rename(scratch, &path)
        };
        place(b"first").unwrap();
        assert_eq!(place(b"second").unwrap_err().error.kind(), io::ErrorKind::AlreadyExists);
        assert_eq!(fs::read(&path).unwrap(), b"first");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
