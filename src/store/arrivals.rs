//! Files under names that a sender chose. None leaves its folder, and none replaces a file.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::files::{self, Existing, fault_in_name};
use crate::charset::printable;

/// In bytes. It leaves room for a number and for `.partial`.
const LONGEST_STEM: usize = 100;
const LONGEST_EXTENSION: usize = 12;

/// The sender's `name` as that of a plain, visible file on every system.
pub fn safe_name(name: &str) -> String {
    let last = name.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or_default();
    let last = match last.split_once(':') {
        Some((drive, rest)) if drive.len() == 1 => rest,
        _ => last,
    };
    let is_unfit = |c: char| c.is_control() || "\u{FFFD}:*?\"<>|".contains(c);
    let plain = printable(last).replace(is_unfit, "_");
    let (stem, extension) = split(plain.trim_matches(['.', ' ']));
    let stem = match stem[..stem.floor_char_boundary(LONGEST_STEM)].trim_end_matches(['.', ' ']) {
        "" => "unnamed",
        stem => stem,
    };
    // Windows sees a device in `nul .tar.gz` too, and a leading dash reads as an option.
    let first = stem.split('.').next().unwrap_or(stem).trim_end().replace(['¹', '²', '³'], "1");
    let is_special = fault_in_name(&first).is_some()
        || ["conin$", "conout$"].contains(&first.to_lowercase().as_str())
        || first.starts_with('-');
    format!("{}{stem}{extension}", if is_special { "_" } else { "" })
}

/// The stem, and the extension with its dot.
fn split(name: &str) -> (&str, &str) {
    let dot = name.rfind('.').filter(|dot| name.len() - dot <= LONGEST_EXTENSION);
    name.split_at(dot.unwrap_or(name.len()))
}

/// Writes `bytes` to the first of `a.txt`, `a-2.txt` and so on in `folder` that is neither there nor
/// `reserved`, even if another vonal wants the same name.
pub fn save(folder: &Path, name: &str, reserved: &Path, bytes: &[u8]) -> Result<PathBuf> {
    loop {
        let path = free_path(folder, name, reserved);
        match files::write(&path, bytes, Existing::Keep) {
            Ok(()) => return Ok(path),
            Err(_) if path.symlink_metadata().is_ok() => {}
            Err(_) => return files::write_or_rescue(&path, bytes, Existing::Keep).map(|()| path),
        }
    }
}

fn free_path(folder: &Path, name: &str, reserved: &Path) -> PathBuf {
    let safe = safe_name(name);
    let (stem, extension) = split(&safe);
    let numbered = (2..usize::MAX).map(|n| format!("{stem}-{n}{extension}"));
    let is_reserved =
        |name: &String| reserved.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
    let names = [safe.clone()].into_iter().chain(numbered).filter(|name| !is_reserved(name));
    let mut paths = names.map(|name| folder.join(name));
    paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

/// What a receive that broke off left beside the file.
#[derive(Clone, Debug)]
pub struct Partial {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl Partial {
    /// The last of `path`'s partials. A link is none, since it may lead out of the folder.
    pub fn latest(path: &Path) -> Option<Self> {
        let names = files::suffixed_names(path, "partial");
        let found = names.map_while(|path| Some((path.symlink_metadata().ok()?, path)));
        let (_, path) = found.filter(|(metadata, _)| metadata.is_file()).last()?;
        Some(Self { bytes: files::read_regular(&path).ok()?, path })
    }

    /// Removes it if all that it holds is the start of `saved`.
    pub fn remove_if_within(&self, saved: &[u8]) {
        if files::read_regular(&self.path).is_ok_and(|now| saved.starts_with(&now)) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_name_keeps_what_is_harmless() {
        for (theirs, ours) in [
            ("Játék 2.tar.gz", "Játék 2.tar.gz"),
            ("../../etc/passwd", "passwd"),
            (r"C:\DOS\..\A.COM", "A.COM"),
            ("B:STAT.COM", "STAT.COM"),
            ("file:stream", "file_stream"),
            ("games/", "games"),
            (".profile", "profile"),
            ("a\x1b[2J\n\u{202e}b. ", "a_[2J__b"),
            ("nul .tar.gz", "_nul .tar.gz"),
            ("COM1", "_COM1"),
            ("-rf", "_-rf"),
            ("..", "unnamed"),
            ("", "unnamed"),
        ] {
            assert_eq!(safe_name(theirs), ours);
        }
        assert_eq!(safe_name(&("é".repeat(500) + ".bas")), "é".repeat(50) + ".bas");
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn any_name_becomes_one_that_every_system_takes(
            name in r"([./\\: \x00]|con|é{40}|a|\PC){0,12}",
        ) {
            prop_assert_eq!(fault_in_name(&safe_name(&name)), None);
        }
    }
}
