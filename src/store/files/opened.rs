//! Reading a program, whether it is a file of its own or inside a disk image or an archive.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::access::{read, read_regular};
use crate::container::{self, Container, Error};

const READ_ONLY: &str = "a disk image or an archive, which vonal only reads";

/// A file, or one entry of a container.
#[derive(Clone, Debug)]
pub struct Opened {
    /// What messages call it. An entry's is like `disk.d64/game.prg`, and ends in a file's name.
    pub name: String,
    pub bytes: Vec<u8>,
    /// It came out of a container, so it cannot be saved where it was found.
    pub is_inside: bool,
    /// Why the entry may be cut short, and why it was the one taken, each a whole line.
    pub remarks: Vec<String>,
}

/// The file at `path`. Of a container, that is `entry`, or else its only program or
/// the one that starts a disk.
pub fn open(path: &Path, entry: Option<&str>) -> Result<Opened> {
    Opened::program(&path.display().to_string(), read(path)?, entry)
}

impl Opened {
    /// Like [`open`], for the `bytes` of the file `name`.
    pub fn program(name: &str, bytes: Vec<u8>, entry: Option<&str>) -> Result<Self> {
        let Some(container) = container_in(name, &bytes)? else {
            if let Some(entry) = entry {
                bail!(
                    "{name} is no disk image or archive, so it has no entry {entry}; leave out --entry"
                );
            }
            return Ok(Self::whole(name, bytes));
        };
        let warning = |text: &str| format!("{name}: warning: {text}");
        // A part of the directory that is lost may have had the program that was meant.
        let mut remarks =
            Vec::from_iter(container.why_incomplete().filter(|_| entry.is_none()).map(warning));
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        let entry = match container.choose(entry) {
            Ok(entry) => entry,
            Err(Error::Several(all)) if let Some(boot_program) = container.boot_program(&stem) => {
                remarks.push(format!(
                    "{name}: note: took {} of its {} programs; --entry NAME chooses another",
                    boot_program.name,
                    all.len()
                ));
                boot_program
            }
            Err(why @ (Error::Several(_) | Error::Ambiguous(..))) => {
                bail!("{name}: {why}. Choose one with --entry NAME")
            }
            Err(why) => bail!("{name}: {why}"),
        };
        remarks.extend(entry.warning.as_deref().map(warning));
        Ok(Self {
            name: format!("{name}/{}", entry.file_name()),
            bytes: container.read(entry).map_err(|why| anyhow!("{name}: {why}"))?,
            is_inside: true,
            remarks,
        })
    }

    /// For whatever takes any bytes: a container stays whole unless `entry` is given.
    pub fn any(name: &str, bytes: Vec<u8>, entry: Option<&str>) -> Result<Self> {
        match entry {
            Some(_) => Self::program(name, bytes, entry),
            None => Ok(Self::whole(name, bytes)),
        }
    }

    fn whole(name: &str, bytes: Vec<u8>) -> Self {
        Self { name: name.to_owned(), bytes, is_inside: false, remarks: Vec::new() }
    }
}

/// The container that the file `name` is, if any. Fails for what holds programs out of reach.
pub fn container_in(name: &str, bytes: &[u8]) -> Result<Option<Container>> {
    if let Some(what) = container::unsupported_format(bytes) {
        bail!("{name} is {what}, and vonal cannot take a program out of that");
    }
    container::open(bytes).transpose().context(name.to_owned())
}

/// Warnings about the container called `name`, each a whole line.
pub fn damage(name: &str, container: &Container) -> Vec<String> {
    container.notes().iter().map(|note| format!("{name}: warning: {note}")).collect()
}

/// Whether `path` has a container's extension.
pub(in crate::store) fn is_named_as_container(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    matches!(
        extension.as_encoded_bytes(),
        b"d64" | b"d71" | b"d81" | b"t64" | b"dsk" | b"zip" | [b'p', b'0'..=b'9', b'0'..=b'9']
    )
}

/// Fails if a file written to `path` would replace a container, or go into one.
pub fn check_replaces_no_container(path: &Path) -> Result<()> {
    let Some(path) = container_at(path) else { return Ok(()) };
    bail!("{} is {READ_ONLY}; choose another name", path.display())
}

/// Fails if a program written to `path` would replace a container, go into one or pass for one.
pub fn check_no_container(path: &Path) -> Result<()> {
    let (path, is) = match container_at(path) {
        Some(container) => (container, "is"),
        None if is_named_as_container(path) => (path, "is the name of"),
        None => return Ok(()),
    };
    bail!("{} {is} {READ_ONLY}; write a .prg, a .cas or a .bas beside it", path.display())
}

/// The container that `path` is, or leads into.
fn container_at(path: &Path) -> Option<&Path> {
    path.ancestors().find(|path| {
        path.is_file() && read_regular(path).is_ok_and(|bytes| container::open(&bytes).is_some())
    })
}
