//! The editor: the text with a mark beside each line that the checks speak of, and what they say.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::Editor;
use super::completion::Completion;
use super::viewport::laid_out;
use crate::basic::{Diagnostic, Part, Severity, Syntax};
use crate::ui::base::Styles;
use crate::ui::base::widgets::{self, heading, padded, wrapped};

const CHECK_ROWS: u16 = 3;

impl Editor {
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        let Some(analysis) = &self.analysis else { return };
        let [top, bottom] =
            Layout::vertical([Fill(1), Length(CHECK_ROWS.min(area.height / 4) + 1)]).areas(area);
        let title =
            format!("{}{}", self.document.name(), if self.is_changed() { " *" } else { "" });
        let dialect = analysis.dialect.map(|dialect| dialect.to_string()).unwrap_or_default();
        let inner = heading(frame, top, styles, &title, &dialect, true);
        let [marks, text] = Layout::horizontal([Length(2), Fill(1)]).areas(inner);
        if !text.is_empty() {
            self.draw_text(frame, text, &analysis.syntax, styles);
        }
        if self.buffer.area.is_empty() {
            let [_, below] = Layout::vertical([Length(2), Fill(1)]).areas(text);
            let invitation = if self.document.is_unlisted("") {
                "This program has no BASIC lines to list. F2 sends it as it is."
            } else {
                "Type or paste a listing, or open a file or a sample with Ctrl+O. F2 sends it."
            };
            widgets::text(frame, below, wrapped(invitation, below.width, styles.dim));
        }
        let first = self.buffer.viewport.get().top;
        for (line, row) in (first + 1..).zip(marks.rows()).filter(|_| !self.have_rows_moved) {
            let here = analysis
                .diagnostics
                .iter()
                .filter(|found| found.place().is_some_and(|place| place.0 == line));
            if let Some((mark, style)) =
                here.map(Diagnostic::severity).max().map(|worst| mark(worst, styles))
            {
                frame.render_widget(Line::styled(mark, style), row);
            }
        }

        if let Some(field) = &self.search {
            let inner =
                padded(heading(frame, bottom, styles, "Find", "Enter: next, Esc: done", true));
            return frame.render_widget(field, inner);
        }
        if let Some(completion) = &self.completion {
            return draw_candidates(frame, bottom, completion, styles);
        }
        let (row, column) = self.buffer.cursor();
        let inner = padded(heading(
            frame,
            bottom,
            styles,
            &analysis.summary,
            &format!("{}:{}", row + 1, column + 1),
            false,
        ));
        // What concerns the cursor's line comes first, then what is worst.
        let mut diagnostics: Vec<_> = analysis.diagnostics.iter().collect();
        diagnostics.sort_by_key(|found| {
            (
                found.place().is_none_or(|place| place.0 != row + 1),
                std::cmp::Reverse(found.severity()),
            )
        });
        let lines = diagnostics.into_iter().take(CHECK_ROWS.into());
        let lines: Vec<_> = lines
            .flat_map(|found| {
                wrapped(&found.to_string(), inner.width, mark(found.severity(), styles).1)
            })
            .collect();
        widgets::text(frame, inner, lines);
    }

    /// Draws the lines around the cursor, with their colours, the selection and what was found.
    fn draw_text(&self, frame: &mut Frame<'_>, area: Rect, syntax: &Syntax, styles: &Styles) {
        let (text, cursor) = (&self.buffer.area, self.buffer.cursor());
        let cells = laid_out(&text.lines()[cursor.0]).nth(cursor.1).unwrap_or_default().1;
        let width = usize::from(area.width);
        let view = self.buffer.viewport.get().follow(cursor.0, cells, width, area.height.into());
        self.buffer.viewport.set(view);
        let selection = text.selection_range().map(|(from, to)| from..to).unwrap_or_default();
        for ((row, line), area) in text.lines().iter().enumerate().skip(view.top).zip(area.rows()) {
            let matches = text.search_pattern().into_iter().flat_map(|found| found.find_iter(line));
            let (mut matches, mut offset) = (matches.peekable(), 0);
            let parts = syntax.read(line).parts.into_iter().chain(std::iter::repeat(Part::Plain));
            let mut spans: Vec<Span<'_>> = Vec::new();
            for (column, ((c, (start, end)), part)) in laid_out(line).zip(parts).enumerate() {
                while matches.next_if(|found| found.end() <= offset).is_some() {}
                let is_found = matches.peek().is_some_and(|found| found.start() <= offset);
                offset += c.len_utf8();
                if start >= view.left + width {
                    break;
                } else if start == end {
                    // An accent belongs to the letter before it.
                    spans.last_mut().into_iter().for_each(|span| span.content.to_mut().push(c));
                } else if end > view.left {
                    let mut style = colour(part, styles);
                    if (row, column) == cursor || selection.contains(&(row, column)) {
                        style = style.add_modifier(Modifier::REVERSED);
                    } else if is_found {
                        style = style.add_modifier(Modifier::UNDERLINED | Modifier::BOLD);
                    }
                    let glyph = match c {
                        _ if c == '\t' || start < view.left => {
                            " ".repeat(end - start.max(view.left))
                        }
                        _ if c.is_control() => char::REPLACEMENT_CHARACTER.into(),
                        _ => c.into(),
                    };
                    spans.push(Span::styled(glyph, style));
                }
            }
            frame.render_widget(Line::from(spans), area);
        }
    }
}

fn colour(part: Part, styles: &Styles) -> Style {
    let style = match part {
        Part::Plain => return Style::new(),
        Part::LineNumber => styles.code.line_number,
        Part::Keyword => styles.code.keyword,
        Part::Text => styles.code.string,
        Part::Remark => styles.code.remark,
        Part::Escape => styles.code.escape,
    };
    Style { fg: style.fg, ..Style::new().add_modifier(style.add_modifier) }
}

/// As many rows of them as fit, with the chosen one among them.
fn draw_candidates(frame: &mut Frame<'_>, area: Rect, completion: &Completion, styles: &Styles) {
    let (words, chosen) = (completion.words(), completion.chosen());
    let title = format!("{} of {}", chosen + 1, words.len());
    let inner = heading(frame, area, styles, &title, "Tab: next, Esc: none", true);
    let words: Vec<_> = words.iter().map(|word| word.trim_end_matches('}')).collect();
    let width = words.iter().map(|word| word.len()).max().unwrap_or(0);
    let across = (usize::from(inner.width) / (width + 2)).max(1);
    let cells = words.iter().enumerate().map(|(at, word)| {
        Span::styled(
            format!(" {word:width$} "),
            if at == chosen { styles.bar } else { styles.text },
        )
    });
    let cells: Vec<_> = cells.collect();
    let hidden = (chosen / across + 1).saturating_sub(inner.height.into());
    let rows = cells.chunks(across).skip(hidden).map(|row| Line::from(row.to_vec()));
    frame.render_widget(Paragraph::new(Vec::from_iter(rows)), inner);
}

fn mark(severity: Severity, styles: &Styles) -> (&'static str, Style) {
    match severity {
        Severity::Error => ("!", styles.error),
        Severity::Warning => ("?", styles.warning),
        Severity::Note => ("·", styles.dim),
    }
}
