//! Searching the chosen window. The search has the keys, so none of them reaches the machine.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect, Size};
use ratatui::text::Line;

use super::Chat;
use super::ExitHint;
use super::viewport::Viewport;
use crate::screen::{Match, Position, Window};
use crate::ui::base::keys::Scope;
use crate::ui::base::widgets::padded;
use crate::ui::base::{Action, Field, Input, Styles};
use crate::ui::request::Request;
use crate::ui::session::{Session, WindowId};

/// The bare view has no row of hints, so a bar of this width or more names the keys.
const WIDE: u16 = 60;

/// The matches in a window as it is at one moment.
struct Found {
    matches: Vec<Match>,
    current: usize,
}

impl Found {
    /// The current match is the nearest at or before the window's mark, or else before the end of
    /// the `rows` in view.
    fn new(text: &str, window: &Window, viewport: &Viewport, rows: u16) -> Self {
        let is_at_end = !viewport.is_held && window.scrolled() == 0;
        let row = if is_at_end { isize::MAX } else { viewport.top(window) + rows as isize };
        let place = window.mark().unwrap_or(Position { row, column: 0 });
        let matches = window.find(text);
        let current = matches.partition_point(|found| *found.start() <= place).saturating_sub(1);
        Self { matches, current }
    }

    /// The match `step` places newer than the current one, going round.
    fn after(&self, step: isize) -> Option<&Match> {
        let index = (self.current as isize + step).checked_rem_euclid(self.matches.len() as isize);
        self.matches.get(index? as usize)
    }

    fn highlight(&self, buffer: &mut Buffer, area: Rect, corner: Position, styles: &Styles) {
        for (y, row) in (area.top()..area.bottom()).zip(corner.row..) {
            for (x, column) in (area.left()..area.right()).zip(corner.column..) {
                let position = Position { row, column };
                let index = self.matches.partition_point(|found| *found.end() < position);
                if self.matches.get(index).is_some_and(|found| found.contains(&position)) {
                    let is_current = index == self.current;
                    let style =
                        if is_current { styles.warning.underlined() } else { styles.received };
                    buffer[(x, y)].set_style(style.reversed());
                }
            }
        }
    }
}

impl Chat {
    /// The scopes of the keys, the strongest first. A search goes before those of the `panel`, so
    /// that its Esc cancels no transfer.
    pub fn scopes(&self, panel: Vec<Scope>) -> Vec<Scope> {
        match self.search {
            Some(_) => [vec![Scope::Search], panel].concat(),
            None => [panel, vec![Scope::Chat]].concat(),
        }
    }

    pub(super) fn open_search(&mut self) -> Vec<Request> {
        self.search = Some(Field::default());
        self.exit_hint = ExitHint::Hidden;
        vec![Request::ClearNotice, Request::Mark(self.window(self.chosen), None)]
    }

    pub(super) fn handle_search(&mut self, input: Input<'_>, session: &Session) -> Vec<Request> {
        let (id, room) = (self.window(self.chosen), self.chosen_room());
        let (Some(field), Some(station)) = (&mut self.search, session.stations.heard()) else {
            return Vec::new();
        };
        let step = match input {
            Input::Action(Action::Close) => {
                self.search = None;
                self.viewport(id).release();
                return vec![Request::Hold(id, None)];
            }
            Input::Action(action @ (Action::PageUp | Action::PageDown)) => {
                return self.handle_action(action, session);
            }
            Input::Action(Action::Up) => -1,
            Input::Action(Action::Down) => 1,
            Input::Key(key) if field.handle_key(key) => 0,
            Input::Paste(text) => {
                field.paste(text);
                0
            }
            _ => return Vec::new(),
        };
        let (text, window) = (field.text().to_owned(), station.window(id));
        let viewport = self.viewport(id);
        let found = Found::new(&text, window, viewport, room.height);
        let Some(found) = found.after(step) else { return Vec::new() };
        let back = viewport.show(found, window, room);
        vec![Request::Mark(id, Some(*found.start())), Request::Hold(id, Some(back))]
    }

    /// How much of the chosen window's text can be in view.
    pub(super) fn chosen_room(&self) -> Size {
        let is_sent = self.window(self.chosen) == WindowId::Sent;
        let area = if is_sent { self.panes.sent } else { self.panes.received };
        let taken = self.heading_rows() + u16::from(self.search.is_some());
        Size::new(area.width, area.height.saturating_sub(taken))
    }

    /// Highlights the matches among the `cells` of the chosen `window`, and draws the `bar`.
    pub(super) fn draw_search(
        &mut self,
        frame: &mut Frame<'_>,
        window: &Window,
        [cells, bar]: [Rect; 2],
        styles: &Styles,
    ) {
        let viewport = *self.viewport(self.window(self.chosen));
        let Some(field) = &self.search else { return };
        let found = Found::new(field.text(), window, &viewport, cells.height);
        let corner = Position { row: viewport.top(window), column: viewport.origin.x.into() };
        found.highlight(frame.buffer_mut(), cells, corner, styles);

        let count = match found.matches.len() {
            _ if field.text().is_empty() => String::new(),
            0 => " no match".into(),
            all => format!(" {} of {all}", found.current + 1),
        };
        let keys = match (self.is_bare, bar.width) {
            (false, _) => "",
            (true, WIDE..) => "   ↑ Older  ↓ Newer  Esc Back",
            (true, _) => "  ↑ ↓ Esc",
        };
        let (label, remark) = (Line::styled("Find ", styles.bar.bold()), Line::from(count + keys));
        let widths = [Length(label.width() as u16), Fill(1), Length(remark.width() as u16)];
        let [left, middle, right] = Layout::horizontal(widths).areas(padded(bar));
        frame.buffer_mut().set_style(bar, styles.bar);
        frame.render_widget(label, left);
        frame.buffer_mut().set_style(middle, styles.text);
        frame.render_widget(field, middle);
        frame.render_widget(remark, right);
        self.cursor_row = Some(bar.y);
    }
}
