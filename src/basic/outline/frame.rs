//! The lines between which some tools put a program, so that any text can stand around it.

use crate::basic::convention::{Convention, Meaning};
use crate::basic::{Diagnostic, Severity};

/// Where the reading of a source is.
pub struct Frame {
    has_started: bool,
    is_inside: bool,
    has_warned: bool,
}

impl Frame {
    pub fn of(convention: &Convention) -> Self {
        let is_framed = convention.directives.iter().any(|(_, meaning)| *meaning == Meaning::Stop);
        Self { has_started: false, is_inside: !is_framed, has_warned: false }
    }

    pub fn is_inside(&self) -> bool {
        self.is_inside
    }

    /// Fails at the start of a second program, whose lines would mingle with those of the first.
    pub fn follow(&mut self, meaning: Meaning) -> Result<(), Diagnostic> {
        match meaning {
            Meaning::Start(_) if self.has_started => {
                let message = "a second program starts here; give each a file of its own";
                return Err(Diagnostic::new(Severity::Error, message));
            }
            Meaning::Start(_) => (self.has_started, self.is_inside) = (true, true),
            Meaning::Stop => self.is_inside = false,
            _ => {}
        }
        Ok(())
    }

    /// A warning about the first line outside the frame that may be meant for the program.
    pub fn skip(&mut self, code: &str) -> Option<Diagnostic> {
        let is_first = !self.has_warned && code.starts_with(|c: char| c.is_ascii_digit());
        self.has_warned |= is_first;
        let message = "only the lines between `start` and `stop` are read, so this one is skipped";
        is_first.then(|| Diagnostic::new(Severity::Warning, message))
    }
}
