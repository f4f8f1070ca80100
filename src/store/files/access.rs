//! Reading with a limit, and writing that never leaves half a file or destroys one unasked.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use anyhow::{Context, Result, anyhow, bail};

use crate::charset::{is_printable, text_file};
use crate::store::replace::{self, Flush};

/// The largest file that is read at all.
pub const LARGEST: usize = 16 << 20;

/// What to do when the file to write exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

impl Existing {
    /// What `--force`, or its absence, asks for.
    pub const fn forced(force: bool) -> Self {
        if force { Self::Replace } else { Self::Keep }
    }
}

/// The bytes of `path`, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let source: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        source.take(LARGEST as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let bytes = read().with_context(|| format!("cannot read {}", path.display()))?;
    if bytes.len() > LARGEST {
        bail!("{} is too large: the limit is {} MB", path.display(), LARGEST >> 20);
    }
    Ok(bytes)
}

/// Like [`read`], but never from a pipe, a device or standard input, which could wait for ever.
pub fn read_regular(path: &Path) -> Result<Vec<u8>> {
    check_regular(path)?;
    read(if path == Path::new("-") { Path::new("./-") } else { path })
}

/// Fails if `path` is a pipe, a device or a socket.
pub fn check_regular(path: &Path) -> Result<()> {
    if is_device_or_pipe(path) {
        bail!("{} is not a regular file, but a pipe or a device", path.display());
    }
    Ok(())
}

/// Like [`read_text`], but only from a regular file.
pub(in crate::store) fn read_config(path: &Path) -> Result<String> {
    check_regular(path).and_then(|()| read_text(path))
}

/// The text of `path`, in whatever encoding it shows.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read(path)?;
    text_file::check_size(&bytes).with_context(|| path.display().to_string())?;
    match text_file::decode(&bytes, None) {
        Ok(decoded) => Ok(decoded.text),
        Err(at) => bail!(
            "{}:{}:{}: not readable text; save it as UTF-8",
            path.display(),
            at.line,
            at.column
        ),
    }
}

/// Fails now if [`write()`] would, so that nobody waits through a transfer to learn it.
pub fn check_writable(path: &Path, existing: Existing) -> Result<()> {
    if path.is_dir() {
        bail!("{} is a folder; give the name of a file", path.display());
    } else if existing == Existing::Keep && path.symlink_metadata().is_ok() {
        bail!("{} exists already; choose another name, or replace it with --force", path.display());
    } else if !is_device_or_pipe(path) {
        replace::check(path).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Whether `path` is a folder, or ends in a separator as only a folder's name can.
pub fn names_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

/// Makes `folder` if need be, and fails now if no file can be made in it.
pub fn prepare_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)
        .and_then(|()| replace::check(&free_name(&folder.join("vonal"), "new")))
        .with_context(|| format!("cannot write in {}", folder.display()))
}

/// Writes all of `bytes` to `path`, or leaves it as it was.
pub fn write(path: &Path, bytes: &[u8], existing: Existing) -> Result<()> {
    check_writable(path, existing)?;
    let write = || {
        if is_device_or_pipe(path) {
            let mut device = File::options().write(true).open(path)?;
            if device.is_terminal() && !is_printable(bytes) {
                return Err(io::Error::other("it is a terminal, and this is not plain text"));
            }
            return device.write_all(bytes);
        }
        match existing {
            Existing::Keep => replace::create(path, bytes),
            Existing::Replace => replace::replace(path, bytes, Flush::Wait),
        }
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a file of vonal's own, making its folder if need be.
pub(in crate::store) fn write_config(path: &Path, text: &str, existing: Existing) -> Result<()> {
    prepare_config(path).and_then(|()| write(path, text.as_bytes(), existing))
}

/// Like [`write_config`] without waiting for the disk, for what vonal can do without.
pub(in crate::store) fn write_cache(path: &Path, text: &str) -> Result<()> {
    prepare_config(path).and_then(|()| check_writable(path, Existing::Replace))?;
    replace::replace(path, text.as_bytes(), Flush::Skip)
        .with_context(|| format!("cannot write {}", path.display()))
}

pub(in crate::store) fn prepare_config(path: &Path) -> Result<()> {
    check_regular(path)?;
    let folder = replace::folder_of(path);
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))
}

/// `path` with `.suffix` added, and a number after that if the name is taken.
pub fn free_name(path: &Path, suffix: &str) -> PathBuf {
    suffixed_names(path, suffix).find(|name| name.symlink_metadata().is_err()).unwrap_or_default()
}

/// The names that [`free_name`] tries, in order.
pub(in crate::store) fn suffixed_names(path: &Path, suffix: &str) -> impl Iterator<Item = PathBuf> {
    let name = name_of(path);
    // Most file systems allow a name 255 bytes, and the suffix has to fit in them too.
    let path = match path.file_name().map_or(0, |name| name.len()) + suffix.len() {
        ..250 => path.to_owned(),
        _ => path.with_file_name(&name[..name.floor_char_boundary(200)]),
    };
    (1..).map(move |n| match n {
        1 => path.with_added_extension(suffix),
        n => path.with_added_extension(format!("{suffix}{n}")),
    })
}

/// Writes `bytes` to a new file with a [`free_name`], even if another vonal wants the same name.
pub fn write_beside(path: &Path, suffix: &str, bytes: &[u8]) -> Result<PathBuf> {
    loop {
        let name = free_name(path, suffix);
        match write(&name, bytes, Existing::Keep) {
            Err(_) if name.symlink_metadata().is_ok() => {}
            written => return written.map(|()| name),
        }
    }
}

/// Writes `bytes` to a new file like `path` wherever there is room, after `path` itself has failed.
/// Bytes that have been rescued already are not written twice.
pub fn rescue(path: &Path, bytes: &[u8]) -> Option<PathBuf> {
    let name = path.file_name().unwrap_or("received".as_ref());
    let folders = [std::env::current_dir().ok(), Some(std::env::temp_dir()), std::env::home_dir()];
    folders.into_iter().flatten().map(|folder| folder.join(name)).find_map(|path| {
        let mut earlier = suffixed_names(&path, "rescued").take_while(|name| name.is_file());
        let same = earlier.find(|name| read(name).is_ok_and(|held| held == bytes));
        same.or_else(|| write_beside(&path, "rescued", bytes).ok())
    })
}

/// Like [`write()`], but on failure it saves `bytes` elsewhere, and the error says where.
pub fn write_or_rescue(path: &Path, bytes: &[u8], existing: Existing) -> Result<()> {
    write(path, bytes, existing).map_err(|error| match rescue(path, bytes) {
        Some(path) => anyhow!("{error:#}. What was received is safe in {}", path.display()),
        None => error,
    })
}

/// Why `name` is not the name of a file within one folder on every system, if it is not.
pub fn fault_in_name(name: &str) -> Option<&'static str> {
    let stem = name.split('.').next().unwrap_or(name).to_ascii_uppercase();
    let is_device = matches!(stem.as_bytes(), b"CON" | b"PRN" | b"AUX" | b"NUL")
        || matches!(
            stem.as_bytes(),
            [b'C', b'O', b'M', b'1'..=b'9'] | [b'L', b'P', b'T', b'1'..=b'9']
        );
    Some(match name {
        "" => "it is empty",
        _ if name.len() > 120 => "it is too long",
        _ if name.contains(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c)) => {
            r#"it may not contain / \ : * ? " < > | or a control character"#
        }
        _ if name.trim_matches(['.', ' ']) != name => {
            "it may not begin or end with a dot or a space"
        }
        _ if is_device => "Windows keeps it for a device",
        _ => return None,
    })
}

/// Such a path is written to directly, and never replaced.
fn is_device_or_pipe(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// When `path` was last changed, in seconds since 1970.
pub fn modified(path: &Path) -> Option<u64> {
    Some(path.metadata().ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_secs())
}

/// Whether `a` and `b` lead to one file, however they are spelt and whether or not it exists yet.
pub fn is_same(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(a), Ok(b)) = (a.metadata(), b.metadata()) {
        use std::os::unix::fs::MetadataExt;
        return (a.dev(), a.ino()) == (b.dev(), b.ino());
    }
    let resolved = |path: &Path| {
        let path = replace::target_of(path).ok()?;
        let to_be = || Some(replace::folder_of(&path).canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(to_be)
    };
    a == b || resolved(a).is_some_and(|a| Some(a) == resolved(b))
}

/// The last part of `path`.
pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

#[cfg(unix)]
#[test]
fn the_longest_name_still_has_a_free_name_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let beside = free_name(&folder.path().join("é".repeat(127)), "partial");
    write(&beside, b"half", Existing::Keep).unwrap();
    assert_eq!(beside.extension(), Some("partial".as_ref()));
}
