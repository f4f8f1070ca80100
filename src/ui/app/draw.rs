//! Laying the features out, and having each draw itself.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{App, Dialog, editor_context};
use crate::screen::Terminal;
use crate::ui::base::keys::{Binding, Scope};
use crate::ui::base::widgets::{self, blank, heading, padded, wrapped};
use crate::ui::layout::Areas;
use crate::ui::mirror::{self, Mirror};
use crate::ui::request::View;
use crate::ui::{bars, help, needs, panel, stations};

const MIRROR_TITLE: &str = "The machine's screen";

impl App {
    /// Lays the screen out for the size of `frame`, and draws it.
    pub fn draw(&mut self, frame: &mut Frame<'_>) {
        self.styles.fill(frame.buffer_mut());
        let is_mirror = self.dialog.is_none() && self.view == View::Mirror;
        if is_mirror && self.mirror_state().is_some_and(|state| state.screen.is_some()) {
            self.draw_mirror(frame);
        } else if self.dialog.is_none() && self.view == View::Chat && self.chat.is_bare() {
            self.draw_bare(frame);
        } else {
            self.draw_usual(frame);
        }
        let (inside, styles) = (self.areas.inside, &self.styles);
        if let Some(commands) = &self.commands {
            // The bare view and the machine's screen may have their hints within `inside`.
            let hints = self.areas.hints.intersection(inside);
            let height = if hints.is_empty() { inside.height } else { hints.y - inside.y };
            commands.draw(frame, Rect { height, ..inside }, styles);
        }
        if let Some(question) = &self.question {
            question.draw(frame, inside, styles);
        }
        if self.after_prefix {
            help::draw_menu(frame, inside, self.commands_in_reach(), styles);
        }
    }

    fn draw_usual(&mut self, frame: &mut Frame<'_>) {
        let width = frame.area().width;
        let panel = self.panel_content(width);
        self.areas = self.lay_out(frame.area(), panel.height());
        let Areas { body, inside, .. } = self.areas;
        // A program that draws on the whole screen would not know that a notice took rows from it.
        let is_full_screen = self.session.typing_profile().terminal != Terminal::Teletype;
        if self.chat.is_bare() {
            self.lay_out_chat(frame.area(), frame.area().height);
        } else {
            self.lay_out_chat(if is_full_screen { inside } else { body }, inside.height);
        }
        if self.view == View::Editor {
            self.editor.analyse(&editor_context(&self.session));
        }
        if let Some(Dialog::Picker(picker)) = &mut self.dialog {
            picker.follow_cursor(self.session.profile());
        }

        let (session, styles) = (&self.session, &self.styles);
        match (&self.dialog, self.view) {
            (Some(Dialog::Connect(connect)), _) => connect.draw(frame, body, styles),
            (Some(Dialog::Picker(picker)), _) => picker.draw(frame, body, styles),
            (Some(Dialog::Profile(editor)), _) => {
                editor.draw(frame, body, session.profile(), styles)
            }
            (Some(Dialog::Help(page)), _) => page.draw(frame, body, styles),
            (Some(Dialog::Stations(list)), _) => list.draw(frame, body, &session.stations, styles),
            (None, View::Chat) => self.chat.draw(frame, session, styles),
            (None, View::Editor) => self.editor.draw(frame, body, styles),
            (None, View::Monitor) => self.monitor.draw(frame, body, session, styles),
            (None, View::Mirror) => {
                let inner = padded(heading(frame, body, styles, MIRROR_TITLE, "", true));
                let text =
                    "It appears here when the machine answers, and your keys are typed on it.";
                widgets::text(frame, inner, wrapped(text, inner.width, styles.dim));
            }
        }
        if self.dialog.is_none() && self.view == View::Chat && is_full_screen {
            self.areas.panel = self.chat.clear_of_cursor(self.areas.panel, inside);
        }
        blank(frame, self.areas.panel, styles);
        panel.draw(frame, self.areas.panel, styles);
        self.draw_bars(frame);
    }

    /// The machine has every row, and whatever has to be said lies over some of them.
    fn draw_bare(&mut self, frame: &mut Frame<'_>) {
        let whole = frame.area();
        self.lay_out_chat(whole, whole.height);
        self.chat.draw(frame, &self.session, &self.styles);
        let (stations, styles) = (&self.session.stations, &self.styles);
        let panel = self.panel_content(whole.width);
        // A transfer's keys are told nowhere else.
        let hint_rows = u16::from(!self.panel.scopes(stations).is_empty());
        let rows = panel.height().min(whole.height * 2 / 3) + hint_rows;
        let [_, bottom] = Layout::vertical([Fill(1), Length(rows)]).areas(whole);
        let cover = self.chat.clear_of_cursor(bottom, whole);
        let [area, hints] = Layout::vertical([Fill(1), Length(hint_rows)]).areas(cover);
        blank(frame, cover, styles);
        panel.draw(frame, area, styles);
        self.areas = Areas { inside: whole, hints, ..Areas::default() };
        self.draw_bars(frame);
        self.chat.draw_exit_hint(frame, cover, &self.styles);
    }

    fn lay_out_chat(&mut self, area: Rect, full_height: u16) {
        // The send window is no wider than the machine's screen, so the two stand in one column.
        let columns = self.session.profile().size.map_or(u16::MAX, |size| size.columns);
        for (id, size) in self.chat.lay_out(area, full_height) {
            self.session.stations.resize(id, size.width.min(columns), size.height);
        }
    }

    /// The machine's rows come first: the bars give way to them, and the panel goes beside them.
    fn draw_mirror(&mut self, frame: &mut Frame<'_>) {
        let (whole, usual) = (frame.area(), self.lay_out(frame.area(), 0));
        let has_bars = mirror::Layout::has_room_for_bars(whole, whole.height - usual.inside.height);
        self.areas = if has_bars { usual } else { Areas { inside: whole, ..Areas::default() } };
        let (session, styles) = (&self.session, &self.styles);
        let Some(station) = session.stations.heard() else { return };
        let Some(screen) = &station.mirror.screen else { return };
        let (inside, is_live) =
            (self.areas.inside, station.mirror.is_live() && station.task.is_none());
        let mut layout = mirror::Layout::new(inside);

        if layout.side.is_empty() {
            let panel = self.panel_content(inside.width);
            let panel_rows = panel.height().min(inside.height * 2 / 3);
            // With exactly as many rows as the machine, the hints get its last one while that is free.
            let is_exact = usize::from(inside.height) == screen.rows.len() && panel_rows == 0;
            let hint_rows = u16::from(!has_bars && !is_exact);
            let below;
            (layout, below) = mirror::Layout::above(inside, panel_rows + hint_rows);
            panel.draw(frame, Rect { height: panel_rows, ..below }, styles);
            if !has_bars && (!is_exact || Mirror::can_cover_last_row(screen)) {
                self.areas.hints = inside.rows().next_back().unwrap_or_default();
            }
        } else {
            let side = Rect { x: layout.side.x + 1, width: layout.side.width - 1, ..layout.side };
            let panel = self.panel_content(side.width);
            let [keys, below] = Layout::vertical([Fill(1), Length(panel.height())]).areas(side);
            let title = Some(&*session.profile().title).filter(|title| !title.is_empty());
            let serving =
                station.server.as_ref().map(|server| format!("Serving {}", server.folder));
            let (title, remark) =
                (serving.as_deref().or(title), if is_live { "live" } else { "paused" });
            let keys = heading(frame, keys, styles, title.unwrap_or(MIRROR_TITLE), remark, true);
            widgets::text(frame, padded(keys), mirror::legend(styles));
            panel.draw(frame, below, styles);
        }
        self.mirror.draw(frame, layout, screen, is_live, &self.styles);
        blank(frame, self.areas.hints, &self.styles);
        self.draw_bars(frame);
    }

    fn panel_content(&self, width: u16) -> panel::Content {
        let is_chat = self.view == View::Chat && self.dialog.is_none();
        panel::Content::new(&self.session.stations, &self.notices, is_chat, width, &self.styles)
    }

    fn lay_out(&self, area: Rect, panel_rows: u16) -> Areas {
        let strip_rows = stations::strip(&self.session.stations, area.width, &self.styles).len();
        Areas::new(area, strip_rows, panel_rows, bars::status_rows(&self.session, area.width))
    }

    fn draw_bars(&self, frame: &mut Frame<'_>) {
        let Self { session, styles, areas, .. } = self;
        bars::title(frame, areas.title, session, styles);
        let strip = stations::strip(&session.stations, areas.strip.width, styles);
        widgets::text(frame, areas.strip, strip);
        bars::status(frame, areas.status, session, styles);
        let scopes = match self.question {
            Some(_) => vec![Scope::Question, Scope::Everywhere],
            None if self.commands.is_some() => vec![Scope::Commands, Scope::Everywhere],
            None => self.scopes(),
        };
        let is_offered = |binding: &Binding| {
            needs::is_supported(binding.need, session.profile())
                && !binding.chord.is_some_and(|chord| self.is_mapped(chord.into()))
        };
        bars::hints(frame, areas.hints, &scopes, is_offered, styles);
    }
}
