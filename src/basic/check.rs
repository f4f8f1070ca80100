//! What is wrong, or probably wrong, with a listing's lines.

use std::collections::{HashMap, HashSet};

use super::listing::Entry;
use super::token::{Kind, Token};
use super::{Diagnostic, Dialect, Listing, Severity, hidden, jumps};

pub fn all(listing: &Listing) -> Vec<Diagnostic> {
    let mut found = numbering(&listing.entries);
    let lines = listing.surviving();
    for entry in lines.values() {
        let jumps = jumps::jumps(entry, listing.dialect).into_iter();
        let missing = jumps.filter(|jump| !lines.contains_key(&jump.target));
        found.extend(missing.map(|jump| jump.leads_nowhere(Severity::Warning, entry.row)));
    }
    if let Some(dialect) = listing.dialect {
        let mut names = HashSet::new();
        for entry in &listing.entries {
            found.extend(limits(entry, dialect));
            found.extend(dropped_key(entry));
            // Once for each name.
            let hidden = hidden::keywords(entry, dialect).into_iter();
            found.extend(hidden.filter(|name| names.insert(name.message().to_owned())));
        }
    }
    let too_big = listing.assemble().and_then(|program| program.check_loadable().err());
    found.extend(too_big.map(|why| Diagnostic::new(Severity::Error, why.to_string())));
    found
}

fn numbering(entries: &[Entry]) -> Vec<Diagnostic> {
    let (mut rows, mut previous) = (HashMap::new(), 0);
    let check = |entry: &Entry| {
        let (number, before) = (entry.number, std::mem::replace(&mut previous, entry.number));
        let message = match (rows.insert(number, entry.row + 1), &entry.tokens) {
            (_, None) => format!("a number alone deletes line {number}"),
            (Some(row), _) => format!(
                "line number {number} is repeated: this replaces the one on line {row} of the text"
            ),
            _ if number < before => {
                format!("line {number} is out of order: it comes after {before}")
            }
            _ => return None,
        };
        Some(Diagnostic::new(Severity::Warning, message).at(entry.row, entry.number_columns.start))
    };
    entries.iter().filter_map(check).collect()
}

fn limits(entry: &Entry, dialect: Dialect) -> Option<Diagnostic> {
    let (number, numbers, longest) =
        (entry.number, dialect.line_numbers(), dialect.longest_typed());
    let spelt = |token: &Token| match token.kind {
        Kind::Keyword => dialect.keyword(token.byte).map_or(1, str::len),
        _ => 1,
    };
    let listed = number.to_string().len() + 1 + entry.tokens().iter().map(spelt).sum::<usize>();
    // A TVC needs no space after the number. A Commodore's `?` grows to PRINT when it is listed.
    let length = if dialect.is_tvc() { entry.keys.len() } else { listed };
    let next = entry
        .keys
        .get(entry.text_from)
        .filter(|key| key.column == entry.number_columns.end && !key.exact);
    let (severity, message) = if !numbers.contains(&number) {
        (
            Severity::Error,
            format!(
                "{dialect} refuses line number {number}: it takes {} to {}",
                numbers.start(),
                numbers.end()
            ),
        )
    } else if dialect.is_tvc() && next.is_some_and(|key| b"Ee.".contains(&key.code)) {
        (
            Severity::Error,
            format!(
                "a TVC would read what follows {number} as part of the number; put a space after it"
            ),
        )
    } else if entry.tokens().len() > dialect.longest_stored() {
        let (size, most) = (entry.tokens().len(), dialect.longest_stored());
        (
            Severity::Error,
            format!("line {number} is too long to store: {size} bytes, and {most} is the most"),
        )
    } else if length > longest {
        (
            Severity::Warning,
            format!(
                "line {number} is too long to type or edit on the machine: {length} characters, and it takes {longest}"
            ),
        )
    } else {
        return None;
    };
    Some(Diagnostic::new(severity, message).at(entry.row, entry.number_columns.start))
}

/// A Commodore drops a shifted key that is neither quoted nor the end of an abbreviation.
fn dropped_key(entry: &Entry) -> Option<Diagnostic> {
    let (tokens, keys) = (entry.tokens(), &entry.keys[entry.text_from..]);
    let (_, key) = keys.iter().enumerate().find(|&(at, key)| {
        let before = tokens[..tokens.partition_point(|token| token.column <= key.column)].last();
        let is_stored = before.is_some_and(|token| token.column == key.column);
        let ends_keyword = at > 0
            && keys[at - 1].code.is_ascii_uppercase()
            && before.is_some_and(|t| t.kind == Kind::Keyword);
        key.code >= 0x80 && !is_stored && !ends_keyword
    })?;
    Some(
        Diagnostic::new(Severity::Warning, "the ROM drops a shifted character here")
            .at(entry.row, key.column),
    )
}
