//! A copy, and what it takes in the stream.

use std::num::NonZeroUsize;

pub const LOW_BITS: u32 = 7;

/// Bytes at `at` that repeat those `distance` before them.
#[derive(Clone, Copy)]
pub struct Repeat {
    pub at: usize,
    pub length: usize,
    pub distance: usize,
}

pub fn high_part(distance: usize) -> usize {
    ((distance - 1) >> LOW_BITS) + 1
}

pub fn fillers(length: usize, piece: Option<NonZeroUsize>) -> usize {
    piece.map_or(0, |piece| (length - 1) / piece)
}
