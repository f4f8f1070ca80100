//! The tokeniser of Commodore's BASICs.

pub mod prg;

use super::keyword_table::{Keyword, KeywordTable};
use super::token::{Context, Key, Kind, Token};

const PRINT: u8 = 0x99;
const PI: u8 = 0xFF;
const SHIFT: u8 = 0x80;

pub fn tokenise(
    mut keys: &[Key],
    table: &'static KeywordTable,
    drops_shifted_data: bool,
) -> Vec<Token> {
    let (mut tokens, mut context) = (Vec::with_capacity(keys.len()), Context::default());
    while let Some(&key) = keys.first() {
        let is_shifted = key.code >= SHIFT && key.code != PI;
        let mut used = 1;
        if key.exact {
            tokens.push(key.stored(key.code, Kind::Literal));
        } else if context.is_literal(key.code, b':') {
            let is_dropped = is_shifted && drops_shifted_data && context.data && !context.quoted;
            tokens.extend((!is_dropped).then(|| key.stored(key.code, Kind::Literal)));
        } else if key.code == b'?'
            && let Some(print) = table.at(&[PRINT])
        {
            tokens.push(key.begins(print));
        } else if let Some((keyword, length)) = search(keys, table) {
            tokens.push(key.begins(keyword));
            context.note_keyword(keyword);
            used = length;
        } else if !is_shifted {
            tokens.push(key.stored(key.code, Kind::Code));
        }
        keys = &keys[used..];
    }
    tokens
}

/// The keyword that `keys` begin with, and how many keys it takes.
///
/// The ROM's table marks each keyword's last letter with the shift bit, and a keyword ends where a
/// key and the table differ in just that bit. That is why abbreviations work. It is also why a
/// shifted last letter runs on into the next keyword, after which the count of tokens is one short.
pub fn search(keys: &[Key], table: &'static KeywordTable) -> Option<(&'static Keyword, usize)> {
    let first = keys.first()?.code;
    if !matches!(first, b'*'..=b'/' | b'<'..=b'^') {
        return None;
    }
    let mut words = table.all().iter();
    'keyword: for keyword in table.all() {
        let mut used = 0;
        loop {
            let word = words.next()?.word.as_bytes();
            for (at, &letter) in word.iter().enumerate() {
                let letter = if at + 1 == word.len() { letter | SHIFT } else { letter };
                match keys.get(used).filter(|key| !key.exact).map(|key| key.code ^ letter) {
                    Some(0) => used += 1,
                    Some(SHIFT) => return Some((keyword, used + 1)),
                    _ => continue 'keyword,
                }
            }
        }
    }
    None
}
