//! The parts of the screen, a file each, and where they go.

mod bars;
pub mod connect;
mod editor;
pub mod help;
mod monitor;
pub mod page;
mod panel;
mod parts;
pub mod picker;
pub mod profile;
pub mod stations;
mod windows;

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::widgets::Paragraph;

use super::app::{App, Dialog, View};
use crate::link::Way;

/// Where everything is. A part that is not shown has an empty area.
#[derive(Clone, Copy, Debug, Default)]
pub struct Areas {
    title: Rect,
    strip: Rect,
    /// All that lies between the title bar and the panel.
    pub body: Rect,
    /// The two windows, each with its heading. The one-window layout uses `received`.
    pub sent: Rect,
    pub received: Rect,
    composer: Rect,
    panel: Rect,
    status: Rect,
    hints: Rect,
}

impl Areas {
    pub fn new(app: &App, area: Rect) -> Self {
        let status_rows = bars::status_rows(app, area.width);
        let strip_rows = (stations::strip(app, area.width).len() as u16).min(area.height / 4);
        let rows = [Length(1), Length(strip_rows), Fill(1), Length(status_rows), Length(1)];
        let [title, strip, inside, status, hints] = Layout::vertical(rows).areas(area);
        let panel_rows = panel::height(app, area.width).min(inside.height * 2 / 3);
        let [body, panel] = Layout::vertical([Fill(1), Length(panel_rows)]).areas(inside);

        let composer = Length(app.chat.composer.is_some().into());
        let none = Length(0);
        let [sent, composer, received] = match app.chat.chosen {
            Way::Out if app.chat.widened => Layout::vertical([Fill(1), composer, none]).areas(body),
            _ if app.chat.widened || app.chat.one_window => {
                let [received, composer] = Layout::vertical([Fill(1), composer]).areas(body);
                [Rect::ZERO, composer, received]
            }
            _ => {
                // The split stays where it is when a short notice comes and goes.
                let upper = (inside.height * 2 / 5).min(body.height / 2);
                let [upper, received] = Layout::vertical([Length(upper), Fill(1)]).areas(body);
                let [sent, composer] = Layout::vertical([Fill(1), composer]).areas(upper);
                [sent, composer, received]
            }
        };
        Self { title, strip, body, sent, received, composer, panel, status, hints }
    }
}

pub fn draw(frame: &mut Frame<'_>, app: &App) {
    let Areas { title, strip, body, panel, status, hints, .. } = app.areas;
    // By hand, because `set_style` on the whole screen takes a third of the time of a frame.
    let colours = (app.look.text.fg.unwrap_or_default(), app.look.text.bg.unwrap_or_default());
    frame.buffer_mut().content.iter_mut().for_each(|cell| (cell.fg, cell.bg) = colours);
    bars::title(frame, title, app);
    frame.render_widget(Paragraph::new(stations::strip(app, strip.width)), strip);
    match &app.dialog {
        Some(Dialog::Connect(connect)) => connect.draw(frame, body, &app.look),
        Some(Dialog::Picker(picker)) => picker.draw(frame, body, &app.look),
        Some(Dialog::Profile(editor)) => editor.draw(frame, body, &app.setup.profile, &app.look),
        Some(Dialog::Page(page)) => page.draw(frame, body, &app.look),
        Some(Dialog::Stations(chooser)) => chooser.draw(frame, body, app),
        None if app.view == View::Editor => editor::draw(frame, body, app),
        None if app.view == View::Monitor => monitor::draw(frame, body, app),
        None => windows::draw(frame, app),
    }
    panel::draw(frame, panel, app);
    bars::status(frame, status, app);
    bars::hints(frame, hints, app);
    if app.after_prefix {
        help::commands(frame, body.union(panel), app);
    }
}
