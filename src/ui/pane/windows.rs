//! The send and receive windows.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Modifier;
use ratatui::text::Line;

use super::parts::{heading, padded};
use super::{Areas, stations};
use crate::link::Way;
use crate::screen::{Pen, Window};
use crate::ui::app::App;
use crate::ui::look::Look;

pub fn draw(frame: &mut Frame<'_>, app: &App) {
    let Some(station) = app.station() else { return };
    let (Areas { sent, received, composer, .. }, chat, look) = (app.areas, &app.chat, &app.look);
    let invitation = match chat.composer {
        Some(_) => "Enter sends the line. ↑ recalls one.",
        None => "Type here. Each key goes out at once.",
    };
    let panes = if chat.one_window {
        vec![(received, &station.both, "Send and receive", invitation, None)]
    } else {
        vec![
            (sent, &station.sent.window, "Send · adás", invitation, Some(Way::Out)),
            (received, &station.received.window, "Receive · vétel", "", Some(Way::In)),
        ]
    };
    for (area, window, title, invitation, way) in panes {
        let (send, listen) = stations::registers(app);
        let mut remarks = match way {
            Some(Way::Out) => send,
            Some(Way::In) => listen,
            None => [send, listen].concat(),
        };
        remarks.extend(match window.scrolled() {
            0 if way == Some(Way::In) => Some(app.charset.name().to_owned()),
            0 => chat.composer.as_ref().map(|_| "line mode".into()),
            rows => Some(format!("{rows} rows back")),
        });
        let remark = remarks.join(" · ");
        let area =
            heading(frame, area, look, title, &remark, way.is_none_or(|way| way == chat.chosen));
        cells(frame.buffer_mut(), area, window, look);
        if window.is_blank() && station.sent.count == 0 {
            frame.render_widget(Line::styled(invitation, look.dim), padded(area));
        }
        let cursor = window.cursor().map(|(x, y)| (area.x + x, area.y + y));
        match cursor.filter(|&cursor| area.contains(cursor.into())) {
            // The host has one cursor, so the receive window's is drawn.
            Some(cursor) if way == Some(Way::In) => {
                frame.buffer_mut()[cursor].modifier |= Modifier::UNDERLINED
            }
            Some(cursor) if chat.composer.is_none() => frame.set_cursor_position(cursor),
            _ => {}
        }
    }
    if let Some(field) = &chat.composer {
        let [mark, text] = Layout::horizontal([Length(2), Fill(1)]).areas(composer);
        frame.render_widget(Line::styled("›", look.accent), mark);
        frame.render_widget(field, text);
    }
}

pub fn cells(buffer: &mut Buffer, area: Rect, window: &Window, look: &Look) {
    let mut styled = (Pen::default(), look.of(Pen::default()));
    for (y, row) in (area.top()..area.bottom()).zip(window.view()) {
        for (x, cell) in (area.left()..area.right()).zip(row) {
            if cell.pen != styled.0 {
                styled = (cell.pen, look.of(cell.pen));
            }
            buffer[(x, y)].set_char(cell.glyph.unwrap_or(' ')).set_style(styled.1);
        }
    }
}
