//! The rows above the status bar: a transfer's instructions and progress, and notices.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::parts::{heading, padded, verbatim, wrapped};
use crate::transfer::{Progress, Prompt};
use crate::ui::app::App;
use crate::ui::look::Look;
use crate::ui::notice::Level;
use crate::ui::station::Station;

pub fn height(app: &App, width: u16) -> u16 {
    match lines(app, width.saturating_sub(2)).len() {
        0 => 0,
        count => count.min(100) as u16 + 1,
    }
}

pub fn draw(frame: &mut Frame<'_>, area: Rect, app: &App) {
    let task = shown(app).and_then(|station| station.task.as_ref());
    let title = match (task, app.notice.as_ref().map(|notice| notice.level)) {
        (Some(task), _) => &task.title,
        (None, Some(Level::Error)) => "Problem",
        (None, _) => "Note",
    };
    let inner = padded(heading(frame, area, &app.look, title, "", task.is_some()));
    frame.render_widget(Paragraph::new(lines(app, inner.width)), inner);
}

/// A station that is only listened to must not hide what to type on those that are sent to.
fn shown(app: &App) -> Option<&Station> {
    app.concerned().find(|station| station.task.is_some()).or(app.station())
}

fn lines(app: &App, width: u16) -> Vec<Line<'static>> {
    let look = &app.look;
    let mut lines = Vec::new();
    if let Some(station) = shown(app) {
        match station.task.as_ref().map(|task| (&task.prompt, task.progress)) {
            Some((Some(prompt), _)) => lines = instructions(prompt, width, look),
            Some((None, Some(progress))) => lines = meter(progress, width, look),
            Some((None, None)) => lines.push(Line::from("Starting")),
            None if station.status.is_some_and(|status| status.backlog) => {
                lines.push(Line::from("Sending the text. Esc drops the rest."))
            }
            None => {}
        }
        if station.status.is_some_and(|status| !status.up) {
            lines.extend(wrapped(
                "The port is not connected. vonal connects by itself when it can.",
                width,
                look.dim,
            ));
        }
        if let Some(hold) = station.status.and_then(|status| status.hold) {
            lines.extend(wrapped(&format!("Output is held: {hold}"), width, look.warning));
        }
    }
    if let Some(notice) = &app.notice {
        let style = match notice.level {
            Level::Info => look.text,
            Level::Warning => look.warning,
            Level::Error => look.error,
        };
        lines.extend(wrapped(&notice.text, width, style));
    }
    lines
}

fn instructions(prompt: &Prompt, width: u16, look: &Look) -> Vec<Line<'static>> {
    let mut lines = wrapped(&prompt.lead, width, look.text);
    lines.extend(prompt.lines.iter().flat_map(|line| verbatim(line, width, look.accent)));
    match &*prompt.closing(true) {
        "" => {}
        then => lines.extend(wrapped(then, width, look.text)),
    }
    lines
}

fn meter(progress: Progress, width: u16, look: &Look) -> Vec<Line<'static>> {
    let mut lines = wrapped(&format!("{}: {progress}", progress.stage), width, look.text);
    if let Some(fraction) = progress.fraction() {
        let length = usize::from(width).saturating_sub(5);
        let filled = (fraction * length as f64) as usize;
        lines.push(Line::from_iter([
            Span::styled("█".repeat(filled), look.accent),
            Span::styled("░".repeat(length - filled), look.dim),
            Span::raw(format!("{:4.0}%", (fraction * 100.0).floor())),
        ]));
    }
    lines
}
