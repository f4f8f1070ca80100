//! A page of text to scroll through.

use ratatui::Frame;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;
use unicode_width::UnicodeWidthStr;

use crate::ui::base::widgets::{cut, heading, moved, verbatim, wrapped};
use crate::ui::base::{Action, Input, Styles};
use crate::ui::request::Request;

/// Longer rows are hard to read.
const WIDEST: u16 = 76;

pub struct Page {
    pub title: String,
    blocks: Vec<Block>,
    /// The first row in view.
    top: usize,
}

pub enum Block {
    Heading(String),
    Prose(String),
    /// A line to type, or a row of a table.
    Verbatim(String),
    /// A term, and text that wraps beside it.
    Definition(String, String),
}

impl Block {
    /// Whether a blank row parts it from the block `before` it.
    fn stands_off(&self, before: Option<&Self>) -> bool {
        !matches!(
            (before, self),
            (Some(Self::Heading(_)), _)
                | (Some(Self::Verbatim(_)), Self::Verbatim(_))
                | (Some(Self::Definition(..)), Self::Definition(..))
        )
    }
}

impl Page {
    pub fn new(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self { title: title.into(), blocks, top: 0 }
    }

    pub fn handle_input(&mut self, input: Input<'_>, area: Rect) -> Vec<Request> {
        let rows = usize::from(area.height.saturating_sub(1));
        let step = match input {
            Input::Action(Action::Close) => return vec![Request::CloseDialog],
            Input::Action(Action::Up) => -1,
            Input::Action(Action::Down) => 1,
            Input::Action(Action::PageUp) => 1 - rows as isize,
            Input::Action(Action::PageDown) => rows as isize - 1,
            _ => 0,
        };
        let length = self.lines(within_margins(area).width, &Styles::default()).len();
        self.top = moved(self.top, step, length.saturating_sub(rows) + 1);
        Vec::new()
    }

    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
        let lines = self.lines(within_margins(area).width, styles);
        let more = lines.len() >= self.top + usize::from(area.height);
        let inner =
            heading(frame, area, styles, &self.title, if more { "more below" } else { "" }, true);
        frame.render_widget(
            Paragraph::new(Vec::from_iter(lines.into_iter().skip(self.top))),
            within_margins(inner),
        );
    }

    fn lines(&self, width: u16, styles: &Styles) -> Vec<Line<'static>> {
        let mut lines = Vec::new();
        let mut before = None;
        for block in &self.blocks {
            lines.extend(block.stands_off(before.replace(block)).then(Line::default));
            match block {
                Block::Heading(text) => {
                    let spans = [Span::styled(text.clone(), styles.text.bold().underlined())];
                    lines.push(cut(Line::from_iter(spans), width));
                }
                Block::Prose(text) if text.starts_with("WARNING:") => {
                    lines.extend(wrapped(text, width, styles.warning));
                }
                Block::Prose(text) => lines.extend(wrapped(text, width, styles.text)),
                Block::Verbatim(text) => lines.extend(verbatim(text, width, styles.accent)),
                Block::Definition(term, text) => {
                    let mut term = term.clone();
                    for mut line in
                        wrapped(text, width.saturating_sub(term.width() as u16), styles.text)
                    {
                        let blank = " ".repeat(term.width());
                        line.spans.insert(
                            0,
                            Span::styled(std::mem::replace(&mut term, blank), styles.accent),
                        );
                        lines.push(line);
                    }
                }
            }
        }
        lines
    }
}

/// A narrow screen can spare only one column at each side.
fn within_margins(area: Rect) -> Rect {
    let inner = area.inner(Margin::new(if area.width < 60 { 1 } else { 3 }, 0));
    Rect { width: inner.width.min(WIDEST), ..inner }
}
