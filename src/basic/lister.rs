//! Program to text. Whatever would not tokenise back the same is written as `{=$xx}`.

use super::commodore::names;
use super::listing::{self, Entry};
use super::token::Context;
use super::{Dialect, Keywords, Line, Listing, Program, tvc};
use crate::charset;

/// After this many escapes a line is not text, and all of it is escaped.
const MOST_ESCAPES: usize = 64;

pub fn list(program: &Program, keywords: Keywords) -> String {
    let dialect = program.dialect();
    let text: String = program
        .lines()
        .iter()
        .map(|line| spell_exactly(*line, dialect, keywords).0 + "\n")
        .collect();
    if dialect.is_tvc() || text.is_empty() {
        return text;
    }
    // petcat's header gives the address, and says which letter case is meant where nothing else does.
    let is_misread =
        keywords == Keywords::Small && Listing::keywords_of(&text) != Ok(Keywords::Small);
    if program.address() != dialect.start() || is_misread {
        return format!(";program =={:04x}==\n{text}", program.address());
    }
    text
}

/// Whether `line` needs escapes for anything but the spaces that the ROM would trim.
pub fn holds_code(line: Line<'_>, dialect: Dialect) -> bool {
    let (_, exact) = spell_exactly(line, dialect, Keywords::Small);
    line.bytes.iter().zip(exact).any(|(byte, exact)| exact && !matches!(byte, b' '..=b'Z'))
}

pub fn keyword_tokens(line: Line<'_>, dialect: Dialect) -> impl Iterator<Item = u8> {
    let mut context = Context::default();
    line.bytes.iter().copied().filter(move |&byte| keyword(byte, dialect, &mut context).is_some())
}

/// Adds the character with `code` to `text`.
pub fn spell_code(code: u8, dialect: Dialect, keywords: Keywords, text: &mut String) {
    match (dialect.model(), charset::tvc::glyph(code)) {
        (Some(model), _) => names::spell(code, model, keywords, text),
        (None, Some(glyph)) => text.push(glyph),
        (None, None) => text.push_str(&format!("{{${code:02x}}}")),
    }
}

/// The text of `line`, and which of its bytes had to be escaped.
fn spell_exactly(line: Line<'_>, dialect: Dialect, keywords: Keywords) -> (String, Vec<bool>) {
    let mut exact: Vec<bool> =
        line.bytes.iter().map(|&byte| dialect.is_tvc() && byte == 0xFF).collect();
    for _ in 0..MOST_ESCAPES {
        let text = spell(line, &exact, dialect, keywords);
        let again = listing::read_line(&text, dialect, keywords)
            .as_ref()
            .map(Entry::bytes)
            .unwrap_or_default();
        if again == line.bytes {
            return (text, exact);
        }
        let same = again.iter().zip(line.bytes).take_while(|(a, b)| a == b).count();
        // If that byte is escaped already, one before it has put the tokeniser off.
        let Some(culprit) = exact.iter_mut().take(same + 1).rfind(|exact| !**exact) else { break };
        *culprit = true;
    }
    exact.fill(true);
    (spell(line, &exact, dialect, keywords), exact)
}

fn spell(line: Line<'_>, exact: &[bool], dialect: Dialect, keywords: Keywords) -> String {
    let mut text = format!("{} ", line.number);
    let mut context = Context::default();
    for (&byte, &exact) in line.bytes.iter().zip(exact) {
        if exact {
            text.push_str(&format!("{{=${byte:02x}}}"));
        } else if let Some(word) = keyword(byte, dialect, &mut context) {
            word.bytes().for_each(|letter| spell_code(letter, dialect, keywords, &mut text));
        } else {
            spell_code(
                if dialect.is_tvc() { tvc::shown(byte) } else { byte },
                dialect,
                keywords,
                &mut text,
            );
        }
    }
    if line.bytes.is_empty() {
        text.push_str("{=}");
    }
    text
}

/// The keyword that `byte` is at this point of a line.
fn keyword(byte: u8, dialect: Dialect, context: &mut Context) -> Option<&'static str> {
    if context.is_literal(byte, if dialect.is_tvc() { tvc::COLON } else { b':' }) {
        return None;
    }
    dialect.keyword(byte).inspect(|word| context.note_keyword(Some(word)))
}
