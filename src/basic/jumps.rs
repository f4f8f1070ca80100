//! The line numbers inside lines: finding them, and renumbering.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use super::numbered_line::NumberedLine;
use super::token::Kind;
use super::{Diagnostic, Dialect, Severity};

/// The line numbers that Microsoft's BASICs all take, for one that is unknown.
const GENERIC_NUMBERS: RangeInclusive<u32> = 0..=63999;

pub struct Jump {
    pub target: u32,
    pub columns: Range<usize>,
}

impl Jump {
    pub fn leads_nowhere(&self, severity: Severity, row: usize) -> Diagnostic {
        Diagnostic::new(severity, format!("there is no line {} to go to", self.target))
            .at(row, self.columns.start)
    }
}

pub fn jumps(line: &NumberedLine) -> Vec<Jump> {
    let mut jumps = Vec::new();
    let mut tokens = line
        .tokens()
        .iter()
        .filter(|token| token.byte != b' ' || token.word().is_some())
        .peekable();
    let mut previous = "";
    // Set where a line number may come next: true if a list of them may.
    let mut takes: Option<bool> = None;
    while let Some(token) = tokens.next() {
        let word = match token.kind {
            Kind::Keyword(keyword) => &keyword.word,
            Kind::Code if token.byte == b',' => ",",
            _ => "",
        };
        if let (Some(takes_list), Kind::Code, b'0'..=b'9') = (takes, token.kind, token.byte) {
            let mut jump = Jump {
                target: (token.byte - b'0').into(),
                columns: token.column..token.column + 1,
            };
            while let Some(digit) =
                tokens.next_if(|next| next.kind == Kind::Code && next.byte.is_ascii_digit())
            {
                jump.target =
                    jump.target.saturating_mul(10).saturating_add((digit.byte - b'0').into());
                jump.columns.end = digit.column + 1;
            }
            // To these, 0 means "here" or "the first line", unless there is such a line.
            let is_idiom =
                jump.target == 0 && matches!(previous, "RESTORE" | "RESUME" | "TRAP" | "RUN");
            jumps.extend((!is_idiom).then_some(jump));
            takes = takes_list.then_some(true);
            continue;
        }
        takes = match word {
            "GOTO" | "GOSUB" => Some(true),
            "TO" if previous == "GO" => Some(true),
            "," => takes.filter(|&takes_list| takes_list),
            "THEN" | "ELSE" | "RUN" | "RESTORE" | "RESUME" | "TRAP" => Some(false),
            _ => None,
        };
        previous = word;
    }
    jumps
}

pub fn renumber(
    lines: &[NumberedLine],
    dialect: Option<Dialect>,
    text: &str,
    first: u32,
    step: u32,
) -> Result<String, Diagnostic> {
    let mut numbers: BTreeMap<u32, u32> = lines.iter().map(|line| (line.number, 0)).collect();
    let allowed = dialect.map_or(GENERIC_NUMBERS, Dialect::line_numbers);
    for (index, new) in (0..).zip(numbers.values_mut()) {
        *new = step.saturating_mul(index).saturating_add(first);
        if step == 0 || !allowed.contains(new) {
            return Err(Diagnostic::new(
                Severity::Error,
                format!("steps of {step} from {first} do not fit this BASIC's line numbers"),
            ));
        }
    }
    let mut rows: Vec<Vec<char>> = text.split('\n').map(|row| row.chars().collect()).collect();
    for line in lines {
        let own = Jump { target: line.number, columns: line.number_columns.clone() };
        // From the right, so that the columns still to do stay where they are.
        for jump in jumps(line).into_iter().rev().chain([own]) {
            let new = numbers
                .get(&jump.target)
                .ok_or_else(|| jump.leads_nowhere(Severity::Error, line.row))?;
            if let Some(row) =
                rows.get_mut(line.row).filter(|row| row.get(jump.columns.clone()).is_some())
            {
                row.splice(jump.columns, new.to_string().chars());
            }
        }
    }
    Ok(rows.iter().map(String::from_iter).collect::<Vec<_>>().join("\n"))
}
