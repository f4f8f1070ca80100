//! Program to text. Whatever would not tokenise back the same is written as `{=$xx}`.

use super::dialect::Basic;
use super::keys::Style;
use super::keyword_table::Keyword;
use super::numbered_line::{NumberedLine, read_line};
use super::token::Context;
use super::{Dialect, Keywords, Line, tvc};
use crate::charset::petscii::{self, Model};
use crate::charset::{self, Case, key_names};
use crate::line::Family;

/// After this many escapes a line is not text, and all of it is escaped.
const MOST_ESCAPES: usize = 64;

pub fn list(lines: &[Line<'_>], basic: Basic, address: u16, keywords: Keywords) -> String {
    let text: String =
        lines.iter().map(|line| list_line(*line, basic, keywords).0 + "\n").collect();
    if basic.dialect.family() == Family::Tvc || text.is_empty() {
        return text;
    }
    // petcat's header gives the address, and says which letter case is meant where nothing else does.
    // It also says that what looks like another tool's spelling is only text.
    let is_misread = Style::is_misread(&text, basic, keywords);
    if address != basic.dialect.start() || is_misread {
        return format!(";program =={:04x}==\n{text}", address);
    }
    text
}

/// Whether `line` needs escapes for anything but the spaces that the ROM would trim.
pub fn holds_code(line: Line<'_>, basic: Basic) -> bool {
    let (_, exact) = list_line(line, basic, Keywords::Small);
    line.bytes.iter().zip(exact).any(|(byte, exact)| exact && !matches!(byte, b' '..=b'Z'))
}

/// The keywords in `line`.
pub fn keywords_in(line: Line<'_>, basic: Basic) -> impl Iterator<Item = &'static Keyword> {
    let (mut context, mut at) = (Context::default(), 0);
    let next = move || {
        let rest = line.bytes.get(at..).filter(|rest| !rest.is_empty())?;
        let found = keyword(rest, basic, &mut context);
        at += found.map_or(1, Keyword::size);
        Some(found)
    };
    std::iter::from_fn(next).flatten()
}

/// Adds the character with `code` to `text`.
pub fn push_code(code: u8, dialect: Dialect, keywords: Keywords, text: &mut String) {
    match (dialect.model(), charset::tvc::glyph(code)) {
        (Some(model), _) => push_petscii(code, model, keywords, text),
        (None, Some(glyph)) => text.push(glyph),
        (None, None) => text.push_str(&format!("{{${code:02x}}}")),
    }
}

/// The text of `line`, and which of its bytes had to be escaped.
fn list_line(line: Line<'_>, basic: Basic, keywords: Keywords) -> (String, Vec<bool>) {
    let mut exact: Vec<bool> = line
        .bytes
        .iter()
        .map(|&byte| basic.dialect.family() == Family::Tvc && byte == 0xFF)
        .collect();
    for _ in 0..MOST_ESCAPES {
        let text = render_line(line, &exact, basic, keywords);
        let again =
            read_line(&text, basic, keywords).as_ref().map(NumberedLine::bytes).unwrap_or_default();
        if again == line.bytes {
            return (text, exact);
        }
        let same = again.iter().zip(line.bytes).take_while(|(a, b)| a == b).count();
        // If that byte is escaped already, one before it has put the tokeniser off.
        let Some(culprit) = exact.iter_mut().take(same + 1).rfind(|exact| !**exact) else { break };
        *culprit = true;
    }
    exact.fill(true);
    (render_line(line, &exact, basic, keywords), exact)
}

fn render_line(line: Line<'_>, exact: &[bool], basic: Basic, keywords: Keywords) -> String {
    let mut text = format!("{} ", line.number);
    let (dialect, mut context, mut at) = (basic.dialect, Context::default(), 0);
    while let Some(&byte) = line.bytes.get(at) {
        let end = if exact.get(at + 1) == Some(&true) { at + 1 } else { exact.len() };
        if exact[at] {
            text.push_str(&format!("{{=${byte:02x}}}"));
        } else if let Some(found) = keyword(&line.bytes[at..end], basic, &mut context) {
            found.word.bytes().for_each(|letter| push_code(letter, dialect, keywords, &mut text));
            at += found.size() - 1;
        } else {
            let code = match dialect.family() {
                Family::Tvc => tvc::shown(byte),
                Family::Commodore => byte,
            };
            push_code(code, dialect, keywords, &mut text);
        }
        at += 1;
    }
    if line.bytes.is_empty() {
        text.push_str("{=}");
    }
    text
}

/// The keyword that `bytes` begin with at this point of a line.
fn keyword(bytes: &[u8], basic: Basic, context: &mut Context) -> Option<&'static Keyword> {
    let colon = match basic.dialect.family() {
        Family::Tvc => tvc::COLON,
        Family::Commodore => b':',
    };
    if context.is_literal(*bytes.first()?, colon) {
        return None;
    }
    basic.keywords.at(bytes).inspect(|keyword| context.note_keyword(keyword))
}

/// Adds `code` to `text` as a listing in that convention writes it.
pub(super) fn push_petscii(code: u8, model: Model, keywords: Keywords, text: &mut String) {
    let is_typed = petscii::fold(code) == code && code != 0xA0;
    let glyph = match (keywords, code) {
        (Keywords::Capitals, _) => petscii::glyph(code, Case::Upper).filter(|_| is_typed),
        (_, 0x41..=0x5A | 0xC1..=0xDA) => petscii::glyph(code, Case::Lower),
        (_, 0x20..=0x5F) => Some(char::from(code)),
        (_, 0xFF) => Some('~'),
        _ => None,
    };
    if let Some(glyph) = glyph {
        return text.push(glyph);
    }
    text.extend(["{", &key_names::name(code, model), "}"]);
}
