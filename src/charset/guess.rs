//! Telling a machine's character set from what it sends.

use super::petscii::{self, Model};
use super::text_file::{self, Encoding};
use super::{Case, Charset, Symbol};
use crate::line::Family;

/// The set that `text` seems to be in. It is `current` unless the text speaks against that.
pub fn likely_charset(text: &[u8], current: Charset) -> Charset {
    let high: Vec<u8> = text.iter().copied().filter(|byte| !byte.is_ascii()).collect();
    let has_small = text.iter().any(u8::is_ascii_lowercase);
    let ends_with_cr = text.contains(&b'\r') && !text.contains(&b'\n');
    // PETSCII does not show its model, and the C64's is what bulletin boards mean by it.
    let model = current.model().unwrap_or(Model::C64);
    // The sample may begin and end inside a character.
    let ascii_at = |at: Option<usize>| at.unwrap_or(0);
    let inner = &text[ascii_at(text.iter().position(u8::is_ascii))
        ..ascii_at(text.iter().rposition(u8::is_ascii))];
    let name = match text_file::decode(inner, None).map(|decoded| decoded.guessed) {
        _ if high.is_empty() && has_small && current.is_native(Family::Commodore) => "ascii",
        _ if high.is_empty()
            && !has_small
            && ends_with_cr
            && !current.is_native(Family::Commodore) =>
        {
            return Charset::petscii(model, Case::Upper);
        }
        _ if high.is_empty() => return current,
        Ok(None) if !inner.is_ascii() => "utf-8",
        _ if !has_small && high.iter().all(|byte| (0xC1..=0xDA).contains(byte)) => {
            return Charset::petscii(model, Case::Lower);
        }
        _ if current.is_native(Family::Commodore) && !has_small => return current,
        _ if high.iter().all(|byte| (0x80..0xA0).contains(byte)) => return Charset::tvc(),
        Ok(Some(Encoding::Cp852)) => "cp852",
        Ok(Some(Encoding::Windows1252)) => "latin-1",
        _ => "latin-2",
    };
    name.parse().unwrap_or(current)
}

/// Whether a machine with `charset` would hardly send `byte` in a text.
pub fn is_odd(byte: u8, charset: &Charset) -> bool {
    match charset.symbol(byte) {
        _ if matches!(byte, 0x80 | 0xE0 | 0xF0 | 0xF8 | 0xFC | 0xFE | 0xFF) => true,
        // A Commodore has two codes for many glyphs, and sends only the one.
        Symbol::Char(_) if charset.is_native(Family::Commodore) => petscii::fold(byte) != byte,
        Symbol::Char(c) => ('\u{e000}'..='\u{e0ff}').contains(&c),
        symbol => symbol == Symbol::Unknown(byte) && byte != 0x1B,
    }
}
