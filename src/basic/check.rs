//! What is wrong, or probably wrong, with a listing's lines.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::limits::Findings;
use super::numbered_line::NumberedLine;
use super::token::Token;
use super::{Diagnostic, Dialect, Severity, hidden, jumps};
use crate::line::Family;

/// `surviving` are those of `lines` that no later one replaces or deletes.
pub fn all(
    lines: &[NumberedLine],
    surviving: &BTreeMap<u32, &NumberedLine>,
    dialect: Option<Dialect>,
    found: &mut Findings,
) {
    found.extend(numbering(lines));
    for line in surviving.values() {
        let jumps = jumps::jumps(line).into_iter();
        let missing = jumps.filter(|jump| !surviving.contains_key(&jump.target));
        found.extend(missing.map(|jump| jump.leads_nowhere(Severity::Warning, line.row)));
    }
    if let Some(dialect) = dialect {
        let mut names = HashSet::new();
        for line in lines {
            found.extend(limits(line, dialect));
            found.extend(dropped_key(line));
            // Once for each name.
            let hidden = hidden::keywords(line, dialect).into_iter();
            found.extend(hidden.filter(|name| names.insert(name.message().to_owned())));
        }
    }
}

fn numbering(lines: &[NumberedLine]) -> Vec<Diagnostic> {
    let (mut rows, mut previous) = (HashMap::new(), 0);
    let check = |line: &NumberedLine| {
        let (number, before) = (line.number, std::mem::replace(&mut previous, line.number));
        let message = match (rows.insert(number, line.row + 1), &line.tokens) {
            (_, None) => format!("a number alone deletes line {number}"),
            (Some(row), _) => format!(
                "line number {number} is repeated: this replaces the one on line {row} of the text"
            ),
            _ if number < before => {
                format!("line {number} is out of order: it comes after {before}")
            }
            _ => return None,
        };
        Some(Diagnostic::new(Severity::Warning, message).at(line.row, line.number_columns.start))
    };
    lines.iter().filter_map(check).collect()
}

fn limits(line: &NumberedLine, dialect: Dialect) -> Option<Diagnostic> {
    let (number, numbers, longest) =
        (line.number, dialect.line_numbers(), dialect.spec().longest_typed);
    let spelt = |token: &Token| token.word().map_or(1, str::len);
    let listed = number.to_string().len() + 1 + line.tokens().iter().map(spelt).sum::<usize>();
    // A TVC needs no space after the number. A Commodore's `?` grows to PRINT when it is listed.
    let length = match dialect.family() {
        Family::Tvc => line.keys.len(),
        Family::Commodore => listed,
    };
    let next = line
        .keys
        .get(line.text_from)
        .filter(|key| key.column == line.number_columns.end && !key.exact);
    let (severity, message) = if !numbers.contains(&number) {
        (
            Severity::Error,
            format!(
                "{dialect} refuses line number {number}: it takes {} to {}",
                numbers.start(),
                numbers.end()
            ),
        )
    } else if dialect.family() == Family::Tvc && next.is_some_and(|key| b"Ee.".contains(&key.code))
    {
        (
            Severity::Error,
            format!(
                "a TVC would read what follows {number} as part of the number; put a space after it"
            ),
        )
    } else if line.size() > dialect.longest_stored() {
        let (size, most) = (line.size(), dialect.longest_stored());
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
    Some(Diagnostic::new(severity, message).at(line.row, line.number_columns.start))
}

/// A Commodore drops a shifted key that is neither quoted nor the end of an abbreviation.
fn dropped_key(line: &NumberedLine) -> Option<Diagnostic> {
    let (tokens, keys) = (line.tokens(), &line.keys[line.text_from..]);
    let (_, key) = keys.iter().enumerate().find(|&(at, key)| {
        let before = tokens[..tokens.partition_point(|token| token.column <= key.column)].last();
        let is_stored = before.is_some_and(|token| token.column == key.column);
        let ends_keyword = at > 0
            && keys[at - 1].code.is_ascii_uppercase()
            && before.is_some_and(|t| t.word().is_some());
        key.code >= 0x80 && !is_stored && !ends_keyword
    })?;
    Some(
        Diagnostic::new(Severity::Warning, "the ROM drops a shifted character here")
            .at(line.row, key.column),
    )
}
