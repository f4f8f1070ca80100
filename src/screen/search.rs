//! Finding text in a window and its scrollback.

use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

use super::{Position, Window};

/// From the first cell of some text to its last, which may be on a later row.
pub type Match = RangeInclusive<Position>;

impl Window {
    /// Where `text` stands, in capitals or small letters, from the oldest place to the newest.
    pub fn find(&self, text: &str) -> Vec<Match> {
        let wanted = Vec::from_iter(text.nfc().map(fold));
        let (mut matches, mut letters, mut positions) = (Vec::new(), Vec::new(), Vec::new());
        if wanted.is_empty() {
            return matches;
        }
        for (row, cells, wraps) in self.rows() {
            for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.width() > 0) {
                letters.push(fold(cell.char()));
                positions.push(Position { row, column });
                if letters.ends_with(&wanted) {
                    matches
                        .push(positions[positions.len() - wanted.len()]..=Position { row, column });
                    letters.clear();
                }
            }
            if !wraps {
                letters.clear();
                positions.clear();
            }
        }
        matches
    }
}

fn fold(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}
