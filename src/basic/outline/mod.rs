//! A source without what is no part of its program, and with a number on each line that is.

mod frame;
pub mod labels;
mod numbering;
mod rows;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use self::frame::Frame;
use self::labels::{Certainty, Target};
use self::numbering::Constraint;
pub use self::rows::unindented;
use self::rows::{Labels, Row, is_basic, is_frame, lacks_numbers, take_labels};
use crate::basic::convention::{Convention, Meaning, address_of};
use crate::basic::dialect::Basic;
use crate::basic::directives::{self, AUTORUN, Directive};
use crate::basic::limits::Findings;
use crate::basic::{Diagnostic, Dialect, Severity};

/// Where a source's line numbers come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbers {
    #[default]
    Written,
    /// Made on the way, as the source's labels or directives ask.
    Asked,
    /// Made on the way for bare statements, which may also be meant as direct commands.
    Assumed,
}

/// A plain listing that has each line of the source in the same row.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub text: String,
    pub numbers: Numbers,
    pub address: Option<u16>,
    pub autorun: bool,
    /// The row of the first comment line.
    pub first_comment: Option<usize>,
    /// The row that defines each label, by its name in small letters.
    pub labels: HashMap<String, usize>,
    /// By row: each column from which the source's text goes on, and its column there.
    anchors: HashMap<usize, Vec<(usize, usize)>>,
    /// By row: the later rows that were joined to it.
    continuations: HashMap<usize, Vec<Continuation>>,
}

/// From the column `from` on, a line has the source's `row` without its `indent`.
#[derive(Clone, Copy, Debug)]
struct Continuation {
    from: usize,
    row: usize,
    indent: usize,
}

impl Outline {
    /// For a BASIC that is unknown, and may have comments and labels of its own.
    pub fn unchanged(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    /// Fails if the source has a directive without which the rest cannot be understood.
    pub fn of(
        text: &str,
        basic: Basic,
        convention: &Convention,
        found: &mut Findings,
    ) -> Result<Self, Diagnostic> {
        let mut outline = Self::default();
        let mut rows = outline.rows(text, basic, convention, found)?;
        let is_bare = |row: &Row<'_>| row.number().is_none();
        let is_continued = |row: &Row<'_>| convention.continued(row.line).is_some();
        if outline.numbers == Numbers::Asked
            || (rows.iter().any(is_bare) && !rows.iter().any(is_continued))
        {
            let labels = take_labels(&mut rows, basic, convention);
            let is_basic = || is_basic(&rows, basic, labels);
            outline.numbers = match outline.numbers {
                Numbers::Written if labels != Labels::None && is_basic() => Numbers::Asked,
                Numbers::Written if lacks_numbers(&rows) && is_basic() => Numbers::Assumed,
                numbers => numbers,
            };
        }
        let mut lines = vec![String::new(); rows.last().map_or(0, |row| row.index + 1)];
        if outline.numbers == Numbers::Written {
            for row in &rows {
                let comment = row.code.len() - row.statements().len();
                row.line[..row.line.len() - comment].clone_into(&mut lines[row.index]);
            }
            outline.join(&mut lines, convention);
        } else {
            outline.number(&rows, basic, &mut lines, found)?;
        }
        outline.text = lines.join("\n");
        Ok(outline)
    }

    /// Moves each row that continues a line to the end of that line.
    fn join(&mut self, lines: &mut [String], convention: &Convention) {
        let (mut first, mut width) = (0, 0);
        for row in 1..lines.len() {
            let Some(kept) = convention.continued(&lines[first]).map(str::len) else {
                (first, width) = (row, 0);
                continue;
            };
            lines[first].truncate(kept);
            if width == 0 {
                width = lines[first].chars().count();
            }
            let next = std::mem::take(&mut lines[row]);
            let rest = unindented(&next);
            let indent = next.chars().count() - rest.chars().count();
            self.continuations.entry(first).or_default().push(Continuation {
                from: width,
                row,
                indent,
            });
            width += convention.continued(rest).unwrap_or(rest).chars().count();
            lines[first].push_str(rest);
        }
    }

    /// Whether a line of the program takes several rows of the source.
    pub fn has_continued_lines(&self) -> bool {
        !self.continuations.is_empty()
    }

    /// Passes over the comments and follows the directives.
    fn rows<'a>(
        &mut self,
        text: &'a str,
        basic: Basic,
        convention: &Convention,
        found: &mut Findings,
    ) -> Result<Vec<Row<'a>>, Diagnostic> {
        let (mut rows, mut unsupported, mut constraint) =
            (Vec::new(), Vec::new(), Constraint::default());
        let mut frame = Frame::of(convention);
        for (index, line) in text.lines().enumerate() {
            let code = unindented(line);
            let continues = rows.last().is_some_and(|row: &Row<'_>| {
                row.index + 1 == index && convention.continued(row.line).is_some()
            });
            if basic.dialect.model().is_none() && code.trim_end().eq_ignore_ascii_case(AUTORUN) {
                self.autorun = true;
            } else if let Some(directive) = Directive::of(code, convention) {
                frame.follow(directive.meaning).map_err(|why| why.at(index, 0))?;
                let remark = self.follow(&directive, basic.dialect, &mut constraint).err();
                found.extend(remark.map(|remark| remark.at(index, 0)));
                if directive.meaning == Meaning::Unsupported {
                    unsupported.push((index, directive));
                }
            } else if !frame.is_inside() {
                found.extend(frame.skip(code).map(|remark| remark.at(index, 0)));
            } else if !continues && convention.is_comment(code) && address_of(code).is_none() {
                self.first_comment.get_or_insert(index);
            } else if !code.is_empty() {
                let scan = labels::scan(code, basic, convention.comment_after_code);
                rows.push(Row { index, line, label: None, code, scan, constraint });
                constraint = Constraint { step: constraint.step, ..Constraint::default() };
            }
        }
        directives::refusal(&unsupported, convention.name).map_or(Ok(rows), Err)
    }

    fn follow(
        &mut self,
        directive: &Directive<'_>,
        dialect: Dialect,
        constraint: &mut Constraint,
    ) -> Result<(), Diagnostic> {
        match directive.meaning {
            Meaning::Renumber => {}
            Meaning::Number => constraint.fixed = Some(directive.number(0)?.into()),
            Meaning::Step => constraint.step = Some(directive.number(1)?.into()),
            Meaning::Round => constraint.multiple_of = Some(directive.number(1)?.into()),
            Meaning::Address => return self.load_at(directive.number(0)?, dialect),
            Meaning::Header => {
                let placed = directive.number(0).map_or(Ok(()), |at| self.load_at(at, dialect));
                return directive.foreign_basic(dialect).map_or(placed, Err);
            }
            Meaning::Start(Some(basic)) => return Err(directives::written_in(basic, dialect)),
            Meaning::Start(None) | Meaning::Stop | Meaning::Harmless | Meaning::Unsupported => {
                return Ok(());
            }
        }
        self.numbers = Numbers::Asked;
        Ok(())
    }

    fn load_at(&mut self, address: u16, dialect: Dialect) -> Result<(), Diagnostic> {
        if dialect.may_start_at(address) {
            self.address = Some(address);
            return Ok(());
        }
        let start = dialect.start();
        let message = format!(
            "{dialect} does not start at ${address:04X}; the program is put at ${start:04X}"
        );
        Err(Diagnostic::new(Severity::Warning, message))
    }

    /// Writes `rows` into `lines`, with numbers before them and in place of their labels.
    fn number(
        &mut self,
        rows: &[Row<'_>],
        basic: Basic,
        lines: &mut [String],
        found: &mut Findings,
    ) -> Result<(), Diagnostic> {
        let Places { code, constraints, labels } = Places::of(rows, found);
        self.labels = labels.iter().map(|(name, &(row, _))| (name.clone(), row)).collect();
        let numbers =
            numbering::assign(&constraints, &basic.dialect.line_numbers()).map_err(|at| {
                let message = "there are too few free line numbers for the lines from here on";
                Diagnostic::new(Severity::Error, message).at(code[at].index, 0)
            })?;
        let made =
            constraints.iter().zip(&numbers).filter(|(constraint, _)| constraint.fixed.is_none());
        let made: HashSet<u32> = made.map(|(_, &number)| number).collect();
        for (row, number) in code.iter().zip(&numbers) {
            let mut say = |severity, byte, message: String| {
                found.push(Diagnostic::new(severity, message).at(row.index, row.column(byte)));
            };
            let mut line = row.number().map_or(format!("{number} "), |_| String::new());
            let (mut done, mut column, mut source) = (0, line.len(), row.column(0));
            let mut anchors = vec![(column, source)];
            if row.code.starts_with(char::is_alphabetic) && !labels::is_statement(row.code, basic) {
                say(Severity::Warning, 0, "this is neither a statement nor a label".into());
            }
            for (bytes, target) in row.scan.targets.iter().take(MOST_TARGETS) {
                let Some(kept) = row.code.get(done..bytes.start) else { continue };
                let number = match resolve(target, &labels, &numbers, basic) {
                    Ok(Some(number)) => number.to_string(),
                    Ok(None) => {
                        if let Target::Number(number) = target
                            && made.contains(number)
                        {
                            let message = format!(
                                "line {number} is numbered by vonal, and may not be the one meant; use a label"
                            );
                            say(Severity::Warning, bytes.start, message);
                        }
                        continue;
                    }
                    Err(why) => {
                        say(Severity::Error, bytes.start, why);
                        numbers[0].to_string()
                    }
                };
                line.extend([kept, &number]);
                column += kept.chars().count() + number.len();
                source += row.code[done..bytes.end].chars().count();
                anchors.push((column, source));
                done = bytes.end;
            }
            lines[row.index] = line + row.statements().get(done..).unwrap_or_default();
            self.anchors.insert(row.index, anchors);
        }
        for row in rows.iter().filter(|row| is_frame(row)) {
            row.line.clone_into(&mut lines[row.index]);
        }
        if let (Some(row), [first, .., last] | [first @ last]) = (code.first(), &numbers[..]) {
            let note = format!("vonal numbers the lines from {first} to {last}");
            found.push(Diagnostic::new(Severity::Note, note).at(row.index, 0));
        }
        Ok(())
    }

    /// `found` in this outline's text, with its place in the source.
    pub fn in_source(&self, found: Diagnostic) -> Diagnostic {
        let Some((row, column)) = found.place().map(|(row, column)| (row - 1, column - 1)) else {
            return found;
        };
        let continuations = self.continuations.get(&row).map_or(&[][..], Vec::as_slice);
        if let Some(&Continuation { from, row, indent }) =
            continuations.iter().rfind(|at| at.from <= column)
        {
            return found.at(row, indent + column - from);
        }
        let Some(anchors) = self.anchors.get(&row) else { return found };
        let anchor = anchors.iter().rfind(|(from, _)| *from <= column).or(anchors.first());
        found.at(row, anchor.map_or(0, |(from, source)| source + column.saturating_sub(*from)))
    }
}

/// No line that a ROM stores has more.
const MOST_TARGETS: usize = 256;

/// The lines of the program, and which of them each label names.
#[derive(Default)]
struct Places<'a> {
    code: Vec<&'a Row<'a>>,
    constraints: Vec<Constraint>,
    /// The row of each definition, and the index of the line that follows it.
    labels: HashMap<String, (usize, usize)>,
}

impl<'a> Places<'a> {
    fn of(rows: &'a [Row<'a>], found: &mut Findings) -> Self {
        let (mut places, mut constraint) = (Self::default(), Constraint::default());
        for row in rows.iter().filter(|row| !is_frame(row)) {
            if let Some(name) = row.label {
                let place = (row.index, places.code.len());
                let (first, _) = *places.labels.entry(name.to_lowercase()).or_insert(place);
                if first != row.index {
                    let message =
                        format!("the label `{name}` is already on line {} of the text", first + 1);
                    found.push(Diagnostic::new(Severity::Error, message).at(row.index, 0));
                }
            }
            constraint = Constraint {
                fixed: row.number().or(row.constraint.fixed).or(constraint.fixed),
                multiple_of: row.constraint.multiple_of.or(constraint.multiple_of),
                step: row.constraint.step,
            };
            if !row.statements().is_empty() {
                places.code.push(row);
                places.constraints.push(std::mem::take(&mut constraint));
            }
        }
        places
    }
}

/// The number that takes the place of `target`, if it is a label.
fn resolve(
    target: &Target,
    labels: &HashMap<String, (usize, usize)>,
    numbers: &[u32],
    basic: Basic,
) -> Result<Option<u32>, String> {
    let Target::Label(name, certainty) = target else { return Ok(None) };
    match (labels.get(name), certainty, labels::after_keyword(name, basic)) {
        (_, Certainty::OrStatement | Certainty::OrVariable, Some(""))
        | (None, Certainty::OrStatement, Some(_))
        | (None, Certainty::OrVariable, _) => Ok(None),
        (None, ..) => Err(format!("there is no label `{name}` to go to")),
        (Some(&(_, at)), ..) => match numbers.get(at) {
            Some(&number) => Ok(Some(number)),
            None => Err(format!("no line follows the label `{name}`")),
        },
    }
}
