//! The tools' own ways of spelling a key.

use crate::basic::Dialect;
use crate::charset::key_names;
use crate::charset::petscii::{self, Model};

/// The words that Ahoy! prints in brackets. Any other word in brackets is text.
const BRACKETED: &str = "CLEAR HOME UP DOWN LEFT RIGHT SS INSERT DEL RVSON RVSOFF UPARROW \
    BACKARROW PI EP BLACK WHITE RED CYAN PURPLE GREEN BLUE YELLOW F1 F2 F3 F4 F5 F6 F7 F8";

/// What stands between Ahoy!'s brackets, and how many bytes of text it takes with them.
#[derive(Clone, Copy, Debug)]
pub struct Bracket {
    pub code: u8,
    pub count: u8,
    pub length: usize,
}

/// The likes of `[CLEAR]`, `[s U]`, `[3"."]` and `[3"[DOWN]"]`, if `text` begins with one.
pub fn bracket(text: &str, model: Model) -> Option<Bracket> {
    let inner = text.strip_prefix('[')?;
    let digits = inner.bytes().take(3).take_while(u8::is_ascii_digit).count();
    let Ok(count) = inner[..digits].parse() else { return bracketed_key(text, model) };
    let repeated = inner[digits..].strip_prefix('"')?;
    let key = bracketed_key(repeated, model).or_else(|| {
        let code = repeated.bytes().next().filter(|code| matches!(code, b' '..=b'_'))?;
        Some(Bracket { code, count: 1, length: 1 })
    })?;
    let is_closed = repeated[key.length..].starts_with("\"]");
    is_closed.then_some(Bracket { count, length: digits + key.length + 4, ..key })
}

fn bracketed_key(text: &str, model: Model) -> Option<Bracket> {
    let inner = text.strip_prefix('[')?;
    let name = &inner[..inner.bytes().take(12).position(|byte| byte == b']')?];
    let is_key = is_chord(name) || BRACKETED.split(' ').any(|word| word == name);
    let code = is_key.then(|| key_names::code(name, model))??;
    Some(Bracket { code, count: 1, length: name.len() + 2 })
}

/// Whether it begins like `s U` or `c *`. Ahoy! prints only the modifier small.
fn is_chord(name: &str) -> bool {
    matches!(name.as_bytes(), [b's' | b'c', b' ', key, ..] if !key.is_ascii_lowercase())
}

/// Whether `line` has brackets that no ordinary text has, as it may have `PRESS [F1]`.
pub fn has_brackets(line: &str) -> bool {
    line.match_indices('[').any(|(at, _)| {
        let (before, text) = line.split_at(at);
        bracket(text, Model::C64).is_some_and(|found| {
            let (key, after) = text.split_at(found.length);
            key.ends_with("\"]")
                || is_chord(&key[1..])
                || key.starts_with("[RVS")
                || after.starts_with(key)
                || (key == "[CLEAR]" && before.ends_with('"') && !after.starts_with(' '))
                || (key == "[HOME]" && before.ends_with('"') && after.starts_with('['))
        })
    })
}

/// The key for a character of the C64 Pro fonts, which have a page for each letter case by PETSCII
/// code and by screen code. A reversed glyph is the control key that shows so in quotes.
pub fn glyph(c: char) -> Option<u8> {
    match u32::from(c).to_be_bytes() {
        [0, 0, 0xE0 | 0xE1, code] => Some(code),
        [0, 0, 0xEE | 0xEF, screen @ ..0x80] => Some(petscii::of_screen_code(screen)),
        [0, 0, 0xEE | 0xEF, screen @ 0x80..0xA0] => Some(screen - 0x80),
        [0, 0, 0xEE | 0xEF, screen @ 0xC0..0xE0] => Some(screen - 0x40),
        _ => None,
    }
}

pub fn has_glyphs(line: &str) -> bool {
    line.chars().any(|c| glyph(c).is_some())
}

/// Whether `line` has the likes of `{166*4}`.
pub fn has_code_times_count(line: &str) -> bool {
    let names = line.split('{').skip(1).filter_map(|rest| rest.split_once('}')?.0.split_once('*'));
    names.into_iter().any(|(code, count)| code.parse::<u8>().and(count.parse::<u8>()).is_ok())
}

/// Whether `line` is the likes of `start tok64 game.prg`.
pub fn is_tok64_header(line: &str) -> bool {
    let mut words = line.trim_start_matches('\u{feff}').split_whitespace();
    let mut next_is = |known: &[&str]| {
        words.next().is_some_and(|word| known.iter().any(|one| one.eq_ignore_ascii_case(word)))
    };
    next_is(&["start"]) && next_is(&["tok64", "tok128", "tokpet", "tokx16"])
}

/// The load address that the headers of tok64 or bastext give a C64's or a Plus/4's listing.
pub fn tok64_address(text: &str) -> Option<u16> {
    let header = text.lines().position(is_tok64_header)?;
    let stated = text.lines().take(header).find_map(|line| {
        line.strip_prefix("start bastext ")?.split_whitespace().next()?.parse().ok()
    });
    let is_for_c64 = text.lines().nth(header)?.to_ascii_lowercase().contains("start tok64");
    is_for_c64.then(|| stated.unwrap_or(Dialect::C64.start()))
}
