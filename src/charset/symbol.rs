/// What a machine means by a byte or a run of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// A character to show. Never a control character.
    Char(char),
    /// A command to the screen.
    Control(Control),
    /// A byte that means nothing in this character set.
    Unknown(u8),
}

/// The meaning of every byte.
pub(super) type Table = [Symbol; 256];

pub(super) fn table(
    glyph: impl Fn(u8) -> Option<char>,
    control: impl Fn(u8) -> Option<Control>,
) -> Table {
    std::array::from_fn(|code| {
        let byte = code as u8;
        let symbol = glyph(byte).map(Symbol::Char);
        symbol.or(control(byte).map(Symbol::Control)).unwrap_or(Symbol::Unknown(byte))
    })
}

/// A command to the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Control {
    /// Go to the start of the next line.
    NewLine,
    /// Go to the next multiple of eight columns.
    Tab,
    /// Move one cell as a screen editor does, wrapping at the sides and scrolling at the bottom.
    Step(Direction),
    /// Move several cells as an ANSI terminal does, stopping at the edges.
    Move(Direction, u16),
    /// Go to a cell, counted from zero.
    MoveTo {
        /// The row.
        row: u16,
        /// The column.
        column: u16,
    },
    /// Go to a column of this row, counted from zero.
    Column(u16),
    /// Remember where the cursor is.
    SaveCursor,
    /// Go back to where it was.
    RestoreCursor,
    /// Clear the screen and go to its first cell.
    Clear,
    /// Blank a part of the screen.
    EraseScreen(Extent),
    /// Blank a part of the cursor's row.
    EraseLine(Extent),
    /// Remove the character left of the cursor.
    Rubout,
    /// Remove characters at the cursor.
    Delete(u16),
    /// Open a gap at the cursor.
    Insert(u16),
    /// Open rows at the cursor.
    InsertLines(u16),
    /// Remove rows at the cursor.
    DeleteLines(u16),
    /// Write in this colour.
    Foreground(Colour),
    /// Write on this colour.
    Background(Colour),
    /// Turn an attribute on or off.
    Attribute(Attribute, bool),
    /// Drop all colours and attributes.
    Plain,
    /// Switch between a Commodore's two sets of glyphs.
    Case(Case),
    /// A known code that leaves the screen as it is, such as the bell.
    Nothing,
}

/// A way for the cursor to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards the top.
    Up,
    /// Towards the bottom.
    Down,
    /// Towards the start of the row.
    Left,
    /// Towards the end of the row.
    Right,
}

/// How much to erase, seen from the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The cursor's cell and what follows.
    ToEnd,
    /// The cursor's cell and what precedes.
    ToStart,
    /// Everything.
    All,
}

/// A colour that a machine asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Colour {
    /// Whatever the window has.
    #[default]
    Default,
    /// One of the 256 colours of an ANSI terminal.
    Indexed(u8),
    /// Red, green and blue.
    Rgb(u8, u8, u8),
}

impl Colour {
    /// Red, green and blue, unless it is the window's own.
    pub(crate) fn rgb(self) -> Option<[u8; 3]> {
        match self {
            Self::Default => None,
            Self::Indexed(index) => {
                let rgb = anstyle_lossy::xterm_to_rgb(index.into(), Default::default());
                Some([rgb.0, rgb.1, rgb.2])
            }
            Self::Rgb(red, green, blue) => Some([red, green, blue]),
        }
    }
}

/// A way of showing characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attribute {
    /// Bold or bright.
    Bold,
    /// Underlined.
    Underline,
    /// Flashing.
    Blink,
    /// The two colours exchanged.
    Reverse,
}

/// A Commodore's two sets of glyphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// Capitals and graphics, as at power-on.
    Upper,
    /// Small letters and capitals.
    Lower,
}
