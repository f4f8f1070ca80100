//! The lines of a source, and the signs that they are meant to be numbered on the way.

use std::collections::{HashMap, HashSet};

use super::labels::{self, Certainty, Definition, Scan, Spelling, Target};
use super::numbering::Constraint;
use crate::basic::convention::{Convention, address_of, begins};
use crate::basic::dialect::Basic;
use crate::basic::keys;

/// A line of the source that is neither empty, a comment nor a directive.
pub struct Row<'a> {
    pub index: usize,
    pub line: &'a str,
    pub label: Option<&'a str>,
    /// The end of `line`, after its indentation and its label.
    pub code: &'a str,
    pub scan: Scan,
    pub constraint: Constraint,
}

impl Row<'_> {
    pub fn number(&self) -> Option<u32> {
        let digits = self.code.chars().map_while(|c| c.to_digit(10));
        digits.fold(None, |n, digit| {
            Some(n.unwrap_or(0_u32).saturating_mul(10).saturating_add(digit))
        })
    }

    /// The code before its comment.
    pub fn statements(&self) -> &str {
        self.scan.comment.map_or(self.code, |at| self.code[..at].trim_end())
    }

    /// The source's column of a byte of the code.
    pub fn column(&self, byte: usize) -> usize {
        self.line[..self.line.len() - self.code.len() + byte].chars().count()
    }
}

pub fn unindented(line: &str) -> &str {
    line.trim_start_matches(|c: char| c.is_whitespace() || keys::plain(c) == Some(""))
}

/// Whether `row` is petcat's header or a machine's prompt, which a listing skips.
pub fn is_frame(row: &Row<'_>) -> bool {
    address_of(row.code).is_some() || row.code.trim_end().eq_ignore_ascii_case("ready.")
}

/// What shows that a text uses labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    None,
    /// Words that are defined and jumped to, as prose may have them by chance.
    Words,
    /// The likes of `{:again}`.
    Braced,
}

/// Takes the labels off the lines that define one.
pub fn take_labels(rows: &mut [Row<'_>], basic: Basic, convention: &Convention) -> Labels {
    let mut wanted: HashMap<String, bool> = HashMap::new();
    // The names that are written in braces, and those that have a line like `again:` to themselves.
    let (mut braced, mut alone) = (HashSet::new(), HashSet::new());
    for row in &*rows {
        for (bytes, target) in &row.scan.targets {
            if let Target::Label(name, certainty) = target {
                *wanted.entry(name.clone()).or_default() |= *certainty == Certainty::Sure;
                braced.extend(row.code[bytes.clone()].starts_with('{').then(|| name.clone()));
            }
        }
        alone.extend(Definition::of(row.code).filter(is_alone).map(|one| one.name.to_lowercase()));
    }
    let mut has_braced = false;
    let (mut is_evident, has_jumps) = (false, wanted.values().any(|&is_sure| is_sure));
    for row in rows {
        let Some(definition) = Definition::of(row.code) else { continue };
        let Definition { name, spelling, rest } = definition;
        let key = name.to_lowercase();
        let (rest, is_sure) = (unindented(rest), wanted.get(&key).copied());
        // `printa:` is a statement, and `printscore:` a label.
        let is_statement = labels::after_keyword(name, basic).is_some_and(|tail| {
            tail.len() <= 2
                || (!rest.is_empty() && is_sure.is_none())
                || tail.starts_with(|c: char| c.is_ascii_digit())
                || wanted.contains_key(&tail.to_lowercase())
        });
        // Beside a label called `next`, `next:end` is still two statements.
        let is_elsewhere =
            braced.contains(&key) || (alone.contains(&key) && !is_alone(&definition));
        let is_used = is_sure.is_some_and(|is_sure| (is_sure && !is_elsewhere) || !is_statement);
        let is_label = match spelling {
            Spelling::Braced => true,
            Spelling::Colon => is_used || !is_statement,
            Spelling::Bare => is_used || begins(name, "label"),
        };
        if is_label {
            has_braced |= spelling == Spelling::Braced;
            is_evident |= is_used || (has_jumps && rest.is_empty());
            let scan = labels::scan(rest, basic, convention.comment_after_code);
            (row.label, row.code, row.scan) = (Some(name), rest, scan);
        }
    }
    match (has_braced, is_evident) {
        (true, _) => Labels::Braced,
        (false, true) => Labels::Words,
        (false, false) => Labels::None,
    }
}

fn is_alone(definition: &Definition<'_>) -> bool {
    definition.spelling == Spelling::Colon && unindented(definition.rest).is_empty()
}

fn code<'a>(rows: &'a [Row<'a>]) -> impl Iterator<Item = &'a Row<'a>> + Clone {
    rows.iter().filter(|row| !row.statements().is_empty() && !is_frame(row))
}

/// Whether enough lines without a number are statements, as those of prose are not. The others may
/// be for an extension of BASIC.
pub fn is_basic(rows: &[Row<'_>], basic: Basic, labels: Labels) -> bool {
    let bare = code(rows).filter(|row| row.number().is_none());
    let unknown = bare.clone().filter(|row| !labels::is_statement(row.code, basic)).count();
    let all = bare.count();
    match labels {
        Labels::Braced => true,
        Labels::Words => unknown * 2 <= all,
        Labels::None => unknown * 4 <= all || (unknown, all) == (1, 3),
    }
}

/// Whether the lines without a number are neither a title nor the ends of wrapped lines.
pub fn lacks_numbers(rows: &[Row<'_>]) -> bool {
    let is_bare = |row: &&Row<'_>| row.number().is_none();
    let (all, bare) = (code(rows).count(), code(rows).filter(is_bare).count());
    let title = code(rows).take_while(is_bare).count();
    title > 0 && (bare == all || (bare > title && bare * 4 > all * 3))
}
