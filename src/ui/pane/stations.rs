//! Several stations: the strip that shows them all, and the list in which they are chosen.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::parts::{heading, list, moved, padded, tail, wrapped};
use crate::line::registers::Multiplexer;
use crate::ui::action::Action;
use crate::ui::app::{App, Entry};
use crate::ui::look::Look;
use crate::ui::notice::Level;
use crate::ui::station::Station;

/// What a station is doing: in four columns for the strip, and in words.
fn state(station: &Station, look: &Look) -> (String, String, Style) {
    let (mark, words, style) = match (&station.task, station.status, &station.result) {
        (_, Some(status), _) if !status.up => ("down", "not connected".into(), look.error),
        (_, Some(status), _) if let Some(hold) = status.hold => {
            ("held", hold.to_string(), look.warning)
        }
        (Some(task), ..) if let Some(progress) = task.progress => {
            let mark = progress
                .fraction()
                .map_or("busy".into(), |done| format!("{:.0}%", (done * 100.0).floor()));
            return (mark, format!("{}: {progress}", progress.stage), look.accent);
        }
        _ if station.has_unread => ("new", "has said something".into(), look.accent),
        (Some(task), _, None) => ("wait", format!("{}: waiting", task.title), look.text),
        (.., Some(result)) if result.level == Level::Error => {
            ("fail", result.text.clone(), look.error)
        }
        (.., Some(result)) => ("done", result.text.clone(), look.received),
        _ => ("idle", "idle".into(), look.dim),
    };
    (mark.into(), words, style)
}

/// Brackets mark those that are sent to, and an arrow the one that is listened to.
pub fn strip(app: &App, width: u16) -> Vec<Line<'static>> {
    let (look, heard) = (&app.look, app.station().map(|station| station.number));
    let digits = app.stations.last().map_or(1, |last| last.number.to_string().len());
    let cell = |station: &Station| {
        let (number, (mark, _, style)) = (station.number, state(station, look));
        [
            Span::styled(if heard == Some(number) { "▸" } else { " " }, look.accent),
            match station.is_chosen {
                true => Span::styled(format!("[{number:digits$}]"), look.sent),
                false => Span::styled(format!(" {number:digits$} "), look.dim),
            },
            Span::styled(format!("{mark:4}"), style),
        ]
    };
    let rows =
        app.stations.chunks((usize::from(width) / (digits + 7)).clamp(1, Multiplexer::LINES));
    rows.filter(|_| app.stations.len() > 1).map(|row| row.iter().flat_map(cell).collect()).collect()
}

/// The choice as a multiplexer's registers: those for sending, and the one for listening.
pub fn registers(app: &App) -> (Vec<String>, Vec<String>) {
    let Some(last) = app.stations.last().filter(|_| app.stations.len() > 1) else {
        return Default::default();
    };
    let chosen =
        || app.stations.iter().filter(|station| station.is_chosen).map(|station| station.number);
    let card =
        |slot| Multiplexer::new(slot, chosen(), app.station().map(|station| station.number)).outs();
    let (send, listen): (_, Vec<_>) = (0..=last.number / Multiplexer::LINES).map(card).unzip();
    (send, listen.into_iter().flatten().collect())
}

pub struct Chooser {
    cursor: usize,
}

impl Chooser {
    pub fn at(cursor: usize) -> Self {
        Self { cursor }
    }

    pub fn enter(mut self, entry: Entry<'_>, app: &mut App) -> Option<Self> {
        let Entry::Action(action) = entry else { return Some(self) };
        let stations = &mut app.stations;
        match action {
            Action::Up => self.cursor = moved(self.cursor, -1, stations.len()),
            Action::Down => self.cursor = moved(self.cursor, 1, stations.len()),
            Action::Toggle => stations.get_mut(self.cursor)?.is_chosen ^= true,
            Action::SelectAll => {
                let are_all = stations.iter().all(|station| station.is_chosen);
                stations.iter_mut().for_each(|station| station.is_chosen = !are_all);
            }
            Action::Accept => app.listen_to(self.cursor),
            _ => {}
        }
        (!matches!(action, Action::Accept | Action::Close)).then_some(self)
    }

    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, app: &App) {
        let (look, room) = (&app.look, usize::from(area.width / 4));
        let result = app.stations.get(self.cursor).and_then(|station| station.result.as_ref());
        let result = result
            .map_or(Vec::new(), |result| wrapped(&result.text, padded(area).width, look.text));
        let rows =
            if result.is_empty() { 0 } else { (result.len() as u16 + 1).min(area.height / 2) };
        let [above, below] = Layout::vertical([Fill(1), Length(rows)]).areas(area);
        let lines = app.stations.iter().enumerate().map(|(index, station)| {
            let sent = if station.is_chosen { "send" } else { "" };
            let heard = if index == app.listening { "listen" } else { "" };
            let (name, (_, words, style)) = (tail(station.link.name(), room), state(station, look));
            Line::from_iter([
                Span::raw(format!("{:2} {sent:4} {heard:6} {name:room$} ", station.number)),
                Span::styled(words.lines().next().unwrap_or_default().to_owned(), style),
            ])
        });
        let (send, listen) = registers(app);
        let inner =
            heading(frame, above, look, "Stations", &[send, listen].concat().join(" · "), true);
        list(frame, inner, look, lines, Some(self.cursor), true);
        let inner = heading(frame, below, look, "Its last transfer", "", false);
        frame.render_widget(Paragraph::new(result), padded(inner));
    }
}
