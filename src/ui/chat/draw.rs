//! The send and receive windows.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect, Size};
use ratatui::style::Modifier;
use ratatui::text::Line;
use ratatui::widgets::{Block, Borders};

use super::viewport::centred;
use super::{Chat, Panes, offer};
use crate::link::Direction;
use crate::screen::{Pen, Terminal, Window};
use crate::ui::base::Styles;
use crate::ui::base::widgets::{heading, padded};
use crate::ui::session::{Session, WindowId};

impl Chat {
    /// Divides `body`, and gives the size of each window in view. `full_height` is that of the body
    /// without a notice, so that the split stays where it is when a short one comes and goes.
    pub fn lay_out(&mut self, body: Rect, full_height: u16) -> Vec<(WindowId, Size)> {
        let composer = Length(self.composer.is_some().into());
        let [sent, composer, received] = match self.chosen {
            Direction::Out if self.is_widened && !self.is_bare => {
                Layout::vertical([Fill(1), composer, Length(0)]).areas(body)
            }
            _ if self.is_widened || self.is_single() => {
                let [received, composer] = Layout::vertical([Fill(1), composer]).areas(body);
                [Rect::ZERO, composer, received]
            }
            _ => {
                let upper = (full_height * 2 / 5).min(body.height / 2);
                let [upper, received] = Layout::vertical([Length(upper), Fill(1)]).areas(body);
                let [sent, composer] = Layout::vertical([Fill(1), composer]).areas(upper);
                [sent, composer, received]
            }
        };
        self.panes = Panes { sent, composer, received };
        let shown = [(Direction::Out, sent), (Direction::In, received)]
            .into_iter()
            .filter(|(_, area)| area.height > self.heading_rows());
        shown
            .map(|(direction, area)| {
                (self.window(direction), Size::new(area.width, area.height - self.heading_rows()))
            })
            .collect()
    }

    pub(super) fn heading_rows(&self) -> u16 {
        (!self.is_bare).into()
    }

    pub fn draw(&mut self, frame: &mut Frame<'_>, session: &Session, styles: &Styles) {
        let Some(station) = session.stations.heard() else { return };
        let Panes { sent, received, composer } = self.panes;
        let invitation = match self.composer {
            _ if station.server.is_some() => "",
            Some(_) => "Enter sends the line. ↑ recalls one.",
            None => "Type here. Each key goes out at once.",
        };
        let panes = if self.is_single() {
            vec![(received, self.window(Direction::In), "Send and receive", invitation, None)]
        } else {
            vec![
                (sent, WindowId::Sent, "Send · adás", invitation, Some(Direction::Out)),
                (received, WindowId::Received, "Receive · vétel", "", Some(Direction::In)),
            ]
        };
        self.cursor_row = None;
        let mut searched = None;
        for (area, id, title, invitation, direction) in panes {
            let window = station.window(id);
            // The search's bar takes a row from the view, and none from the machine's screen.
            let is_searched = self.search.is_some() && id == self.window(self.chosen);
            let [area, bar] = Layout::vertical([Fill(1), Length(is_searched.into())]).areas(area);
            let screen = Size::new(window.width() as u16, window.height() as u16);
            let room = Size::new(area.width, area.height.saturating_sub(self.heading_rows()));
            let viewport = self.viewport(id);
            let used = Size { height: window.used_rows() as u16, ..screen };
            viewport.follow(used, room, window.cursor());
            let back = viewport.rows_back(window);
            let origin = viewport.origin;
            let (send, listen) = session.stations.multiplexer_outs();
            let mut remarks = match direction {
                Some(Direction::Out) => send,
                Some(Direction::In) => listen,
                None => [send, listen].concat(),
            };
            if window.scrolled() == 0 && !is_searched {
                // A teletype's older rows scroll out of view as a matter of course.
                if back > 0 || session.profile().terminal != Terminal::Teletype {
                    remarks.extend(part_in_view("rows", origin.y, room.height, screen.height));
                }
                remarks.extend(part_in_view("columns", origin.x, room.width, screen.width));
            }
            remarks.extend((direction.is_none() && !self.has_echo).then(|| "no local echo".into()));
            remarks.extend(match window.scrolled() {
                0 if direction == Some(Direction::In) => Some(session.charset().name().to_owned()),
                0 => self.composer.as_ref().map(|_| "line mode".into()),
                _ => Some(format!("{back} rows back")),
            });
            let remark = remarks.join(" · ");
            let has_focus = direction.is_none_or(|direction| direction == self.chosen);
            let room = if self.is_bare {
                area
            } else {
                heading(frame, area, styles, title, &remark, has_focus)
            };
            let area = centred(screen, room);
            draw_edges(frame, area, room, styles);
            draw_cells(frame.buffer_mut(), area, window, origin, styles);
            if offer::is_due(station, session) {
                if window.is_blank() && id != WindowId::Sent && station.task.is_none() {
                    offer::draw(frame, padded(area), session, styles);
                }
            } else if window.is_blank() && !station.sent.has_text {
                frame.render_widget(Line::styled(invitation, styles.dim), padded(area));
            }
            let cursor = window.cursor().and_then(|(x, y)| {
                Some((area.x + x.checked_sub(origin.x)?, area.y + y.checked_sub(origin.y)?))
            });
            self.cursor_row = cursor.map(|(_, row)| row);
            if is_searched {
                searched = Some((window, [area, bar]));
            }
            match cursor.filter(|&cursor| area.contains(cursor.into()) && self.search.is_none()) {
                // The host has one cursor, so the receive window's is drawn.
                Some(cursor) if direction == Some(Direction::In) => {
                    frame.buffer_mut()[cursor].modifier |= Modifier::UNDERLINED
                }
                Some(cursor) if self.composer.is_none() => frame.set_cursor_position(cursor),
                _ => {}
            }
        }
        if let Some(field) = &self.composer {
            let [mark, text] = Layout::horizontal([Length(2), Fill(1)]).areas(composer);
            frame.render_widget(Line::styled("›", styles.accent), mark);
            frame.render_widget(field, text);
            self.cursor_row = Some(composer.y);
        }
        if let Some((window, panes)) = searched {
            self.draw_search(frame, window, panes, styles);
        }
    }
}

/// Such as `rows 3–14 of 25`, unless all of them are in view.
fn part_in_view(what: &str, first: u16, shown: u16, all: u16) -> Option<String> {
    (shown < all).then(|| format!("{what} {}–{} of {all}", first + 1, first + shown))
}

/// Shows where `screen` ends, on the sides on which `room` goes on.
fn draw_edges(frame: &mut Frame<'_>, screen: Rect, room: Rect, styles: &Styles) {
    let (x, y) = (u16::from(screen.x > room.x), u16::from(screen.y > room.y));
    let mut borders = Borders::NONE;
    borders.set(Borders::LEFT | Borders::RIGHT, x > 0);
    borders.set(Borders::TOP | Borders::BOTTOM, y > 0);
    let area = Rect::new(screen.x - x, screen.y - y, screen.width + 2 * x, screen.height + 2 * y);
    frame.render_widget(Block::new().borders(borders).border_style(styles.dim), area);
}

fn draw_cells(buffer: &mut Buffer, area: Rect, window: &Window, origin: Position, styles: &Styles) {
    let mut styled = (Pen::default(), styles.of(Pen::default()));
    for (y, row) in (area.top()..area.bottom()).zip(window.view().skip(origin.y.into())) {
        for (x, cell) in (area.left()..area.right()).zip(row.iter().skip(origin.x.into())) {
            if cell.pen != styled.0 {
                styled = (cell.pen, styles.of(cell.pen));
            }
            buffer[(x, y)].set_char(cell.glyph.unwrap_or(' ')).set_style(styled.1);
        }
    }
}
