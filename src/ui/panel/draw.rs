use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::message::Instruction;
use crate::ui::base::widgets::{self, heading, message, padded, verbatim, wrapped};
use crate::ui::base::{Level, Notices, Styles};
use crate::ui::session::{MirrorState, Station, Stations};
use crate::wire::Progress;

const SILENT: &str = "The machine does not answer. It may be busy, as with a disk.";
/// Fewer keys than this are typed too soon to be worth a line.
const LONG_PASTE: usize = 30;

/// What the panel shows. It is made before the screen is laid out, which needs its height.
pub struct Content {
    title: String,
    is_transfer: bool,
    lines: Vec<Line<'static>>,
}

impl Content {
    /// What to type for the server takes many rows, so only the windows (`is_chat`) show it.
    pub fn new(
        stations: &Stations,
        notices: &Notices,
        is_chat: bool,
        width: u16,
        styles: &Styles,
    ) -> Self {
        let width = width.saturating_sub(2);
        // A station that is only heard must not hide what to type on those that are sent to.
        let station = stations.in_use().find(|station| station.task.is_some());
        let serving = || stations.in_use().find(|station| is_chat && station.server.is_some());
        let station = station.or_else(serving).or(stations.heard());
        let mut lines = station
            .map(|station| station_lines(station, is_chat, width, styles))
            .unwrap_or_default();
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
        let work = station.and_then(|station| match (&station.task, &station.server) {
            (Some(task), _) => Some(task.title.clone()),
            (_, Some(server)) if is_chat || station.standby_progress.is_some() => {
                Some(format!("Serve {}", server.folder))
            }
            _ => None,
        });
        Self { is_transfer: work.is_some(), title: work.unwrap_or(title.into()), lines }
    }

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

fn station_lines(
    station: &Station,
    is_chat: bool,
    width: u16,
    styles: &Styles,
) -> Vec<Line<'static>> {
    let mut lines = match station.task.as_ref().map(|task| (&task.instruction, task.progress)) {
        Some((Some(shown), _)) => instructions(shown, width, styles),
        Some((None, Some(progress))) => meter(progress, width, styles),
        Some((None, None)) => vec![Line::from("Starting")],
        None if let Some(progress) = station.standby_progress => meter(progress, width, styles),
        None if let Some(server) = station.server.as_ref().filter(|_| is_chat) => {
            server.instruction.iter().flat_map(|shown| instructions(shown, width, styles)).collect()
        }
        None if station.is_busy() && station.status.is_some_and(|status| status.backlog) => {
            vec![Line::from("Sending the text. Esc drops the rest.")]
        }
        None => mirror_lines(&station.mirror, width, styles),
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

fn mirror_lines(mirror: &MirrorState, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let mut lines = match &mirror.instruction {
        Some(shown) => instructions(shown, width, styles),
        None if mirror.is_silent => wrapped(SILENT, width, styles.warning),
        None => Vec::new(),
    };
    let keys = match mirror.waiting {
        1 if mirror.is_silent => "1 key waits.".into(),
        keys @ 2.. if mirror.is_silent || keys >= LONG_PASTE => format!("{keys} keys wait."),
        _ => return lines,
    };
    lines.extend(wrapped(&keys, width, styles.text));
    lines
}

fn instructions(shown: &Instruction, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let mut lines = message(&shown.lead, width, styles.text, styles.accent);
    lines.extend(shown.lines.iter().flat_map(|line| verbatim(line, width, styles.accent)));
    match &*shown.closing(true) {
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
