//! What a machine shows, and what passes between its mirror and whoever looks at that.

use super::Error;
use crate::charset::{Case, Colour};
use crate::screen::Cell;

/// The rows of a text screen.
pub type Page = Vec<Vec<Cell>>;

/// A screen of pixels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub width: usize,
    /// Row by row, as the machine's own numbers for its colours.
    pub pixels: Vec<u8>,
    pub colours: Vec<[u8; 3]>,
    /// The machine cannot tell its colours, so they are those that were given or the usual ones.
    pub uses_palette: bool,
}

/// A machine's text screen at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    pub rows: Page,
    pub border: Colour,
    pub case: Case,
    /// `None` while the machine shows none, as in a running program.
    pub cursor: Option<Cursor>,
    /// The machine shows graphics, and not these rows.
    pub is_bitmap: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub row: usize,
    pub column: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MirrorCommand {
    /// Types these codes, after those that are waiting.
    Type(Vec<u8>),
    /// Drops the keys that are waiting, and presses the key that stops a program.
    Stop,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MirrorEvent {
    /// The screen has changed, or the machine answers again.
    Screen(Box<Snapshot>),
    /// The machine has stopped answering.
    Silence,
    /// This many more keys have been typed, or dropped with a note.
    Settled(usize),
    Ended(Result<(), Error>),
}
