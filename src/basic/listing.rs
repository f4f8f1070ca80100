//! Text to program.

use std::collections::BTreeMap;

use super::convention::{Convention, address_of};
use super::dialect::Basic;
use super::foreign::Foreign;
use super::keys::Style;
use super::limits::{Budget, Findings};
use super::numbered_line::NumberedLine;
use super::outline::{Numbers, Outline};
use super::syntax::{Destination, Syntax};
use super::{Diagnostic, Dialect, Keywords, Line, Program, Severity, check, jumps, keys};

/// The text of a program, read as a ROM would read it, with all that there is to say about it.
#[derive(Clone, Debug)]
pub struct Listing {
    /// `None` for some other machine's BASIC, of which we know only line numbers and jumps.
    basic: Option<Basic>,
    outline: Outline,
    syntax: Syntax,
    numbered_lines: Vec<NumberedLine>,
    diagnostics: Vec<Diagnostic>,
    /// Why the text was not read to its end, and how many numbered lines were left.
    unread: Option<(Diagnostic, usize)>,
    /// The warning that it is for another machine or BASIC, and cannot run.
    foreign: Option<Diagnostic>,
}

impl Listing {
    /// Reads and checks `text`. Without `keywords`, a Commodore listing's letter case is detected.
    pub fn read(text: &str, dialect: Dialect, keywords: Option<Keywords>) -> Self {
        Self::new(text, Some(dialect), keywords)
    }

    pub(crate) fn new(text: &str, dialect: Option<Dialect>, keywords: Option<Keywords>) -> Self {
        Self::of(text, dialect.map(Dialect::basic), keywords)
    }

    pub(super) fn of(text: &str, basic: Option<Basic>, keywords: Option<Keywords>) -> Self {
        let dialect = basic.map(|basic| basic.dialect);
        let mut listing = Self {
            basic,
            outline: Outline::default(),
            syntax: Syntax::plain(dialect),
            numbered_lines: Vec::new(),
            diagnostics: Vec::new(),
            unread: None,
            foreign: None,
        };
        let mut found = Findings::default();
        let mut between_lines = Findings::default();
        // A TVC's sources have the comments, labels and directives of the same tools.
        let (layout, shown_at) = Convention::of(text);
        let mut outline = match basic.map(|b| Outline::of(text, b, layout, &mut between_lines)) {
            None => Outline::unchanged(text),
            Some(Ok(outline)) => outline,
            Some(Err(why)) => {
                listing.diagnostics.push(why.clone());
                listing.unread = Some((why, text.lines().count()));
                return listing;
            }
        };
        let (style, note) = Style::of(text, (layout, shown_at), &outline.text, basic, keywords);
        if let Some(row) = outline.first_comment.filter(|_| note.is_none()) {
            let note = Diagnostic::new(Severity::Note, "comment lines are skipped, from here on");
            between_lines.push(note.at(row, 0));
        }
        between_lines.extend(note);
        let text = &std::mem::take(&mut outline.text);
        outline.address = outline.address.or(address_of(text));
        listing.syntax = Syntax::new(basic, style, layout, &outline);
        listing.outline = outline;
        listing.read_lines(text, style, &mut found);
        let fatal = match &listing.unread {
            Some((why, _)) => Some(why.clone()),
            None => {
                check::all(&listing.numbered_lines, &listing.surviving(), dialect, &mut found);
                let program = listing.assemble();
                listing.foreign = program.as_ref().and_then(|program| listing.mismatch(program));
                let why = program.and_then(|program| program.check_fits().err());
                why.map(|why| Diagnostic::new(Severity::Error, why.to_string()))
            }
        };
        let in_lines = found.into_vec().into_iter().chain(fatal);
        listing.diagnostics = between_lines.into_vec();
        listing.diagnostics.extend(in_lines.map(|found| listing.outline.in_source(found)));
        listing.diagnostics.extend(listing.foreign.clone());
        listing.diagnostics.sort_by_key(Diagnostic::place);
        listing
    }

    fn mismatch(&self, program: &Program) -> Option<Diagnostic> {
        let foreign = Foreign::of(program)?;
        let number = u32::from(foreign.fails_at()?);
        let line = self.numbered_lines.iter().rfind(|line| line.number == number)?;
        Some(self.outline.in_source(foreign.diagnostic().at(line.row, line.number_columns.start)))
    }

    /// The one of its diagnostics which says that it cannot run, since it is for another BASIC.
    pub(super) fn foreign(&self) -> Option<&Diagnostic> {
        self.foreign.as_ref()
    }

    fn read_lines(&mut self, text: &str, style: Style, found: &mut Findings) {
        let mut budget = Budget::default();
        let (mut tidied, mut folded) = (None, None);
        let mut unnumbered: Vec<(usize, String)> = Vec::new();
        for (row, line) in text.lines().enumerate() {
            let typed = keys::read(line, self.basic, style);
            let Some(entry) = NumberedLine::new(row, &typed, self.basic) else {
                let words: String = line.chars().filter(|&c| keys::plain(c) != Some("")).collect();
                unnumbered
                    .extend((!words.trim().is_empty()).then(|| (row, words.trim().to_owned())));
                continue;
            };
            let is_title = self.numbered_lines.is_empty();
            unnumbered
                .drain(..)
                .for_each(|(row, words)| found.extend(self.skip(row, &words, is_title)));
            if let Err(why) = budget.spend(typed.keys.len(), typed.errors) {
                // Another machine's limits are unknown, so its text can still be sent.
                let severity = self.basic.map_or(Severity::Warning, |_| Severity::Error);
                let why = Diagnostic::new(severity, format!("{why}; the checks end here"));
                let is_numbered =
                    |line: &&str| line.trim_start().starts_with(|c: char| c.is_ascii_digit());
                self.unread =
                    Some((why.at(row, 0), text.lines().skip(row).filter(is_numbered).count()));
                break;
            }
            tidied = tidied.or(typed.tidied.map(|column| (row, column)));
            folded = folded.or(typed.folded.map(|column| (row, column)));
            found.extend(
                typed.problems.into_iter().map(|(column, problem)| problem.at(row, column)),
            );
            self.numbered_lines.push(entry);
        }
        for (row, words) in unnumbered {
            let is_trailer = ["ready.", "ready", "ok"].contains(&&*words.to_lowercase());
            found.extend(self.skip(
                row,
                &words,
                is_trailer || (self.numbered_lines.is_empty() && address_of(&words).is_some()),
            ));
        }
        for (place, what) in [
            (
                tidied,
                "tabs, no-break spaces, curly quotes and the like were made plain, from here on",
            ),
            (folded, "the keywords are in capitals, so small letters were taken as capitals too"),
        ] {
            found.extend(
                place.map(|(row, column)| Diagnostic::new(Severity::Note, what).at(row, column)),
            );
        }
    }

    /// What to say of a line that has no number.
    fn skip(&self, row: usize, words: &str, is_framing: bool) -> Option<Diagnostic> {
        let is_followed = |address| {
            self.outline.address == Some(address)
                && self.basic.is_some_and(|basic| basic.dialect.may_start_at(address))
        };
        if is_framing && address_of(words).is_some_and(is_followed) {
            return None;
        }
        let words: String = words.chars().take(30).filter(|c| !c.is_control()).collect();
        let diagnostic = match self.basic {
            None if is_framing => return None,
            _ if is_framing => Diagnostic::new(
                Severity::Note,
                format!("skipped `{words}`, which is no part of the program"),
            ),
            None => Diagnostic::new(Severity::Warning, format!("`{words}` has no line number")),
            _ if self.numbered_lines.is_empty() => Diagnostic::new(
                Severity::Error,
                format!("`{words}` has no line number, and neither has any other line"),
            ),
            _ => Diagnostic::new(
                Severity::Error,
                format!("`{words}` has no line number; was a long line wrapped?"),
            ),
        };
        Some(diagnostic.at(row, 0))
    }

    /// All that there is to say, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The program, unless a diagnostic is an error.
    pub fn program(&self) -> Option<Program> {
        self.assemble().filter(|_| self.diagnostics.iter().all(|d| d.severity() < Severity::Error))
    }

    /// What the ROM would hold after all the lines that it does not refuse.
    pub(crate) fn assemble(&self) -> Option<Program> {
        let basic @ Basic { dialect, .. } = self.basic?;
        let stored: Vec<_> = (self.surviving().into_iter())
            .filter(|(number, entry)| {
                dialect.line_numbers().contains(number) && entry.size() <= dialect.longest_stored()
            })
            .map(|(number, entry)| (number as u16, entry.bytes()))
            .collect();
        let lines: Vec<_> =
            stored.iter().map(|(number, bytes)| Line { number: *number, bytes }).collect();
        let address =
            self.outline.address.filter(|&at| dialect.may_start_at(at)).unwrap_or(dialect.start());
        Some(Program::of_lines(basic, address, &lines).with_autorun(self.outline.autorun))
    }

    /// The lines that no later one replaces or deletes.
    fn surviving(&self) -> BTreeMap<u32, &NumberedLine> {
        let mut lines: BTreeMap<_, _> =
            self.numbered_lines.iter().map(|entry| (entry.number, entry)).collect();
        lines.retain(|_, entry| entry.tokens.is_some());
        lines
    }

    pub(crate) fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    /// The row that a jump in `line` leads to: the first from `column` on, or else the last.
    pub(crate) fn follow(&self, line: &str, column: usize) -> Result<usize, String> {
        let jumps = self.syntax.read(line).jumps;
        match jumps.iter().find(|(columns, _)| column <= columns.end).or(jumps.last()) {
            None => Err("This line has no jump to a line number or a label.".into()),
            Some((_, Destination::Line(number))) => (self.surviving().get(number))
                .map(|line| line.row)
                .ok_or_else(|| format!("There is no line {number}.")),
            Some((_, Destination::Label(name))) => (self.outline.labels.get(name).copied())
                .ok_or_else(|| format!("There is no label `{name}`.")),
        }
    }

    /// Whether it was read to its end and leaves no line in the program.
    pub(super) fn is_empty(&self) -> bool {
        self.unread.is_none() && self.surviving().is_empty()
    }

    /// Whether labels or directives ask for the lines to be numbered on the way.
    pub(crate) fn has_labels(&self) -> bool {
        self.outline.numbers == Numbers::Asked
    }

    /// How many lines of the text have a number, or are evidently meant to get one.
    pub(crate) fn line_count(&self) -> usize {
        if self.outline.numbers == Numbers::Assumed {
            return 0;
        }
        self.numbered_lines.len() + self.unread.as_ref().map_or(0, |(_, count)| *count)
    }

    /// Each numbered line's row and the codes that type it. Fails at an escape that no key gives.
    pub(crate) fn keystrokes(&self) -> Result<Vec<(usize, Vec<u8>)>, Diagnostic> {
        let line = |entry: &NumberedLine| match entry.keys.iter().find(|key| key.exact) {
            None => Ok((entry.row, entry.keys.iter().map(|key| key.code).collect())),
            Some(key) => {
                let message = "this byte cannot be typed; send the program with --method program";
                let why = Diagnostic::new(Severity::Error, message).at(entry.row, key.column);
                Err(self.outline.in_source(why))
            }
        };
        self.numbered_lines.iter().map(line).collect()
    }

    /// `text`, which this was read from, with its lines numbered `first`, `first + step` and so on.
    /// The jumps follow. Fails if one leads nowhere, if the numbers run out, or if the text
    /// has no numbers of its own.
    pub fn renumber(&self, text: &str, first: u16, step: u16) -> Result<String, Diagnostic> {
        if self.outline.numbers != Numbers::Written {
            let message = "vonal numbers this source whenever it sends or converts it";
            return Err(Diagnostic::new(Severity::Error, message));
        }
        if self.outline.has_continued_lines() {
            let message = "a line goes on in the next row; join such rows before you renumber";
            return Err(Diagnostic::new(Severity::Error, message));
        }
        if let Some((why, _)) = &self.unread {
            return Err(why.clone());
        }
        let dialect = self.basic.map(|basic| basic.dialect);
        jumps::renumber(&self.numbered_lines, dialect, text, first.into(), step.into())
    }
}
