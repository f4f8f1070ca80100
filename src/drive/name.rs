//! Files' names as a machine's keyboard can give them.

use unicode_normalization::UnicodeNormalization;

use crate::basic::Dialect;

/// `name` as it can be typed on a keyboard without accents or an underscore.
pub fn typable(name: &str) -> String {
    let plain = deunicode::deunicode(name).to_lowercase();
    let words = plain.split(|c: char| !c.is_ascii_graphic() || "_{}\\|~`^".contains(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// `name` in small letters, without its extension if that is a program's. The extension is given
/// only if `dialect` can load such a file.
pub fn split(name: &str, dialect: Dialect) -> (String, Option<&'static str>) {
    let name = name.nfc().collect::<String>().to_lowercase();
    let stem = |extension: &str| name.strip_suffix(extension)?.strip_suffix('.');
    let is_own = |extension: &&str| ["bas", dialect.extension()].contains(extension);
    match ["bas", "cas", "prg"].into_iter().find_map(|it| Some((stem(it)?, it))) {
        Some((stem, extension)) => (stem.into(), Some(extension).filter(is_own)),
        None => (name, None),
    }
}

/// As on a Commodore's drive, `?` stands for any one character and `*` for all the rest.
pub(super) fn matches(name: &str, pattern: &str) -> bool {
    let mut name = name.chars();
    for wanted in pattern.chars() {
        if wanted == '*' {
            return true;
        } else if !name.next().is_some_and(|found| wanted == '?' || wanted == found) {
            return false;
        }
    }
    name.next().is_none()
}
