//! The rows that have left avt's grid. avt keeps each row at the window's full width and counts
//! rows, so its own scrollback would cost by the width, and lose text when the window narrows.

use std::collections::VecDeque;

use avt::observer::{Observation, Observer};
use avt::{Anchor, Cell, Operation, Row, ScreenKind};

/// How many lines a window remembers at least, unless they are longer than it has ever been wide.
pub const SCROLLBACK: usize = 2000;

/// A place in the text, which stays with its cell as that scrolls and is wrapped anew.
pub enum Pin {
    InGrid(Anchor),
    /// How many cells and line ends have left the grid before it.
    InScrollback(u64),
}

pub struct KeptRow {
    /// Without the blanks at the end of a line.
    pub cells: Vec<Cell>,
    pub wraps: bool,
    /// Its first cell, counted as in [`Pin::InScrollback`].
    start: u64,
}

/// It takes the rows from the grid as an [`Observer`].
#[derive(Default)]
pub struct Scrollback {
    rows: VecDeque<KeptRow>,
    /// How many of the rows end a line.
    lines: usize,
    /// Where the next row will start.
    end: u64,
    widest: usize,
    /// The memory of the row that was forgotten last. Allocating for each row slows a flood of text.
    spare: Vec<Cell>,
    /// The row that the view is held by, and the match that a search is at.
    pub pins: [Option<Pin>; 2],
    /// For each pin in the grid: how many rows are above it there, and its column.
    in_grid: [Option<(usize, usize)>; 2],
}

impl Scrollback {
    pub fn rows(&self) -> &VecDeque<KeptRow> {
        &self.rows
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.lines = 0;
    }

    /// A pin for a cell of the row with this `index`.
    pub fn pin(&self, index: usize, column: usize) -> Option<Pin> {
        self.rows.get(index).map(|row| row.pin(column))
    }

    /// The row's index and the column of a pin, unless its row has been forgotten.
    pub fn resolve(&self, pin: u64) -> Option<(usize, usize)> {
        let index = self.rows.partition_point(|row| row.start <= pin).checked_sub(1)?;
        Some((index, (pin - self.rows[index].start) as usize))
    }

    /// Wraps every line at `width`, which is two or more.
    pub fn rewrap(&mut self, width: usize) {
        let mut old = std::mem::take(&mut self.rows).into_iter().peekable();
        let mut line = Vec::new();
        while let Some(row) = old.next() {
            line.extend(row.cells.iter());
            if row.wraps && old.peek().is_some() {
                continue;
            }
            let mut start = row.start + row.cells.len() as u64 - line.len() as u64;
            let mut rest: &[Cell] = &line;
            while rest.len() > width {
                // A double-width character stays in one piece.
                let (cells, after) = rest.split_at(width - usize::from(rest[width].width() == 0));
                self.rows.push_back(KeptRow { cells: cells.into(), wraps: true, start });
                (start, rest) = (start + cells.len() as u64, after);
            }
            self.rows.push_back(KeptRow { cells: rest.into(), wraps: row.wraps, start });
            line.clear();
        }
    }

    fn forget_oldest(&mut self) {
        let most_cells = (SCROLLBACK * (self.widest + 1)) as u64;
        while let Some(oldest) = self.rows.front()
            && (self.lines > SCROLLBACK || self.end - oldest.start > most_cells)
        {
            self.lines -= usize::from(!oldest.wraps);
            self.spare = self.rows.pop_front().map(|row| row.cells).unwrap_or_default();
        }
    }
}

impl KeptRow {
    fn pin(&self, column: usize) -> Pin {
        Pin::InScrollback(self.start + column.min(self.cells.len()) as u64)
    }
}

impl Observer for Scrollback {
    type Output = ();

    /// A row's anchors die when it is evicted, so this is the last chance to learn their places.
    fn after(&mut self, context: &mut Observation<'_>, _: &Operation<'_>) {
        let grid = context.terminal();
        self.in_grid = self.pins.each_ref().map(|pin| {
            let Some(Pin::InGrid(anchor)) = pin else { return None };
            let place = grid.resolve(anchor).filter(|place| place.screen == ScreenKind::Primary)?;
            let above = grid.primary_screen().all_rows().count() - grid.size().1;
            Some((above.checked_add_signed(place.row)?, place.col))
        });
    }

    fn evicted(&mut self, _: &mut Observation<'_>, row: &Row) {
        let (cells, wraps) = (text_of(row), row.wraps_to_next());
        let mut kept = KeptRow { cells: std::mem::take(&mut self.spare), wraps, start: self.end };
        cells.clone_into(&mut kept.cells);
        kept.cells.shrink_to(2 * cells.len());
        for (pin, place) in self.pins.iter_mut().zip(&mut self.in_grid) {
            match place.take() {
                Some((0, column)) => *pin = Some(kept.pin(column)),
                Some((above, column)) => *place = Some((above - 1, column)),
                None => {}
            }
        }
        self.rows.push_back(kept);
        self.end += (cells.len() + usize::from(!wraps)) as u64;
        self.lines += usize::from(!wraps);
        self.widest = self.widest.max(row.len());
        self.forget_oldest();
    }

    fn end(&mut self, _: &mut Observation<'_>) {}
}

/// The cells of `row` that belong to its line.
pub fn text_of(row: &Row) -> &[Cell] {
    if row.wraps_to_next() { row.cells() } else { written(row.cells()) }
}

/// `cells` up to the last one that is not blank.
pub fn written(cells: &[Cell]) -> &[Cell] {
    let blank = Cell::default();
    let last = cells.iter().rposition(|cell| *cell != blank);
    &cells[..last.map_or(0, |last| last + 1)]
}
