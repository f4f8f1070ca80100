use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::profiles::Listed;
use super::{Column, Connect, OTHER};
use crate::line::Baud;
use crate::ui::base::Styles;
use crate::ui::base::widgets::{self, cut, heading, list, padded, tail, wrapped};

/// Below this width the ports and the rates stand under the profiles.
const SIDE_BY_SIDE: u16 = 72;

impl Connect {
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        let about = self.about(padded(area).width, styles);
        let rows = (about.len() as u16).max(3) + 1;
        let [lists, bottom] = Layout::vertical([Fill(1), Length(rows)]).areas(area);
        let inner = heading(frame, bottom, styles, "Connect", "", false);
        widgets::text(frame, padded(inner), about);

        let (profiles, others) = if area.width < SIDE_BY_SIDE {
            let [above, below] = Layout::vertical([Fill(1), Length(5)]).areas(lists);
            (above, below)
        } else {
            let [left, right] = Layout::horizontal([Fill(3), Fill(2)]).areas(lists);
            (left, right)
        };
        self.draw_profiles(frame, profiles, styles);
        let [ports, rates] = Layout::horizontal([Fill(1), Length(10)]).areas(others);
        let mut column = |area, column, title, items: Vec<String>, chosen| {
            let inner = heading(frame, area, styles, title, "", self.column == column);
            list(
                frame,
                inner,
                styles,
                items.into_iter().map(Line::from),
                chosen,
                self.column == column,
            );
            inner
        };
        let all = self.rates();
        let chosen = all.iter().position(|&rate| rate == self.baud);
        column(rates, Column::Rate, "Rate", all.iter().map(Baud::to_string).collect(), chosen);
        let room = usize::from(ports.width).saturating_sub(4);
        let other = if self.typed.text().is_empty() { "other…" } else { self.typed.text() };
        let names = self.ports.iter().map(|offer| offer.name.as_str()).chain([other]);
        column(
            ports,
            Column::Port,
            "Port",
            names.map(|name| tail(name, room)).collect(),
            Some(self.port),
        );
    }

    fn draw_profiles(&self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        let has_focus = self.column == Column::Profile;
        let place = format!("{} of {}", self.profile + 1, self.profiles.len());
        let inner = heading(frame, area, styles, "Profile", &place, has_focus);
        let (mut lines, mut chosen, mut group) = (Vec::new(), None, None);
        for (index, listed) in self.profiles.iter().enumerate() {
            if group.replace(listed.group) != Some(listed.group) {
                lines.push(Line::styled(listed.group.title(), styles.accent));
            }
            if index == self.profile {
                chosen = Some(lines.len());
            }
            lines.push(row(listed, inner.width.saturating_sub(5), styles));
        }
        list(frame, inner, styles, lines, chosen, has_focus);
    }

    fn about(&self, width: u16, styles: &Styles) -> Vec<Line<'static>> {
        let mut lines = match self.chosen() {
            Ok(profile) => {
                let title = if profile.title.is_empty() { &profile.name } else { &profile.title };
                wrapped(
                    &format!("{title}, at {} {}", self.baud, profile.line.format),
                    width,
                    styles.text,
                )
            }
            Err(mistake) => wrapped(mistake, width, styles.error),
        };
        let port = self.ports.get(self.port).map_or(OTHER, |offer| &offer.description);
        lines.extend(wrapped(port, width, styles.dim));
        lines
    }
}

/// The title, set in under its group's, with the name at the end of `width` more columns.
fn row(listed: &Listed, width: u16, styles: &Styles) -> Line<'static> {
    let name = cut(listed.name.as_str().into(), width / 2);
    let title = cut(listed.title().into(), width.saturating_sub(name.width() as u16 + 1));
    let gap = " ".repeat(usize::from(width).saturating_sub(title.width() + name.width()));
    Line::from_iter([
        Span::raw(format!(" {title}{gap}")),
        Span::styled(name.to_string(), styles.dim),
    ])
}
