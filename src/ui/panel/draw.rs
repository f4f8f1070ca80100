use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Panel;
use crate::transfer::{Progress, Prompt};
use crate::ui::base::widgets::{self, heading, message, padded, verbatim, wrapped};
use crate::ui::base::{Level, Notices, Styles};
use crate::ui::session::{MirrorState, Station, Stations};

const SILENT: &str = "The machine does not answer. It may be busy, as with a disk.";
/// Fewer keys than this are typed too soon to be worth a line.
const LONG_PASTE: usize = 30;

/// What the panel shows. It is made before the screen is laid out, which needs its height.
pub struct Content {
    title: String,
    is_transfer: bool,
    lines: Vec<Line<'static>>,
}

impl Panel {
    pub fn content(
        &self,
        stations: &Stations,
        notices: &Notices,
        width: u16,
        styles: &Styles,
    ) -> Content {
        let width = width.saturating_sub(2);
        // A station that is only heard must not hide what to type on those that are sent to.
        let station = stations.in_use().find(|station| station.task.is_some()).or(stations.heard());
        let mut lines =
            station.map(|station| station_lines(station, width, styles)).unwrap_or_default();
        let mut title = "Note";
        if let Some(notice) = notices.current() {
            let style = match notice.level {
                Level::Info => styles.text,
                Level::Warning => styles.warning,
                Level::Error => {
                    title = "Problem";
                    styles.error
                }
            };
            lines.extend(message(&notice.text, width, style, styles.accent));
        }
        let task = station.and_then(|station| station.task.as_ref());
        Content {
            title: task.map_or(title, |task| &task.title).into(),
            is_transfer: task.is_some(),
            lines,
        }
    }
}

impl Content {
    pub fn height(&self) -> u16 {
        match self.lines.len() {
            0 => 0,
            count => count.min(100) as u16 + 1,
        }
    }

    pub fn draw(self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        let inner = padded(heading(frame, area, styles, &self.title, "", self.is_transfer));
        widgets::text(frame, inner, self.lines);
    }
}

fn station_lines(station: &Station, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let mut lines = match station.task.as_ref().map(|task| (&task.prompt, task.progress)) {
        Some((Some(prompt), _)) => instructions(prompt, width, styles),
        Some((None, Some(progress))) => meter(progress, width, styles),
        Some((None, None)) => vec![Line::from("Starting")],
        None if station.status.is_some_and(|status| status.backlog) => {
            vec![Line::from("Sending the text. Esc drops the rest.")]
        }
        None => mirror_lines(&station.mirrored, width, styles),
    };
    if station.status.is_some_and(|status| !status.up) {
        lines.extend(wrapped(
            "The port is not connected. vonal connects by itself when it can.",
            width,
            styles.dim,
        ));
    }
    if let Some(hold) = station.status.and_then(|status| status.hold) {
        lines.extend(wrapped(&format!("Output is held: {hold}"), width, styles.warning));
    }
    lines
}

fn mirror_lines(mirrored: &MirrorState, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let mut lines = match (&mirrored.prompt, mirrored.progress) {
        (Some(prompt), _) => instructions(prompt, width, styles),
        (None, Some(progress)) => meter(progress, width, styles),
        (None, None) if mirrored.is_silent => wrapped(SILENT, width, styles.warning),
        (None, None) => Vec::new(),
    };
    let keys = match mirrored.waiting {
        1 if mirrored.is_silent => "1 key waits.".into(),
        keys @ 2.. if mirrored.is_silent || keys >= LONG_PASTE => format!("{keys} keys wait."),
        _ => return lines,
    };
    lines.extend(wrapped(&keys, width, styles.text));
    lines
}

fn instructions(prompt: &Prompt, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let mut lines = message(&prompt.lead, width, styles.text, styles.accent);
    lines.extend(prompt.lines.iter().flat_map(|line| verbatim(line, width, styles.accent)));
    match &*prompt.closing(true) {
        "" => {}
        then => lines.extend(message(then, width, styles.text, styles.accent)),
    }
    lines
}

fn meter(progress: Progress, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let mut lines = wrapped(&format!("{}: {progress}", progress.stage), width, styles.text);
    if let Some(fraction) = progress.fraction() {
        let length = usize::from(width).saturating_sub(5);
        let filled = (fraction * length as f64) as usize;
        lines.push(Line::from_iter([
            Span::styled("█".repeat(filled), styles.accent),
            Span::styled("░".repeat(length - filled), styles.dim),
            Span::raw(format!("{:4.0}%", (fraction * 100.0).floor())),
        ]));
    }
    lines
}
