//! The one screen model: avt's grid, with a view that can be scrolled back.

use avt::ScreenKind;
use avt::ansi::Function;

use super::cell::{Cell, Pen};
use super::scrollback::{Pin, Scrollback, text_of, written};
use super::{Modes, Size, Terminal};
use crate::charset::Charset;

/// How many rows above the screen stay in the grid, from where a larger screen can take them back.
pub const ROWS_IN_REACH: usize = 100;

/// Which of the scrollback's pins is which.
const READING: usize = 0;
const MARK: usize = 1;

/// A cell's place. Row 0 is the screen's first, and the scrollback's rows are negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub row: isize,
    pub column: usize,
}

/// A screen of text that wraps and scrolls by itself. An [`Interpreter`](super::Interpreter)
/// writes to it.
pub struct Window {
    grid: avt::Terminal,
    scrollback: Scrollback,
    /// The pen that `grid` holds, if that is known.
    pen: Option<Pen>,
    is_fixed: bool,
    /// Whether the cursor leaves a row as soon as it is full, and not with the next character.
    wraps_at_once: bool,
    /// While the view does not follow new text: how far below the pinned row it begins.
    below_pin: isize,
    pub(super) modes: Modes,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            grid: blank_grid(),
            scrollback: Scrollback::default(),
            pen: None,
            is_fixed: false,
            wraps_at_once: false,
            below_pin: 0,
            modes: Modes::default(),
        }
    }
}

#[expect(clippy::expect_used, reason = "only a size of zero is refused")]
fn blank_grid() -> avt::Terminal {
    avt::Terminal::with_scrollback(80, 24, Some(ROWS_IN_REACH)).expect("80 by 24 is a size")
}

impl Window {
    /// Becomes the screen of `terminal`, and keeps its text. With a `size`, it ignores
    /// [`resize`](Self::resize).
    pub fn set_up(&mut self, terminal: Terminal, size: Option<Size>, charset: &Charset) {
        self.is_fixed = false;
        if let Some(Size { columns, rows }) = size {
            self.resize(columns, rows);
            self.resize_grid(self.width(), rows.into());
            self.is_fixed = true;
        }
        let is_commodore = size.is_some() && charset.model().is_some();
        self.wraps_at_once =
            is_commodore || matches!(terminal, Terminal::AnsiBbs | Terminal::Adm3a);
    }

    /// Wraps the text anew. The screen stays tall enough for what is written below the cursor.
    pub fn resize(&mut self, width: u16, height: u16) {
        // Two columns, so that a double-width character always fits.
        let (width, height) = (usize::from(width).max(2), usize::from(height).max(1));
        if self.is_fixed || (width, height) == self.grid.size() {
            return;
        } else if self.grid.active_screen_kind() == ScreenKind::Alternate {
            return self.resize_grid(width, height);
        }
        let used = self.used_rows();
        let height = height.max(used - self.place().0);
        if (width, height) == self.grid.size() {
            return;
        }
        let back = self.scrolled();
        self.hold(None);
        let top = if self.place().0 + 1 < self.height() {
            self.pin(Position { row: 0, column: 0 })
        } else {
            None
        };
        // avt drops rows from below the cursor first, and fills a taller screen from the scrollback.
        self.resize_grid(self.width(), used);
        self.resize_grid(width, used);
        let below = self.height() - 1 - self.place().0;
        self.repeat(Function::Cud, below);
        self.resize_grid(width, height);
        self.repeat(Function::Cuu, below);
        let pulled = top.and_then(|top| self.resolve(&top)).map_or(0, |top| top.row);
        let pulled = usize::try_from(pulled).unwrap_or(0);
        self.repeat(Function::Su, pulled);
        self.repeat(Function::Cuu, pulled);
        self.scroll(back as isize);
    }

    /// Forgets all text, the scrollback too.
    pub fn reset(&mut self) {
        self.execute(Function::Ris, Pen::default());
        self.hold(None);
    }

    /// Scrolls the view back by `rows`, or forward if that is negative.
    pub fn scroll(&mut self, rows: isize) {
        let back = self.scrolled().saturating_add_signed(rows).min(self.rows_above());
        self.hold((back > 0).then_some(back));
    }

    /// Keeps the view `back` rows back and on the same text, whatever arrives. With `None` it
    /// follows new text.
    pub fn hold(&mut self, back: Option<usize>) {
        self.scrollback.pins[READING] = back.and_then(|back| {
            // A row of the scrollback if there is one, since the machine can erase the screen's.
            let above = back.max(1).min(self.rows_above()) as isize;
            self.below_pin = above - back.min(self.rows_above()) as isize;
            self.pin(Position { row: -above, column: 0 })
        });
    }

    pub fn set_mark(&mut self, position: Option<Position>) {
        self.scrollback.pins[MARK] = position.and_then(|position| self.pin(position));
    }

    /// Where the marked cell has moved to, unless it has been erased or forgotten.
    pub fn mark(&self) -> Option<Position> {
        let place = self.resolve(self.scrollback.pins[MARK].as_ref()?)?;
        let position = Position { row: place.row, column: place.col };
        (place.screen == self.grid.active_screen_kind()).then_some(position)
    }

    /// How many rows back the view is.
    pub fn scrolled(&self) -> usize {
        let Some(pin) = &self.scrollback.pins[READING] else { return 0 };
        match self.resolve(pin) {
            Some(place) if place.screen != self.grid.active_screen_kind() => 0,
            Some(place) => (place.row + self.below_pin).min(0).unsigned_abs(),
            // The row has been forgotten, so the oldest is the nearest.
            None => self.rows_above(),
        }
    }

    pub fn width(&self) -> usize {
        self.grid.size().0
    }

    pub fn height(&self) -> usize {
        self.grid.size().1
    }

    /// What the machine has asked of the keyboard.
    pub fn modes(&self) -> Modes {
        self.modes
    }

    /// Whether nothing has been written yet.
    pub fn is_blank(&self) -> bool {
        self.place() == (0, 0) && self.rows().all(|(_, cells, _)| written(cells).is_empty())
    }

    /// The rows in view, from the top. Cells and rows past the last one written are left out.
    pub fn view(&self) -> impl Iterator<Item = Vec<Cell>> {
        let back = self.scrolled();
        let rows = self.rows_from(self.rows_above() - back);
        let count = self.height().min(back + self.used_rows());
        rows.take(count).map(|(cells, _)| written(cells).iter().map(Cell::of).collect())
    }

    /// Every line as text, from the oldest in the scrollback. The rows of a wrapped line are one.
    pub fn lines(&self) -> Vec<String> {
        let (mut lines, mut line) = (Vec::new(), String::new());
        for (cells, wraps) in self.rows_from(0) {
            line.extend(cells.iter().filter(|cell| cell.width() > 0).map(avt::Cell::char));
            if !wraps {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
            }
        }
        lines.truncate(lines.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1));
        lines
    }

    /// Every row from the oldest: its number, its text's cells, and whether it wraps to the next.
    pub(super) fn rows(&self) -> impl Iterator<Item = (isize, &[avt::Cell], bool)> {
        let numbers = -(self.rows_above() as isize)..;
        numbers.zip(self.rows_from(0)).map(|(number, (cells, wraps))| (number, cells, wraps))
    }

    /// Like [`rows`](Self::rows), without the numbers and the `first` rows.
    fn rows_from(&self, first: usize) -> impl Iterator<Item = (&[avt::Cell], bool)> {
        let count = self.kept_rows();
        let kept = self.scrollback.rows().range(first.min(count)..count);
        let in_grid = self.grid.screen().all_rows().skip(first.saturating_sub(count));
        let in_grid = in_grid.map(|row| (text_of(row), row.wraps_to_next()));
        kept.map(|row| (&*row.cells, row.wraps)).chain(in_grid)
    }

    /// The cursor's column and row in the view, if it is in it and the machine has not hidden it.
    pub fn cursor(&self) -> Option<(u16, u16)> {
        let (row, column) = self.place();
        let (row, column) = (row + self.scrolled(), column.min(self.width() - 1));
        (self.grid.cursor().visible && row < self.height()).then_some((column as u16, row as u16))
    }

    /// The cursor's row and column on the screen. After a row's last cell, the column is the width.
    pub(super) fn place(&self) -> (usize, usize) {
        let cursor = self.grid.cursor();
        (cursor.row, cursor.col)
    }

    /// Carries out anything but printing. What it erases is left with the pen `blank`.
    pub(super) fn execute(&mut self, function: Function<'_>, blank: Pen) {
        use Function::{Decrc, Decrsps, Decrst, Decstr, Ris, Scorc};
        self.wrap_if_full(blank);
        self.set_pen(blank);
        if matches!(function, Decrc | Scorc | Decrsps(_) | Decrst(_) | Decstr | Ris) {
            self.pen = None;
        }
        if matches!(function, Ris) {
            self.scrollback.clear();
        }
        self.run(function);
    }

    /// Writes `text`, which has no control characters.
    pub(super) fn print(&mut self, text: &str, pen: Pen, blank: Pen) {
        self.set_pen(pen);
        if pen == blank || self.place().1 + text.len() <= self.width() {
            return self.run(Function::Print(text.into()));
        }
        // When text wraps at the bottom, avt fills the new row with the text's own pen.
        for c in text.chars() {
            let (row, column) = self.place();
            self.set_pen(pen);
            self.run(Function::Print((&*c.encode_utf8(&mut [0; 4])).into()));
            if self.place().0 == row && self.place().1 < column.min(3) {
                self.set_pen(blank);
                self.run(Function::El(avt::ansi::ElScope::ToRight));
            }
        }
    }

    /// Leaves a full row, if this screen's machine would have left it already.
    pub(super) fn wrap_if_full(&mut self, blank: Pen) {
        if self.wraps_at_once && self.place().1 == self.width() {
            self.set_pen(blank);
            self.run(Function::Nel);
        }
    }

    /// Puts `accent` on the character before the cursor, if Unicode has the two as one.
    pub(super) fn add_accent(&mut self, accent: char) -> Option<()> {
        let (row, column) = self.place();
        let cell = Cell::of(self.grid.screen().row(row)?.cells().get(column.checked_sub(1)?)?);
        let composed = unicode_normalization::char::compose(cell.glyph?, accent)?;
        self.run(Function::Cha(column as u16));
        self.print(composed.encode_utf8(&mut [0; 4]), cell.pen, cell.pen);
        Some(())
    }

    fn run(&mut self, function: Function<'_>) {
        self.grid.execute_with(function, &mut self.scrollback);
    }

    fn resize_grid(&mut self, width: usize, height: usize) {
        let old_width = self.width();
        self.grid.resize_with(width, height, &mut self.scrollback);
        if width != old_width {
            self.scrollback.rewrap(width);
        }
    }

    fn set_pen(&mut self, pen: Pen) {
        if self.pen.replace(pen) != Some(pen) {
            self.run(pen.to_avt());
        }
    }

    /// To avt, a count of zero means one.
    fn repeat(&mut self, function: fn(u16) -> Function<'static>, count: usize) {
        if count > 0 {
            self.set_pen(Pen::default());
            self.run(function(count as u16));
        }
    }

    fn pin(&mut self, Position { row, column }: Position) -> Option<Pin> {
        let index = self.rows_above().checked_add_signed(row)?;
        if index < self.kept_rows() {
            return self.scrollback.pin(index, column);
        }
        let screen = self.grid.active_screen_kind();
        self.grid.anchor_at(avt::Position { screen, col: column, row }).map(Pin::InGrid)
    }

    fn resolve(&self, pin: &Pin) -> Option<avt::Position> {
        match pin {
            Pin::InGrid(anchor) => self.grid.resolve(anchor),
            Pin::InScrollback(pin) => self.scrollback.resolve(*pin).map(|(index, col)| {
                let row = index as isize - self.rows_above() as isize;
                avt::Position { screen: ScreenKind::Primary, col, row }
            }),
        }
    }

    /// How many rows there are above the screen.
    pub fn rows_above(&self) -> usize {
        self.kept_rows() + self.grid.screen().all_rows().count() - self.height()
    }

    /// How many of those have left the grid. The alternate screen has none.
    fn kept_rows(&self) -> usize {
        let is_primary = self.grid.active_screen_kind() == ScreenKind::Primary;
        if is_primary { self.scrollback.rows().len() } else { 0 }
    }

    /// The rows of the screen down to the cursor or the last text, whichever is lower.
    pub fn used_rows(&self) -> usize {
        let rows = self.grid.screen().visible_rows().enumerate();
        let last = rows.filter(|(_, row)| !written(row.cells()).is_empty()).last();
        last.map_or(0, |(index, _)| index).max(self.place().0) + 1
    }
}
