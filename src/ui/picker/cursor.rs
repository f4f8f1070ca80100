//! Keeping the preview in step with the cursor.

use super::Picker;
use super::items::{Item, ItemKind};
use super::preview::{CachedPreview, Preview, Previewer};
use crate::job::SendOptions;
use crate::profile::Profile;
use crate::ui::request::Purpose;

impl Picker {
    pub(super) fn has_preview(&self) -> bool {
        matches!(self.purpose, Purpose::Send | Purpose::Open)
    }

    /// Reads the file under the cursor, unless that has been done. It is meant to be called before
    /// drawing, so that the rows which a held key passes between two frames are never read.
    pub fn follow_cursor(&mut self, profile: &Profile) {
        let method = self.options.method;
        let item =
            self.chosen.filter(|_| self.has_preview()).and_then(|at| self.matching().nth(at));
        let is_made = |old: &CachedPreview| {
            old.method == method && item.is_some_and(|item| item.name == old.row)
        };
        if !self.cached.as_ref().is_some_and(is_made) {
            let options = SendOptions { method, ..SendOptions::default() };
            self.cached = item.and_then(|item| {
                let preview = self.preview(item, Previewer { profile, options })?;
                Some(CachedPreview { row: item.name.clone(), method, preview })
            });
        }
    }

    fn preview(&self, item: &Item, previewer: Previewer<'_>) -> Option<Preview> {
        let mut preview = match &item.kind {
            ItemKind::Whole => return None,
            ItemKind::Path(path) => previewer.of_file(path, item.size?),
            ItemKind::Sample { name, text } => previewer.of_bytes(name, text.as_bytes()),
            ItemKind::Entry { .. } => {
                let container = self.container.as_ref()?;
                previewer.of_entry(container, container.choose(Some(&item.name)).ok()?)
            }
        };
        // What cannot be sent may well be opened.
        if self.purpose == Purpose::Open && !preview.lines.is_empty() {
            preview.obstacle = None;
        }
        Some(preview)
    }
}
