//! ASCII, the code pages built on it, and the common ANSI escape sequences.

use oem_cp::code_table::{DECODING_TABLE_CP437, DECODING_TABLE_CP852};

use super::symbol::{Attribute, Colour, Control, Direction, Extent, Symbol};

pub(super) const ESC: u8 = 0x1B;

/// A sequence longer than this is taken for noise.
const LONGEST_SEQUENCE: usize = 256;

/// What the codes from $80 up are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum UpperHalf {
    Utf8,
    None,
    Latin1,
    Latin2,
    Cp437,
    Cp852,
}

pub(super) fn control(byte: u8) -> Option<Control> {
    Some(match byte {
        0x07 => Control::Nothing,
        0x08 => Control::Move(Direction::Left, 1),
        0x09 => Control::Tab,
        0x0A | 0x0D => Control::NewLine,
        0x0C => Control::Clear,
        0x7F => Control::Rubout,
        _ => return None,
    })
}

pub(super) fn glyph(byte: u8, upper_half: UpperHalf) -> Option<char> {
    let glyph = match upper_half {
        _ if byte.is_ascii() => char::from(byte),
        UpperHalf::None | UpperHalf::Utf8 => return None,
        UpperHalf::Latin1 => char::from(byte),
        UpperHalf::Latin2 => encoding_rs::ISO_8859_2.decode(&[byte]).0.chars().next()?,
        UpperHalf::Cp437 => DECODING_TABLE_CP437[usize::from(byte - 0x80)],
        UpperHalf::Cp852 => DECODING_TABLE_CP852[usize::from(byte - 0x80)],
    };
    (!glyph.is_control()).then_some(glyph)
}

/// An escape sequence that has begun and not yet ended.
pub(super) struct Sequence {
    parser: Box<vte::Parser>,
    bytes: Vec<u8>,
}

impl Sequence {
    /// The state right after an ESC.
    pub fn begin() -> Self {
        let mut sequence = Self { parser: Box::default(), bytes: Vec::new() };
        sequence.advance(ESC, &mut |_| {});
        sequence
    }

    /// Whether `byte` can belong to the sequence. Giving up at a line end keeps a stray ESC in
    /// line noise from swallowing the text that follows.
    pub fn accepts(&self, byte: u8) -> bool {
        self.bytes.len() < LONGEST_SEQUENCE && matches!(byte, 0x07 | ESC | 0x20..=0x7E)
    }

    /// Takes the next byte, and says whether it was the last.
    pub fn advance(&mut self, byte: u8, emit: &mut dyn FnMut(Symbol)) -> bool {
        self.bytes.push(byte);
        let mut actions = Actions { emit, ended: false };
        self.parser.advance(&mut actions, &[byte]);
        actions.ended
    }

    /// The bytes taken so far.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

struct Actions<'a> {
    emit: &'a mut dyn FnMut(Symbol),
    ended: bool,
}

impl Actions<'_> {
    fn control(&mut self, control: Control) {
        (self.emit)(Symbol::Control(control));
    }

    fn select_graphic_rendition(&mut self, params: &vte::Params) {
        let mut numbers = params.iter().flatten().map(|&n| n.min(255) as u8);
        while let Some(number) = numbers.next() {
            let mut next = || numbers.next().unwrap_or(0);
            let mut extended = || match next() {
                5 => Colour::Indexed(next()),
                _ => Colour::Rgb(next(), next(), next()),
            };
            self.control(match number {
                0 => Control::Plain,
                1 | 22 => Control::Attribute(Attribute::Bold, number == 1),
                4 | 24 => Control::Attribute(Attribute::Underline, number == 4),
                5 | 25 => Control::Attribute(Attribute::Blink, number == 5),
                7 | 27 => Control::Attribute(Attribute::Reverse, number == 7),
                30..=37 => Control::Foreground(Colour::Indexed(number - 30)),
                38 => Control::Foreground(extended()),
                39 => Control::Foreground(Colour::Default),
                40..=47 => Control::Background(Colour::Indexed(number - 40)),
                48 => Control::Background(extended()),
                49 => Control::Background(Colour::Default),
                90..=97 => Control::Foreground(Colour::Indexed(number - 82)),
                100..=107 => Control::Background(Colour::Indexed(number - 92)),
                _ => Control::Nothing,
            });
        }
    }
}

impl vte::Perform for Actions<'_> {
    /// Reached after a malformed sequence, which the parser ends without a call of its own.
    fn print(&mut self, c: char) {
        self.ended = true;
        (self.emit)(Symbol::Char(c));
    }

    fn osc_dispatch(&mut self, _: &[&[u8]], bell_terminated: bool) {
        self.ended = bell_terminated;
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], _: bool, byte: u8) {
        self.ended = true;
        match (intermediates, byte) {
            ([], b'7') => self.control(Control::SaveCursor),
            ([], b'8') => self.control(Control::RestoreCursor),
            ([], b'D') => self.control(Control::Step(Direction::Down)),
            ([], b'E') => self.control(Control::NewLine),
            ([], b'M') => self.control(Control::Step(Direction::Up)),
            ([], b'c') => {
                self.control(Control::Plain);
                self.control(Control::Clear);
            }
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, params: &vte::Params, intermediates: &[u8], _: bool, action: char) {
        self.ended = true;
        let param = |n| params.iter().nth(n).and_then(|p| p.first()).copied().unwrap_or(0);
        let count = param(0).max(1);
        let extent = match param(0) {
            0 => Extent::ToEnd,
            1 => Extent::ToStart,
            _ => Extent::All,
        };
        let control = match action {
            _ if !intermediates.is_empty() => return,
            'm' => return self.select_graphic_rendition(params),
            'A' => Control::Move(Direction::Up, count),
            'B' => Control::Move(Direction::Down, count),
            'C' => Control::Move(Direction::Right, count),
            'D' => Control::Move(Direction::Left, count),
            'G' => Control::Column(count - 1),
            'H' | 'f' => Control::MoveTo { row: count - 1, column: param(1).saturating_sub(1) },
            'J' => Control::EraseScreen(extent),
            'K' => Control::EraseLine(extent),
            'L' => Control::InsertLines(count),
            'M' => Control::DeleteLines(count),
            'P' => Control::Delete(count),
            '@' => Control::Insert(count),
            's' => Control::SaveCursor,
            'u' => Control::RestoreCursor,
            _ => return,
        };
        self.control(control);
    }
}
