use std::fmt;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Something was skipped or guessed.
    Note,
    /// The program can be sent, but may not do what was meant.
    Warning,
    /// The program cannot be sent.
    Error,
}

/// Something to say about a listing. Prints like a compiler's: `3:14: warning: ...`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    place: Option<(usize, usize)>,
    message: String,
}

impl Diagnostic {
    /// About the whole file.
    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self { severity, place: None, message: message.into() }
    }

    /// `row` and `column` count from zero.
    pub(crate) fn at(self, row: usize, column: usize) -> Self {
        Self { place: Some((row + 1, column + 1)), ..self }
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The line of the text and the character in it, both from 1, unless it concerns the whole.
    pub fn place(&self) -> Option<(usize, usize)> {
        self.place
    }

    /// What it says.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// As a line about the file called `name`.
    pub(crate) fn about(&self, name: &str) -> String {
        format!("{name}:{}{self}", if self.place.is_some() { "" } else { " " })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.place {
            write!(f, "{line}:{column}: ")?;
        }
        let severity = match self.severity {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        write!(f, "{severity}: {}", self.message)
    }
}

impl std::error::Error for Diagnostic {}
