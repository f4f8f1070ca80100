//! Writing a profile by changing the text that it came from, so that its comments, its order and
//! the form of its `line` survive.

use anyhow::{Context, Result};
use serde::Serialize;

use super::patch::{Fields, apply, patched};
use crate::line::Baud;
use crate::profile::Profile;
use crate::profile::Stated;
use crate::store::catalog::CatalogItem;
use crate::store::document::options;

impl Profile {
    /// The text of its file.
    pub fn to_text(&self) -> Result<String> {
        let source = &*self.source;
        let fields = Fields::of(source)?;
        let span = |field| fields.span(field);
        let stated: Stated =
            options().from_str(&source[span("line").context("the profile has no line")?])?;
        let after_version = span("version").context("the profile has no version")?.end;

        let old = Self::parse(&self.name, source, &self.name)?.settable_fields(stated)?;
        let changed =
            self.settable_fields(stated)?.into_iter().zip(old).filter(|(new, old)| new != old);
        let edits = changed.map(|((field, new), (_, old))| match span(field) {
            Some(span) => {
                // Registers can say one setting in several ways, so the file's own values count.
                let old = if field == "line" { stated.to_string() } else { old };
                (span.clone(), patched(&source[span], &old, &new))
            }
            None => (after_version..after_version, format!(",\n    {field}: {new}")),
        });
        Ok(apply(source, edits.collect()))
    }

    /// Each field that a flag or the editor can change, as RON.
    fn settable_fields(&self, stated: Stated) -> Result<Vec<(&'static str, String)>> {
        fn ron(value: impl Serialize) -> ron::Result<String> {
            options().to_string_pretty(
                &value,
                ron::ser::PrettyConfig::new().compact_structs(true).compact_maps(true),
            )
        }
        let rate = |baud: Option<Baud>| baud.map_or("None".into(), |baud| baud.to_string());
        Ok(vec![
            ("port", ron(self.port.as_ref().map(ToString::to_string))?),
            ("line", stated.restate(self.line).unwrap_or(Stated::plain(self.line)).to_string()),
            ("flow", ron(self.flow.to_string())?),
            ("charset", ron(self.charset.name())?),
            ("newline", ron(self.newline)?),
            ("terminal", ron(self.terminal.to_string())?),
            ("size", ron(self.size.map(|size| size.to_string()))?),
            ("local_echo", ron(self.local_echo)?),
            ("capitals", ron(self.capitals)?),
            ("bare", ron(self.bare)?),
            ("keys", ron(&self.keys)?),
            ("pacing", ron(&self.pacing)?),
            ("program_baud", rate(self.program_baud)),
            ("fast_baud", rate(self.fast_baud)),
            ("resident", ron(self.resident)?),
            ("end_mark", ron(&self.end_mark)?),
            ("silence_ms", ron(self.silence_ms)?),
            ("theme", ron(&self.theme)?),
        ])
    }
}
