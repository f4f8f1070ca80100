//! Which part of the text is in view. The text area's own view ends at row and column 65535.

use unicode_width::UnicodeWidthChar;

const TAB_STOP: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub struct Viewport {
    pub top: usize,
    /// In cells, and not in characters.
    pub left: usize,
    /// As it was last drawn.
    pub height: usize,
}

impl Viewport {
    /// Moves no further than it takes to show `row`, and the `cells` of the cursor in it.
    pub fn follow(self, row: usize, cells: (usize, usize), width: usize, height: usize) -> Self {
        let top = self.top.max((row + 1).saturating_sub(height)).min(row);
        // The beginnings of the lines are shown whenever they can be.
        let left = if cells.1 <= width { 0 } else { self.left.max(cells.1 - width).min(cells.0) };
        Self { top, left, height }
    }
}

/// Each character of `line`, and then a space for a cursor at its end, with the cells from where
/// it begins to where the next one does.
pub fn laid_out(line: &str) -> impl Iterator<Item = (char, (usize, usize))> {
    line.chars().chain([' ']).scan(0, |x, c| {
        let start = *x;
        *x += if c == '\t' { TAB_STOP - start % TAB_STOP } else { c.width().unwrap_or(1) };
        Some((c, (start, *x)))
    })
}
