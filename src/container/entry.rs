//! A file in a container, and its names.

use super::{Error, Fault};
use crate::basic::Program;
use crate::charset::{Case, is_terminal_control, petscii, same_name};
use crate::line::Family;

/// A file in a container.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Printable and unique, with the disk and folders that it lies in: `disk.dsk/GAME.CAS`.
    pub name: String,
    /// In bytes. Of a file that cannot be read, it is what the directory says.
    pub size: usize,
    /// A Commodore's file type or else the extension, in capitals: `PRG`, `SEQ`, `CAS`.
    pub kind: String,
    /// Whether it is a program or a listing, or would be if it were sound.
    pub is_program: bool,
    /// Why it may be cut short, although it can be read.
    pub warning: Option<String>,
    /// Its own name, without folders and extension.
    stem: String,
    pub(super) content: Result<Vec<u8>, Fault>,
}

impl Entry {
    /// A file with a PC's kind of name. `folder` is empty or ends in a slash.
    pub(super) fn named(
        folder: &str,
        name: &str,
        claimed: usize,
        content: Result<Vec<u8>, Fault>,
    ) -> Self {
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        Self {
            name: shown(&format!("{folder}{name}")),
            size: content.as_ref().map_or(claimed, Vec::len),
            kind: shown(extension).to_uppercase(),
            is_program: false,
            warning: None,
            stem: shown(stem),
            content,
        }
    }

    /// A Commodore's file, whose type is no part of its name.
    pub(super) fn commodore(
        name: &[u8],
        kind: &str,
        claimed: usize,
        content: Result<Vec<u8>, Fault>,
    ) -> Self {
        let name = Some(commodore_name(name)).filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| "UNNAMED".into());
        let size = content.as_ref().map_or(claimed, Vec::len);
        // A program has more than its load address. Smaller ones only decorate the directory.
        let is_program = kind == "PRG" && size > 2;
        Self {
            stem: name.clone(),
            name,
            size,
            kind: kind.into(),
            is_program,
            warning: None,
            content,
        }
    }

    /// A name that every PC's file system takes, such as `game.prg`.
    pub fn file_name(&self) -> String {
        let safe = |text: &str, most: usize| {
            let text = text.to_lowercase();
            let words = text.split(|c: char| !c.is_alphanumeric() && !"_+!".contains(c));
            let mut safe = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
            safe.truncate(safe.floor_char_boundary(most));
            safe
        };
        let (mut stem, extension) = (safe(&self.stem, 80), safe(&self.kind, 16));
        match stem.as_bytes() {
            [] => stem.push_str("unnamed"),
            // Windows keeps these for devices.
            b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'1'..=b'9']
            | [b'l', b'p', b't', b'1'..=b'9'] => stem.push('_'),
            _ => {}
        }
        if extension.is_empty() { stem } else { format!("{stem}.{extension}") }
    }

    pub(super) fn error(&self) -> Option<Error> {
        let fault = self.content.as_ref().err()?;
        Some(Error::Unreadable(self.name.clone(), fault.clone()))
    }

    /// How loosely `wanted` names this file, if it does.
    pub(super) fn distance(&self, wanted: &str) -> Option<usize> {
        let (name, loose) = (self.name.to_lowercase(), wanted.to_lowercase());
        let fits = [
            self.name == wanted,
            name == loose,
            name.ends_with(&format!("/{loose}")) || self.stem.to_lowercase() == loose,
            self.file_name() == loose,
        ];
        fits.iter().position(|&fits| fits)
    }

    /// Whether one of its names fits `pattern`, in which `*` is any text and `?` any character.
    pub(super) fn matches(&self, pattern: &str) -> bool {
        let letters = |text: &str| Vec::from_iter(text.to_lowercase().chars());
        let pattern = letters(pattern);
        [&self.stem, &self.name, &self.file_name()]
            .iter()
            .any(|name| fits(&letters(name), &pattern))
    }

    /// Whether it is called `title`, apart from letter case, spaces and signs.
    pub(super) fn is_titled(&self, title: &str) -> bool {
        self.stem.contains(char::is_alphanumeric) && same_name(&self.stem, title)
    }

    /// Whether RUN starts it, as it does not start a part that another program loads.
    pub(super) fn is_runnable(&self) -> bool {
        self.content.as_deref().is_ok_and(|bytes| is_stored_program(bytes, &self.kind))
    }
}

fn fits(name: &[char], pattern: &[char]) -> bool {
    let is_same = |text: &[char], part: &[char]| {
        text.len() == part.len() && text.iter().zip(part).all(|(c, p)| *p == '?' || c == p)
    };
    let parts = Vec::from_iter(pattern.split(|&c| c == '*'));
    let [first, middle @ .., last] = &parts[..] else { return is_same(name, pattern) };
    let Some(spare) = name.len().checked_sub(first.len() + last.len()) else { return false };
    let (start, rest) = name.split_at(first.len());
    let (between, end) = rest.split_at(spare);
    let mut middle = middle.iter().filter(|part| !part.is_empty());
    let found = middle.try_fold(between, |rest, part| {
        let at = rest.windows(part.len()).position(|text| is_same(text, part))?;
        Some(&rest[at + part.len()..])
    });
    is_same(start, first) && is_same(end, last) && found.is_some()
}

/// Whether `bytes` are a Commodore's BASIC program or a TVC's program.
pub(super) fn is_stored_program(bytes: &[u8], kind: &str) -> bool {
    // A TVC's header has a mark of only two bytes, which a picture may have by chance.
    let may_be_tvc = kind == "CAS" || matches!(bytes, [0x11 | 0x01, 0, ..] | [0, 1, ..]);
    Program::from_file(bytes, None)
        .is_ok_and(|program| may_be_tvc || program.dialect().family() == Family::Commodore)
}

/// `text` on one line, and harmless to a terminal.
pub(super) fn shown(text: &str) -> String {
    text.replace(is_terminal_control, "?")
}

/// A padded PETSCII name. One with shifted letters was written in the set that has small letters.
pub(super) fn commodore_name(padded: &[u8]) -> String {
    let name = padded.split(|&byte| matches!(byte, 0xA0 | 0)).next().unwrap_or_default();
    let is_shifted = |&byte: &u8| matches!(petscii::fold(byte), 0xC1..=0xDA);
    let case = if name.iter().any(is_shifted) { Case::Lower } else { Case::Upper };
    let name: String = name.iter().map(|&byte| petscii::glyph(byte, case).unwrap_or('?')).collect();
    name.trim().into()
}

/// The little-endian number in `bytes`, which are at most four.
pub(super) fn number(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte))
}
