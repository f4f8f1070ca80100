//! The names of a served folder's files.

use std::ffi::OsStr;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use crate::charset::text_file::{self, Encoding};

/// How many names an error offers.
const MOST_OFFERED: usize = 8;

/// A name that is not UTF-8 comes from an old disk or archive, and is read in its code page.
pub fn readable_name(name: &OsStr) -> String {
    let read = |encoding| Some(text_file::decode(name.as_encoded_bytes(), encoding).ok()?.text);
    let known = name.to_str().map(str::to_owned).or_else(|| read(None));
    known.or_else(|| read(Some(Encoding::Latin2))).unwrap_or_else(|| name.to_string_lossy().into())
}

/// The name of the container at `path` without its extension, in small letters.
pub fn container_stem(path: &Path) -> String {
    readable_name(path.file_stem().unwrap_or_default()).nfc().collect::<String>().to_lowercase()
}

/// The first of `names`, as choices in a sentence.
pub fn offer(mut names: impl ExactSizeIterator<Item = String>) -> String {
    let first = Vec::from_iter(names.by_ref().take(MOST_OFFERED)).join(" or ");
    match names.len() {
        0 => first,
        more => format!("{first} or one of {more} more"),
    }
}
