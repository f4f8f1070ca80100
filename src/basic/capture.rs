//! What LIST sends over the line, in the machine's own codes.

use super::limits::MOST_KEYS;
use super::{Diagnostic, Dialect, Keywords, Severity, lister};
use crate::line::Family;

const READY: &[u8] = b"READY.";

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    // A Commodore sends a quoted LF as it is, so only CR ends a line, unless there is none.
    let end = if bytes.contains(&b'\r') { b'\r' } else { b'\n' };
    let lines =
        bytes.split(move |&byte| byte == end).map(|line| line.strip_prefix(b"\n").unwrap_or(line));
    lines.filter(|line| !line.is_empty())
}

pub(super) fn is_numbered(line: &[u8]) -> bool {
    line.trim_ascii_start().first().is_some_and(u8::is_ascii_digit)
}

/// Whether `bytes` are numbered lines and nothing else.
pub fn is_listing(bytes: &[u8]) -> bool {
    lines(bytes).next().is_some() && lines(bytes).all(is_numbered)
}

/// Whether `bytes` are numbered lines with codes that make sense only in PETSCII.
pub(super) fn is_petscii(bytes: &[u8]) -> bool {
    let is_abbreviation = |code: &[u8], end: usize| {
        Dialect::of_family(Family::Commodore)
            .flat_map(|one| one.basic().keywords.words())
            .map(str::as_bytes)
            .any(|word| {
                (1..word.len())
                    .any(|at| word[at] | 0x80 == code[end] && code[..end].ends_with(&word[..at]))
            })
    };
    let is_line = |line| is_numbered(line) || line == READY;
    if bytes.len() > MOST_KEYS
        || bytes.contains(&0)
        || str::from_utf8(bytes).is_ok()
        || !lines(bytes).all(is_line)
    {
        return false;
    }
    let (mut is_shown, mut has_small) = (false, false);
    for line in lines(bytes) {
        for (index, part) in line.split(|&byte| byte == b'"').enumerate() {
            if index % 2 == 1 {
                // A PC's code pages have letters and quotes at the other control codes.
                is_shown |= part.iter().any(|byte| matches!(byte, 5 | 0x11..=0x14 | 0x1C..=0x1F))
                    || (part.starts_with(&[0x93]) && !part.contains(&0x94));
                continue;
            }
            let is_text =
                |at: &usize| [&b"REM"[..], b"DATA"].iter().any(|w| part[*at..].starts_with(w));
            let code = &part[..(0..part.len()).find(is_text).unwrap_or(part.len())];
            has_small |= code.iter().any(u8::is_ascii_lowercase);
            is_shown =
                is_shown || (0..code.len()).any(|at| code[at] > 0xC0 && is_abbreviation(code, at));
            if code.len() < part.len() {
                break;
            }
        }
    }
    is_shown && !has_small
}

/// The machine whose LIST lays a listing out as `bytes` are.
pub fn sender(bytes: &[u8]) -> Option<Dialect> {
    let is_aligned = |line: &[u8]| match line {
        [number @ .., b' '] if line.len() == 5 => {
            is_numbered(number) && number.trim_ascii_start().iter().all(u8::is_ascii_digit)
        }
        _ => false,
    };
    let is_from_tvc = |line: &[u8]| line.get(..5).is_some_and(is_aligned) || line == b"ok\x0b";
    if bytes.ends_with(b"\r\n") && lines(bytes).next().is_some() && lines(bytes).all(is_from_tvc) {
        return Dialect::of_family(Family::Tvc).next();
    }
    let unquoted = |line: &[u8]| {
        line.split(|&byte| byte == b'"').step_by(2).flatten().any(u8::is_ascii_lowercase)
    };
    let begins = bytes.starts_with(b"\r\r")
        || (bytes.starts_with(b"\r") && bytes.get(1).is_some_and(u8::is_ascii_digit));
    if !begins || lines(bytes).take(1).any(|line| unquoted(line) || !is_numbered(line)) {
        return None;
    }
    let is_ready = bytes.ends_with(b"\r\nREADY.\r\n") && !bytes.ends_with(b"\r\r\nREADY.\r\n");
    Dialect::of_family(Family::Commodore).find(|one| one.spec().list_ends_statement == is_ready)
}

/// The listing in `bytes` as text, with a warning if the machine may have garbled it.
pub fn text(bytes: &[u8], dialect: Dialect, keywords: Keywords) -> (String, Option<Diagnostic>) {
    let (mut text, mut doubtful) = (String::new(), Vec::new());
    for line in lines(bytes).filter(|&line| line != READY) {
        // A TVC's editor erases to the end of each line that it prints.
        let line =
            line.strip_suffix(b"\x0b").filter(|_| dialect.family() == Family::Tvc).unwrap_or(line);
        line.iter().for_each(|&code| lister::push_code(code, dialect, keywords, &mut text));
        text.push('\n');
        let holds_keyword = |quoted: &[u8]| {
            dialect
                .basic()
                .keywords
                .words()
                .any(|word| quoted.windows(word.len()).any(|part| part == word.as_bytes()))
        };
        if dialect.spec().garbles_quotes
            && line.split(|&byte| byte == b'"').skip(1).step_by(2).any(holds_keyword)
        {
            doubtful.push(String::from_iter(
                line.iter().map(|&byte| char::from(byte)).take_while(char::is_ascii_digit),
            ));
        }
    }
    let message = format!(
        "a Plus/4 lists quoted control codes, graphics and shifted letters as keywords, so the quotes in line{} {} \
         may be wrong; --method program transfers a program exactly",
        if doubtful.len() == 1 { "" } else { "s" },
        doubtful.join(", ")
    );
    (text, (!doubtful.is_empty()).then(|| Diagnostic::new(Severity::Warning, message)))
}
