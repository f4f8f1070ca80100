use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::StationList;
use crate::line::registers::Multiplexer;
use crate::ui::base::widgets::{self, heading, list, padded, tail, wrapped};
use crate::ui::base::{Level, Styles};
use crate::ui::session::{Station, Stations};

/// What a station is doing: in four columns for the strip, and in words.
fn state(station: &Station, styles: &Styles) -> (String, String, Style) {
    let (mark, words, style) = match (&station.task, station.status, &station.result) {
        (_, Some(status), _) if !status.up => ("down", "not connected".into(), styles.error),
        (_, Some(status), _) if let Some(hold) = status.hold => {
            ("held", hold.to_string(), styles.warning)
        }
        (task, ..)
            if let Some(progress) =
                task.as_ref().map_or(station.standby_progress, |it| it.progress) =>
        {
            let mark = progress
                .fraction()
                .map_or("busy".into(), |done| format!("{:.0}%", (done * 100.0).floor()));
            return (mark, format!("{}: {progress}", progress.stage), styles.accent);
        }
        _ if station.has_unread => ("new", "has said something".into(), styles.accent),
        (Some(task), _, None) => ("wait", format!("{}: waiting", task.title), styles.text),
        (.., None) if station.server.is_some() => ("wait", "serving".into(), styles.text),
        (.., Some(result)) if result.level == Level::Error => {
            ("fail", result.text.clone(), styles.error)
        }
        (.., Some(result)) => ("done", result.text.clone(), styles.received),
        _ => ("idle", "idle".into(), styles.dim),
    };
    (mark.into(), words, style)
}

/// Brackets mark those that are sent to, and an arrow the one that is listened to.
pub fn strip(stations: &Stations, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let heard = stations.heard().map(|station| station.number);
    let digits = stations.all().last().map_or(1, |last| last.number.to_string().len());
    let cell = |station: &Station| {
        let (number, (mark, _, style)) = (station.number, state(station, styles));
        [
            Span::styled(if heard == Some(number) { "▸" } else { " " }, styles.accent),
            match station.is_chosen {
                true => Span::styled(format!("[{number:digits$}]"), styles.sent),
                false => Span::styled(format!(" {number:digits$} "), styles.dim),
            },
            Span::styled(format!("{mark:4}"), style),
        ]
    };
    let rows =
        stations.all().chunks((usize::from(width) / (digits + 7)).clamp(1, Multiplexer::LINES));
    rows.filter(|_| stations.are_several()).map(|row| row.iter().flat_map(cell).collect()).collect()
}

impl StationList {
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, stations: &Stations, styles: &Styles) {
        let names = stations.all().iter().map(|station| station.connection.name().chars().count());
        let room = names.max().unwrap_or(0).min(usize::from(area.width / 4));
        let result = stations.all().get(self.cursor).and_then(|station| station.result.as_ref());
        let result = result
            .map_or(Vec::new(), |result| wrapped(&result.text, padded(area).width, styles.text));
        let rows =
            if result.is_empty() { 0 } else { (result.len() as u16 + 1).min(area.height / 2) };
        let [above, below] = Layout::vertical([Fill(1), Length(rows)]).areas(area);
        let lines = stations.all().iter().enumerate().map(|(index, station)| {
            let sent = if station.is_chosen { "send" } else { "" };
            let heard = if index == stations.heard_index() { "listen" } else { "" };
            let (name, (_, words, style)) =
                (tail(station.connection.name(), room), state(station, styles));
            let attached = if station.is_attached() { "attached, " } else { "" };
            Line::from_iter([
                Span::raw(format!("{:2} {sent:4} {heard:6} {name:room$} ", station.number)),
                Span::raw(attached),
                Span::styled(Vec::from_iter(words.lines().map(str::trim)).join(" "), style),
            ])
        });
        let (send, listen) = stations.multiplexer_outs();
        let inner =
            heading(frame, above, styles, "Stations", &[send, listen].concat().join(" · "), true);
        list(frame, inner, styles, lines, Some(self.cursor), true);
        let inner = heading(frame, below, styles, "Its last transfer", "", false);
        widgets::text(frame, padded(inner), result);
    }
}
