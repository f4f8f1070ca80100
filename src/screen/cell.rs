use crate::charset::{Attribute, Colour};

/// Why a character is on the screen, which decides its colour unless the machine chose one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Received,
    Sent,
    /// Part of the picture of a byte that has no glyph.
    Unknown,
}

/// How the next character will look. Each writer to a window keeps its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pen {
    pub role: Role,
    pub foreground: Colour,
    pub background: Colour,
    attributes: u8,
}

impl Pen {
    pub fn new(role: Role) -> Self {
        Self { role, ..Self::default() }
    }

    pub fn has(self, attribute: Attribute) -> bool {
        self.attributes & 1 << attribute as u8 != 0
    }

    pub fn set(&mut self, attribute: Attribute, on: bool) {
        self.attributes =
            self.attributes & !(1 << attribute as u8) | u8::from(on) << attribute as u8;
    }
}

/// One column of one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// `None` in the right half of a double-width character.
    pub glyph: Option<char>,
    pub pen: Pen,
}

impl Default for Cell {
    fn default() -> Self {
        Self { glyph: Some(' '), pen: Pen::default() }
    }
}

/// The cells of a row up to the last one written.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub cells: Vec<Cell>,
    /// The next row goes on with the same line of text.
    pub wraps: bool,
}
