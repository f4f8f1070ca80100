use ratatui::Frame;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Modifier;
use ratatui::text::{Line, Span};
use ratatui::widgets::Block;

use super::{Layout, Mirror};
use crate::agent::{Cursor, Snapshot};
use crate::charset::Attribute;
use crate::screen::{Cell, Pen};
use crate::ui::base::keys::{self, PREFIX, Scope};
use crate::ui::base::{Action, Styles};

/// The keys of the machine that the PC lacks.
const MACHINE_KEYS: [(&str, &str); 6] = [
    ("Shift+Home", "CLR"),
    ("Shift+F1…8", "Function keys"),
    ("Alt+1…8", "Colours"),
    ("Ctrl+F1…8", "More colours"),
    ("Alt+9, 0", "Reverse on, off"),
    ("Alt+letter", "Graphics"),
];

/// The lines for the column beside the screen: the machine's keys, and those that lead on.
pub fn legend(styles: &Styles) -> Vec<Line<'static>> {
    let line = |(key, meaning): (&str, &'static str)| {
        Line::from_iter([Span::styled(format!("{key:11}"), styles.accent), Span::raw(meaning)])
    };
    let bindings = keys::in_force(&[Scope::Mirror, Scope::Everywhere]);
    let command = |action| {
        let binding = bindings.iter().find(|binding| binding.action == action)?;
        let meaning = if action == Action::SendAndRun { "Send it, and run" } else { binding.hint };
        Some(line((&binding.chord?.to_string(), meaning)))
    };
    let onward = {
        use Action::{Editor, Help, Mirror, ReceiveFile, SendAndRun, SendFile};
        [SendFile, ReceiveFile, Editor, SendAndRun, Mirror, Help]
    };
    let mut lines = Vec::from_iter(command(Action::RunStop));
    lines.extend(MACHINE_KEYS.map(line).into_iter().chain([Line::default()]));
    lines.extend(onward.into_iter().filter_map(command));
    lines.push(line((&PREFIX.to_string(), "Commands")));
    lines
}

impl Mirror {
    /// Draws as much of `screen` as fits. Unless it `is_live`, it is dimmed and has no cursor.
    pub fn draw(
        &mut self,
        frame: &mut Frame<'_>,
        layout: Layout,
        screen: &Snapshot,
        is_live: bool,
        styles: &Styles,
    ) {
        let Layout { border, cells, .. } = layout;
        self.keep_in_view(screen, cells.height.into());
        let mut pen = Pen::default();
        (pen.foreground, pen.background) = (screen.border, screen.border);
        frame.buffer_mut().set_style(border, styles.faithful(pen));
        if !styles.has_colours() {
            // What the border has no room for falls on the cells, which are drawn over it.
            let outline = cells.outer(Margin::new(1, 1)).intersection(border);
            frame.render_widget(Block::bordered(), outline);
        }

        let cursor = screen.cursor.filter(|_| is_live && self.is_cursor_lit);
        let mut styled = (pen, styles.faithful(pen));
        for (area, (row, line)) in cells.rows().zip(screen.rows.iter().enumerate().skip(self.top)) {
            for (at, (column, cell)) in area.positions().zip(line.iter().enumerate()) {
                let mut pen = cell.pen;
                if cursor == Some(Cursor { row, column }) {
                    pen.set(Attribute::Reverse, !pen.has(Attribute::Reverse));
                }
                if pen != styled.0 {
                    styled = (pen, styles.faithful(pen));
                }
                let shown = &mut frame.buffer_mut()[at];
                shown.set_char(cell.glyph.unwrap_or(' ')).set_style(styled.1);
                shown.modifier.set(Modifier::DIM, !is_live);
            }
        }
        self.mark_hidden_rows(frame, layout, screen, styles);
    }

    /// Scrolls no further than it takes to show the cursor's row.
    fn keep_in_view(&mut self, screen: &Snapshot, height: usize) {
        // A running program has no cursor, and mostly prints below what is there.
        let last_used = screen.rows.iter().rposition(|row| !is_blank(row));
        let row = screen.cursor.map(|cursor| cursor.row).or(last_used).unwrap_or(0);
        if self.follows_cursor {
            self.top = self.top.max((row + 1).saturating_sub(height)).min(row);
        }
        // Blank rows at the bottom are the first to be left out.
        let end = if self.follows_cursor {
            row.max(last_used.unwrap_or(0)) + 1
        } else {
            screen.rows.len()
        };
        self.top = self.top.min(end.saturating_sub(height));
    }

    /// Puts an arrow and a count on the border, at each end that has rows beyond it.
    fn mark_hidden_rows(
        &self,
        frame: &mut Frame<'_>,
        layout: Layout,
        screen: &Snapshot,
        styles: &Styles,
    ) {
        let Layout { border, cells, .. } = layout;
        let below = screen.rows.len().saturating_sub(self.top + usize::from(cells.height));
        let ends = [('▲', self.top, cells.rows().next()), ('▼', below, cells.rows().next_back())];
        for (arrow, count, row) in ends {
            if let (1.., Some(row)) = (count, row) {
                let mark = Line::styled(format!("{arrow}{count}"), styles.bar);
                let width = (mark.width() as u16).min(border.width);
                let x = (cells.right() + 1).min(border.right() - width);
                frame.render_widget(mark, Rect { x, width, ..row });
            }
        }
    }

    /// Whether the last row of `screen` shows nothing, so that it can be drawn over.
    pub fn can_cover_last_row(screen: &Snapshot) -> bool {
        screen.cursor.is_none_or(|cursor| cursor.row + 1 < screen.rows.len())
            && screen.rows.last().is_some_and(|row| is_blank(row))
    }
}

fn is_blank(row: &[Cell]) -> bool {
    row.iter().all(|cell| cell.glyph == Some(' ') && !cell.pen.has(Attribute::Reverse))
}
