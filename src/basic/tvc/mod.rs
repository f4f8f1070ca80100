//! The tokeniser of the TVC's BASICs.

pub mod cas;

use super::keyword_table::{Keyword, KeywordTable};
use super::token::{Context, Key, Kind, Token};

pub const COLON: u8 = 0xFD;

/// The code that a stored character has on the screen and on the line.
pub const fn shown(stored: u8) -> u8 {
    if stored < 0x20 { stored | 0x80 } else { stored }
}

pub fn tokenise(mut keys: &[Key], table: &'static KeywordTable) -> Vec<Token> {
    let (mut tokens, mut context) = (Vec::with_capacity(keys.len()), Context::default());
    while let Some(&key) = keys.first() {
        let mut used = 1;
        if key.exact {
            tokens.push(key.stored(key.code, Kind::Literal));
        } else if context.is_literal(key.code, b':') {
            // The codes from $80 would look like tokens, so they take the place of the controls.
            let byte = if key.code < 0xA0 { key.code & 0x7F } else { key.code };
            tokens.push(key.stored(byte, Kind::Literal));
        } else if let Some((keyword, length)) = search(keys, table) {
            tokens.push(key.begins(keyword));
            context.note_keyword(keyword);
            used = length;
        } else {
            tokens.push(key.stored(capital(key.code), Kind::Code));
        }
        keys = &keys[used..];
    }
    tokens
}

const fn capital(code: u8) -> u8 {
    match code & 0x7F {
        accented @ 0x10..=0x18 => accented - 0x10,
        other => other.to_ascii_uppercase(),
    }
}

/// The keyword that `keys` begin with, and how many keys it takes.
fn search(keys: &[Key], table: &'static KeywordTable) -> Option<(&'static Keyword, usize)> {
    let first = capital(keys.first()?.code);
    if first == b' ' || first.is_ascii_digit() {
        return None;
    }
    let is_typed = |word: &str| {
        word.len() <= keys.len()
            && word.bytes().zip(keys).all(|(letter, key)| !key.exact && capital(key.code) == letter)
    };
    let mut candidates =
        table.all().iter().filter(|one| one.word.as_bytes().first() == Some(&first));
    let typed = candidates.find(|one| is_typed(&one.word))?;
    // `=>`, `><` and `=<` are stored as `>=`, `<>` and `<=`.
    let is_alias = matches!((typed.prefix, typed.byte), (None, 0xA3 | 0xA5 | 0xA6));
    Some((if is_alias { table.at(&[typed.byte - 8])? } else { typed }, typed.word.len()))
}
