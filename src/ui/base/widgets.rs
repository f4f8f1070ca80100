//! Small pieces that several features draw.

use ratatui::Frame;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Clear, HighlightSpacing, List, ListState, Paragraph};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Styles;
use crate::prose::{self, Piece};

const ELLIPSIS: &str = "…";
const ARROW: &str = " ▸ ";
/// What stands before the first row of a line to type, and before each row that goes on with it.
const GUTTERS: [&str; 2] = ["  ", "↪ "];

/// Draws a rule with a title along the top of `area`, and gives what is left below it.
pub fn heading(
    frame: &mut Frame<'_>,
    area: Rect,
    styles: &Styles,
    title: &str,
    remark: &str,
    has_focus: bool,
) -> Rect {
    let style = if has_focus { styles.accent } else { styles.dim };
    let title = cut(Line::from(title), area.width.saturating_sub(4));
    let title =
        Line::from_iter([Span::styled("─", styles.dim), Span::styled(format!(" {title} "), style)]);
    let fits = title.width() + remark.width() + 4 <= usize::from(area.width);
    let mut block = Block::new().borders(Borders::TOP).border_style(styles.dim).title(title);
    if !remark.is_empty() && fits {
        block = block.title(Line::styled(format!(" {remark} ─"), styles.dim).right_aligned());
    }
    let inner = block.inner(area);
    frame.render_widget(block, area);
    inner
}

/// `area` without a column at each side.
pub fn padded(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

pub fn blank(frame: &mut Frame<'_>, area: Rect, styles: &Styles) {
    frame.render_widget(Clear, area);
    frame.buffer_mut().set_style(area, styles.text);
}

/// A list with an arrow at the chosen item, which is a bar as well while the list has the keys.
pub fn list<'a>(
    frame: &mut Frame<'_>,
    area: Rect,
    styles: &Styles,
    items: impl IntoIterator<Item = Line<'a>>,
    chosen: Option<usize>,
    has_focus: bool,
) {
    let room = area.width.saturating_sub(ARROW.width() as u16);
    let list = List::new(items.into_iter().map(|item| cut(item, room)))
        .highlight_symbol(ARROW)
        .highlight_spacing(HighlightSpacing::Always)
        .highlight_style(if has_focus { styles.bar } else { styles.accent })
        .scroll_padding(1);
    frame.render_stateful_widget(list, area, &mut ListState::default().with_selected(chosen));
}

/// `index` moved by `step` among `count` items, stopping at the ends.
pub fn moved(index: usize, step: isize, count: usize) -> usize {
    index.saturating_add_signed(step).min(count.saturating_sub(1))
}

/// The item `step` places after `current`, going round.
pub fn cycled<T: Clone + PartialEq>(items: &[T], current: &T, step: isize) -> T {
    let at = items.iter().position(|item| item == current).map_or(0, |at| at as isize + step);
    items.get(at.rem_euclid(items.len().max(1) as isize) as usize).unwrap_or(current).clone()
}

/// Draws `lines`, with an ellipsis wherever `area` is too narrow or too low for them.
pub fn text<'a>(frame: &mut Frame<'_>, area: Rect, lines: impl IntoIterator<Item = Line<'a>>) {
    let mut lines = lines.into_iter();
    let mut shown = Vec::from_iter(lines.by_ref().take(area.height.into()));
    if let Some(last) = shown.last_mut().filter(|_| lines.any(|line| line.width() > 0)) {
        last.push_span(format!(" {ELLIPSIS}"));
    }
    let shown = Vec::from_iter(shown.into_iter().map(|line| cut(line, area.width)));
    frame.render_widget(Paragraph::new(shown), area);
}

/// `line`, ending in an ellipsis if it is wider than `width`.
pub fn cut(mut line: Line<'_>, width: u16) -> Line<'_> {
    let width = usize::from(width);
    if line.width() <= width || line.to_string().trim_end().width() <= width {
        return line;
    }
    let mut room = width.saturating_sub(1);
    for span in std::mem::take(&mut line.spans) {
        if let Some(left) = room.checked_sub(span.width()) {
            room = left;
            line.spans.push(span);
            continue;
        }
        let mut used = 0;
        let kept = span.content.chars().take_while(|c| {
            used += c.width().unwrap_or(0);
            used <= room
        });
        let kept = String::from_iter(kept.chain(ELLIPSIS.chars().take(width)));
        line.spans.push(Span::styled(kept, span.style));
        break;
    }
    line
}

/// A message as lines of at most `width` columns, all in one style.
pub fn wrapped(text: &str, width: u16, style: Style) -> Vec<Line<'static>> {
    message(text, width, style, style)
}

/// A message as lines of at most `width` columns. Its lines to type stand alone, in `typed`.
pub fn message(text: &str, width: u16, style: Style, typed: Style) -> Vec<Line<'static>> {
    let lines = |piece| match piece {
        Piece::Verbatim(line) => verbatim(line, width, typed),
        Piece::Heading(text) | Piece::Paragraph(text) => {
            let rows = prose::wrap(text, width.into());
            rows.into_iter().map(|row| Line::styled(row, style)).collect()
        }
    };
    prose::pieces(text).flat_map(lines).collect()
}

/// A line to type, indented. One that is too long is broken between its statements where it can be,
/// without dropping or adding a space, and an arrow shows that it is still one line.
pub fn verbatim(text: &str, width: u16, style: Style) -> Vec<Line<'static>> {
    let [mut gutter, going_on] = GUTTERS;
    let width = usize::from(width).saturating_sub(gutter.width()).max(1);
    let chars = Vec::from_iter(text.chars());
    let (mut rest, mut rows) = (&chars[..], Vec::new());
    while !rest.is_empty() {
        // The colon of a TVC's `PRINT#6:` is inside the statement.
        let after = |mark| {
            (1..=width)
                .rfind(|&end| rest[end - 1] == mark && !rest[..end].ends_with(&['#', '6', ':']))
        };
        let end = match rest.len() {
            length if length <= width => length,
            _ => after(':').or_else(|| after(' ')).unwrap_or(width),
        };
        let (row, next) = rest.split_at(end);
        let mark = Span::styled(std::mem::replace(&mut gutter, going_on), style.not_bold());
        rows.push(Line::from_iter([mark, Span::styled(String::from_iter(row), style)]));
        rest = next;
    }
    rows
}

/// The end of `text`, which tells paths apart better than their beginning.
pub fn tail(text: &str, width: usize) -> String {
    match text.chars().count().checked_sub(width) {
        Some(surplus @ 1..) => ['…'].into_iter().chain(text.chars().skip(surplus + 1)).collect(),
        _ => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use ratatui::Terminal;
    use ratatui::backend::TestBackend;

    use super::*;

    fn assert_draws<const N: usize>(rows: [&str; N], draw: impl Fn(&mut Frame<'_>, Rect, &Styles)) {
        let mut host = Terminal::new(TestBackend::new(10, N as u16)).unwrap();
        let drawn = host.draw(|frame| draw(frame, frame.area(), &Styles::default())).unwrap();
        let cells = drawn.buffer.content.chunks(10);
        let drawn = cells.map(|row| String::from_iter(row.iter().map(|cell| cell.symbol())));
        assert_eq!(Vec::from_iter(drawn), rows);
    }

    #[test]
    fn text_that_is_cut_ends_in_an_ellipsis() {
        assert_draws(["─ Profi… ─"], |frame, area, styles| {
            heading(frame, area, styles, "Profile tvc", "", true);
        });
        assert_draws([" ▸ basic-…", "   ansi-bb"], |frame, area, styles| {
            list(frame, area, styles, ["basic-board", "ansi-bb"].map(Line::from), Some(0), true);
        });
        assert_draws(["one two t…", "four …    "], |frame, area, _| {
            text(frame, area, ["one two three", "four", "five"].map(Line::from));
        });
        let spans = || Line::from_iter(["ab", "日本語"]);
        let cuts = [0, 1, 3, 4, 5, 8].map(|width| cut(spans(), width).to_string());
        assert_eq!(cuts, ["", "…", "ab…", "ab…", "ab日…", "ab日本語"]);
    }

    #[test]
    fn a_line_to_type_stands_alone_and_shows_where_it_goes_on() {
        let text = "Type this:\n    FOR I=0 TO 3:OUT 16*I+17,5:NEXT\nThat is all.";
        let rows =
            |width| Vec::from_iter(wrapped(text, width, Style::new()).iter().map(Line::to_string));
        assert_eq!(rows(78), ["Type this:", "  FOR I=0 TO 3:OUT 16*I+17,5:NEXT", "That is all."]);
        assert_eq!(rows(22)[1..3], ["  FOR I=0 TO 3:", "↪ OUT 16*I+17,5:NEXT"]);
        let rows = verbatim("POKE 2922,238:OPEN#6:OUTPUT", 26, Style::new());
        assert_eq!(rows[1].to_string(), "↪ OPEN#6:OUTPUT");
    }
}
