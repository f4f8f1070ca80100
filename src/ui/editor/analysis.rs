use super::document::Document;
use crate::basic::{Diagnostic, Dialect, Severity, Syntax};
use crate::job::{SendOptions, Sending};
use crate::message::seconds;
use crate::profile::Profile;

/// A program without lines is still an end mark of one or two bytes.
const EMPTY_PROGRAM: usize = 2;

/// What the checks say of a text.
pub struct Analysis {
    pub diagnostics: Vec<Diagnostic>,
    /// The program's size, and the time that it takes to send.
    pub summary: String,
    pub dialect: Option<Dialect>,
    pub syntax: Syntax,
}

impl Analysis {
    pub fn new(document: &Document, text: &str, profile: &Profile, options: SendOptions) -> Self {
        let is_changed = document.is_changed(text);
        let dialect = document.dialect(profile.basic);
        let source = match document.source(text, profile.basic) {
            Ok(source) => source,
            Err(why) => {
                return Self {
                    diagnostics: vec![why],
                    summary: String::new(),
                    dialect,
                    syntax: Syntax::plain(dialect),
                };
            }
        };
        let mut diagnostics = match document.caution() {
            Some(caution) if is_changed => vec![Diagnostic::new(Severity::Warning, caution)],
            _ => document
                .notes()
                .iter()
                .filter(|note| !source.notes().contains(note))
                .cloned()
                .collect(),
        };
        diagnostics.extend(source.diagnostics());
        let size = source.program().map_or(text.len(), |program| program.image().len());
        let summary = match Sending::of_source(document.name(), &source, profile, options) {
            _ if text.trim().is_empty() && size <= EMPTY_PROGRAM => "empty".into(),
            Ok(sending) => format!("{size} bytes · {} to send", seconds(sending.time(profile))),
            Err(_) => "cannot be sent as it is".into(),
        };
        Self { diagnostics, summary, dialect, syntax: source.syntax() }
    }
}
