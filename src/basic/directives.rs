//! Lines that instruct the tool that a listing was written for.

use super::convention::{Convention, Meaning, begins};
use super::{Diagnostic, Dialect, Severity};
use crate::line::parse_number;

/// The line that marks a TVC's program as one that runs when it has been loaded.
pub const AUTORUN: &str = ";autorun";

#[derive(Debug)]
pub struct Directive<'a> {
    pub meaning: Meaning,
    /// As it is written, for messages.
    name: String,
    argument: &'a str,
}

impl<'a> Directive<'a> {
    /// The directive that `line`, which has no indentation, is in `convention`.
    pub fn of(line: &'a str, convention: &Convention) -> Option<Self> {
        let &(prefix, meaning) =
            convention.directives.iter().find(|(prefix, _)| begins(line, prefix))?;
        let rest = line.get(prefix.len()..)?;
        let argument = rest.split('}').next().unwrap_or(rest).trim();
        // A comment may begin with the same word, as in `#include the title here`.
        let is_prose = match meaning {
            Meaning::Unsupported => !argument.starts_with('"'),
            Meaning::Step | Meaning::Round => !argument.starts_with(|c: char| c.is_ascii_digit()),
            _ => false,
        };
        if line.starts_with("{:") || (is_prose && convention.is_comment(line)) {
            return None;
        }
        let ends_name = |c: char| c.is_whitespace() || ":\"}".contains(c);
        let mut name: String = line.chars().take(30).take_while(|&c| !ends_name(c)).collect();
        name.extend(name.starts_with('{').then_some('}'));
        Some(Self { meaning, name, argument })
    }

    /// Its number, which is at least `least`.
    pub fn number(&self, least: u16) -> Result<u16, Diagnostic> {
        let digits = self.argument.split([',', ' ']).next().unwrap_or_default().trim();
        parse_number(digits).filter(|&number: &u16| number >= least).ok_or_else(|| {
            let message = format!("{} needs a number from {least} to 65535", self.name);
            Diagnostic::new(Severity::Error, message)
        })
    }

    /// A warning if this header names a BASIC with keywords that `dialect` lacks.
    pub fn foreign_basic(&self, dialect: Dialect) -> Option<Diagnostic> {
        let basic: String = self.argument.split(',').nth(1)?.trim().chars().take(40).collect();
        let is_known = dialect.spec().header_names.contains(&basic.as_str());
        (!is_known).then(|| written_in(&basic, dialect))
    }
}

/// The warning that a source says it is in `basic`, which is not `dialect`.
pub fn written_in(basic: &str, dialect: Dialect) -> Diagnostic {
    let message = format!("this is written in {basic}, whose own keywords {dialect} lacks");
    Diagnostic::new(Severity::Warning, message)
}

/// The one error about all the `unsupported` directives of a text, each with its row.
pub fn refusal(unsupported: &[(usize, Directive<'_>)], tool: &str) -> Option<Diagnostic> {
    let (row, _) = unsupported.first()?;
    let mut names: Vec<&str> = Vec::new();
    for (_, directive) in unsupported {
        if names.len() < 8 && !names.iter().any(|name| name.eq_ignore_ascii_case(&directive.name)) {
            names.push(&directive.name);
        }
    }
    let message = format!(
        "vonal does not support {} of {tool}; build the program with that tool, and use its .prg",
        names.join(", ")
    );
    Some(Diagnostic::new(Severity::Error, message).at(*row, 0))
}
