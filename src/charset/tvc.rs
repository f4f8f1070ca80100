//! The TVC's characters and the codes of its screen editor.

use super::symbol::{Control, Direction, Extent};

/// The glyphs of $80 to $9F. The three squared letters stand for inverse A, C and S.
const UPPER_HALF: &str = "ÁÉÍÓÖŐÚÜŰ┌└│├┬┼🅰áéíóöőúüű┐┘─┤┴🅲🆂";

/// What `byte` looks like, unless it is a control code. The codes from $A0 up have no fixed
/// shape, so each stands for the private-use character U+E000 + code.
pub(crate) fn glyph(byte: u8) -> Option<char> {
    match byte {
        0x00..=0x1F => None,
        0x20..=0x7E => Some(char::from(byte)),
        0x7F => Some('■'),
        0x80..=0x9F => UPPER_HALF.chars().nth(usize::from(byte - 0x80)),
        0xA0..=0xFF => char::from_u32(0xE000 + u32::from(byte)),
    }
}

pub(super) fn control(byte: u8) -> Option<Control> {
    Some(match byte {
        0x04 => Control::Step(Direction::Right),
        0x05 => Control::Step(Direction::Up),
        0x13 => Control::Step(Direction::Left),
        0x18 => Control::Step(Direction::Down),
        0x07 => Control::Delete(1),
        0x08 => Control::Rubout,
        0x09 => Control::Tab,
        0x0A | 0x0D => Control::NewLine,
        0x0B => Control::EraseLine(Extent::ToEnd),
        0x0E => Control::InsertLines(1),
        0x19 => Control::DeleteLines(1),
        0x16 => Control::Insert(1),
        _ => return None,
    })
}
