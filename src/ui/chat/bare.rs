//! The view without bars, and the hint of how to leave it.

use std::time::{Duration, Instant};

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{Chat, ExitHint};
use crate::ui::base::Styles;
use crate::ui::base::keys::PREFIX;
use crate::ui::base::widgets::blank;

const HINT_TIME: Duration = Duration::from_secs(4);

impl Chat {
    pub fn is_bare(&self) -> bool {
        self.is_bare
    }

    pub(super) fn set_bare(&mut self, is_bare: bool) {
        self.is_bare = is_bare;
        self.exit_hint = if is_bare { ExitHint::Due } else { ExitHint::Hidden };
    }

    pub fn deadline(&self) -> Option<Instant> {
        if let ExitHint::ShownUntil(at) = self.exit_hint { Some(at) } else { None }
    }

    pub fn tick(&mut self, now: Instant) {
        if self.deadline().is_some_and(|at| at <= now) {
            self.exit_hint = ExitHint::Hidden;
        }
    }

    /// `cover`, moved to the top of `area` if it would hide the row on which the user types.
    pub fn clear_of_cursor(&self, cover: Rect, area: Rect) -> Rect {
        let is_hidden = self.cursor_row.is_some_and(|row| row >= cover.y);
        if is_hidden { Rect { y: area.y, ..cover } } else { cover }
    }

    /// Draws the hint while its time lasts, on a row outside `taken`.
    pub fn draw_exit_hint(&mut self, frame: &mut Frame<'_>, taken: Rect, styles: &Styles) {
        match self.exit_hint {
            ExitHint::Hidden => return,
            ExitHint::Due => self.exit_hint = ExitHint::ShownUntil(Instant::now() + HINT_TIME),
            ExitHint::ShownUntil(_) => {}
        }
        let is_free = |row: &Rect| !row.intersects(taken) && self.cursor_row != Some(row.y);
        let mut rows = frame.area().rows().filter(is_free);
        let is_typing_low = self.cursor_row.is_some_and(|row| row > frame.area().height / 2);
        let Some(row) = (if is_typing_low { rows.next() } else { rows.next_back() }) else {
            return;
        };
        blank(frame, row, styles);
        let hint = format!("vonal · {PREFIX} f brings the bars back");
        frame.render_widget(Line::styled(hint, styles.bar).centered(), row);
    }
}
