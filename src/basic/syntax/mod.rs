//! One line of a source as the tokeniser takes it, for an editor to colour and to follow.

mod completion;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::ops::Range;

pub use self::completion::Completions;
use super::convention::{Convention, PLAIN};
use super::dialect::Basic;
use super::directives::{AUTORUN, Directive};
use super::keys::Style;
use super::numbered_line::NumberedLine;
use super::outline::labels::{self, Certainty, Definition, Target};
use super::outline::{Numbers, Outline, unindented};
use super::token::Kind;
use super::{Dialect, Keywords, jumps, keys};

/// No line that a ROM stores is spelt with more characters, and this bounds the time for one.
const MOST_COLUMNS: usize = 4000;

/// Stands in for the number of a line that gets one on the way. The colon ends it.
const STAND_IN: &str = "1:";

/// What a character of a line belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A name, a number or a sign.
    Plain,
    /// A line's number or label, where it is defined or jumped to.
    LineNumber,
    Keyword,
    /// In quotes or in DATA.
    Text,
    /// A remark, or a comment or directive that is no part of the program.
    Remark,
    Escape,
}

#[derive(Debug)]
pub enum Destination {
    Line(u32),
    /// In small letters.
    Label(String),
}

/// What was found in a line. Columns count characters.
#[derive(Debug)]
pub struct Reading {
    /// One for each column.
    pub parts: Vec<Part>,
    /// From left to right.
    pub jumps: Vec<(Range<usize>, Destination)>,
}

impl Reading {
    fn mark(&mut self, columns: Range<usize>, part: Part) {
        self.parts.iter_mut().take(columns.end).skip(columns.start).for_each(|old| *old = part);
    }
}

/// What only a whole source can tell of how to read any one of its lines.
#[derive(Clone, Debug)]
pub struct Syntax {
    basic: Option<Basic>,
    style: Style,
    /// Whose comments and directives it has.
    layout: &'static Convention,
    numbers: Numbers,
    labels: HashSet<String>,
}

impl Syntax {
    /// For a listing as vonal writes it.
    pub fn plain(dialect: Option<Dialect>) -> Self {
        Self::new(
            dialect.map(Dialect::basic),
            Style::plain(Keywords::Small),
            &PLAIN,
            &Outline::default(),
        )
    }

    pub(super) fn new(
        basic: Option<Basic>,
        style: Style,
        layout: &'static Convention,
        outline: &Outline,
    ) -> Self {
        let labels = outline.labels.keys().cloned().collect();
        Self { basic, style, layout, numbers: outline.numbers, labels }
    }

    pub fn read(&self, line: &str) -> Reading {
        let line = line.char_indices().nth(MOST_COLUMNS).map_or(line, |(end, _)| &line[..end]);
        let width = line.chars().count();
        let mut reading = Reading { parts: vec![Part::Plain; width], jumps: Vec::new() };
        let column_of = |end: &str| width - end.chars().count();
        let mut code = unindented(line);
        if self.basic.is_some() && self.is_comment_or_directive(code) {
            reading.mark(0..width, Part::Remark);
            return reading;
        }
        if let Some(label) = Definition::of(code)
            && self.labels.contains(&label.name.to_lowercase())
        {
            reading.mark(column_of(code)..column_of(label.rest), Part::LineNumber);
            code = unindented(label.rest);
        }
        // The scan is slow beside the rest, and most listings have nothing for it to find.
        let is_scanned =
            self.numbers != Numbers::Written || self.layout.comment_after_code.is_some();
        let scan = self.basic.filter(|_| is_scanned).map_or_else(Default::default, |basic| {
            labels::scan(code, basic, self.layout.comment_after_code)
        });
        let (statements, comment) = code.split_at(scan.comment.unwrap_or(code.len()));
        self.read_statements(statements, column_of(code), &mut reading);
        reading.mark(column_of(comment)..width, Part::Remark);
        for (bytes, target) in scan.targets {
            if let Target::Label(name, certainty) = target
                && self.numbers != Numbers::Written
                && (certainty == Certainty::Sure || self.labels.contains(&name))
            {
                let columns = column_of(&code[bytes.start..])..column_of(&code[bytes.end..]);
                reading.jumps.push((columns, Destination::Label(name)));
            }
        }
        reading.jumps.sort_by_key(|(columns, _)| columns.start);
        for columns in Vec::from_iter(reading.jumps.iter().map(|(columns, _)| columns.clone())) {
            reading.mark(columns, Part::LineNumber);
        }
        reading
    }

    /// Whether `code` is for the reader or a tool, and not for the machine.
    fn is_comment_or_directive(&self, code: &str) -> bool {
        self.layout.is_comment(code)
            || Directive::of(code, self.layout).is_some()
            || code.trim_end().eq_ignore_ascii_case(AUTORUN)
    }

    /// Tokenises `code`, which begins at the column `first` of its line.
    fn read_statements(&self, code: &str, first: usize, reading: &mut Reading) {
        let is_bare = !code.starts_with(|c: char| c.is_ascii_digit());
        let prefix = if is_bare && self.numbers != Numbers::Written { STAND_IN } else { "" };
        let text = [prefix, code].concat();
        let typed = keys::read(&text, self.basic, self.style);
        let Some(line) = NumberedLine::new(0, &typed, self.basic) else { return };
        let in_line = |columns: Range<usize>| {
            let place = |column: usize| first + column.saturating_sub(prefix.len());
            place(columns.start)..place(columns.end)
        };
        reading.mark(in_line(line.number_columns.clone()), Part::LineNumber);
        let ends = line.tokens().iter().skip(1).map(|next| next.column);
        let mut is_remark = false;
        for (token, end) in line.tokens().iter().zip(ends.chain([text.chars().count()])) {
            let part = match token.kind {
                Kind::Code => Part::Plain,
                Kind::Literal if is_remark => Part::Remark,
                Kind::Literal => Part::Text,
                Kind::Keyword(keyword) => {
                    is_remark = keyword.begins_remark();
                    // The keywords of an unknown BASIC would be a guess.
                    let is_word =
                        self.basic.is_some() && keyword.word.starts_with(char::is_alphabetic);
                    match keyword.word.as_str() {
                        "!" => Part::Remark,
                        _ if is_word => Part::Keyword,
                        _ => Part::Plain,
                    }
                }
            };
            // Keys that the ROM drops may lie between a keyword and the next token.
            let length = token.word().filter(|_| part == Part::Keyword).map_or(end, str::len);
            reading.mark(in_line(token.column..end.min(token.column + length)), part);
        }
        for columns in typed.escapes {
            reading.mark(in_line(columns), Part::Escape);
        }
        let jumps = jumps::jumps(&line).into_iter();
        reading
            .jumps
            .extend(jumps.map(|jump| (in_line(jump.columns), Destination::Line(jump.target))));
    }
}
