//! Text as the scan codes of a PC/AT keyboard, set 2.

use super::{Control, Direction, Symbol};

pub const RELEASE: u8 = 0xF0;
pub const ENTER: u8 = 0x5A;
const EXTENDED: u8 = 0xE0;
const SHIFT: u8 = 0x12;
const RIGHT_SHIFT: u8 = 0x59;
const CTRL: u8 = 0x14;
/// AltGr when it is extended.
const ALT: u8 = 0x11;
const CAPS_LOCK: u8 = 0x58;
const BACKSPACE: u8 = 0x66;
const TAB: u8 = 0x0D;
const ESC: u8 = 0x76;

/// The keys that a layout gives a meaning, row by row.
const KEYS: &[u8; 48] = b"\x0e\x16\x1e\x26\x25\x2e\x36\x3d\x3e\x46\x45\x4e\x55\
                          \x15\x1d\x24\x2d\x2c\x35\x3c\x43\x44\x4d\x54\x5b\x5d\
                          \x1c\x1b\x23\x2b\x34\x33\x3b\x42\x4b\x4c\x52\
                          \x61\x1a\x22\x21\x2a\x32\x31\x3a\x41\x49\x4a";
/// Space and the number pad, which are the same in every layout.
const COMMON: (&[u8; 15], &str) =
    (b"\x29\x70\x69\x72\x7a\x6b\x73\x74\x6c\x75\x7d\x71\x79\x7b\x7c", " 0123456789.+-*");

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Layout {
    Us,
    Hungarian,
}

impl Layout {
    /// What the [`KEYS`] give alone, with Shift and with AltGr. A space is for nothing.
    const fn levels(self) -> [&'static str; 3] {
        match self {
            Self::Us => [
                r#"`1234567890-=qwertyuiop[]\asdfghjkl;' zxcvbnm,./"#,
                r#"~!@#$%^&*()_+QWERTYUIOP{}|ASDFGHJKL:" ZXCVBNM<>?"#,
                "",
            ],
            Self::Hungarian => [
                r#"0123456789öüóqwertzuiopőúűasdfghjkléáíyxcvbnm,.-"#,
                r#"§'"+!%/=()ÖÜÓQWERTZUIOPŐÚŰASDFGHJKLÉÁÍYXCVBNM?:_"#,
                r#" ~ ^   `     \|Ä   €   ÷×¤äđĐ[]  łŁ$ß<>#&@{} ; *"#,
            ],
        }
    }

    fn character(self, key: u8, level: usize) -> Option<char> {
        let find =
            |keys: &[u8], text: &str| text.chars().nth(keys.iter().position(|&own| own == key)?);
        find(KEYS, self.levels()[level]).filter(|&c| c != ' ').or(find(COMMON.0, COMMON.1))
    }

    /// The presses and releases that type `c`. A control character is its own key, or Ctrl and a letter.
    pub fn strokes(self, c: char) -> Option<Vec<u8>> {
        let (modifier, key): (&[u8], u8) = match c {
            '\r' | '\n' => (&[], ENTER),
            '\x08' | '\x7f' => (&[], BACKSPACE),
            '\t' => (&[], TAB),
            '\x1b' => (&[], ESC),
            '\x01'..='\x1a' => (&[CTRL], self.key_of(char::from(c as u8 | 0x60))?.1),
            _ => self
                .key_of(c)
                .map(|(level, key)| ([&[][..], &[SHIFT], &[EXTENDED, ALT]][level], key))?,
        };
        Some([modifier, &tap(&[key]), &release(modifier)].concat())
    }

    /// Its level and its key. The number pad depends on Num Lock, so it is never used.
    fn key_of(self, c: char) -> Option<(usize, u8)> {
        let mut places = (0..3)
            .flat_map(|level| KEYS.iter().chain(&COMMON.0[..1]).map(move |&key| (level, key)));
        places.find(|&(level, key)| self.character(key, level) == Some(c))
    }

    /// What the monitor calls `byte`.
    pub fn name(self, byte: u8) -> Option<String> {
        let name = match byte {
            0x00 => "overflow",
            0xAA => "test ok",
            0xED => "lamps",
            0xEE => "echo",
            0xF3 => "repeat",
            0xF4 => "resume",
            0xF5 => "stop",
            0xF6 => "defaults",
            0xFA => "ack",
            0xFC => "test bad",
            0xFD => "failure",
            0xFE => "resend",
            0xFF => "reset",
            0x29 => "Space",
            EXTENDED => "extended",
            RELEASE => "release",
            SHIFT | RIGHT_SHIFT => "Shift",
            CTRL => "Ctrl",
            ALT => "Alt",
            CAPS_LOCK => "Caps",
            ENTER => "Enter",
            BACKSPACE => "Back",
            TAB => "Tab",
            ESC => "Esc",
            key => return self.character(key, 0).map(|c| c.to_uppercase().collect()),
        };
        Some(name.into())
    }
}

fn release(key: &[u8]) -> Vec<u8> {
    key.split_last().map_or(Vec::new(), |(code, prefix)| [prefix, &[RELEASE, *code]].concat())
}

fn tap(key: &[u8]) -> Vec<u8> {
    [key, &release(key)].concat()
}

/// `strokes` with Alt held.
pub fn with_alt(strokes: &[u8]) -> Vec<u8> {
    [&[ALT], strokes, &release(&[ALT])].concat()
}

/// The press and the release of one of the grey keys.
pub fn grey(code: u8, is_shifted: bool) -> Vec<u8> {
    let shift: &[u8] = if is_shifted { &[SHIFT] } else { &[] };
    [shift, &tap(&[EXTENDED, code]), &release(shift)].concat()
}

/// Follows a keyboard's scan codes, to say what is being typed.
#[derive(Debug, Default)]
pub struct ScanDecoder {
    is_extended: bool,
    is_release: bool,
    shifts: [bool; 2],
    ctrl: bool,
    alt_gr: bool,
    caps_lock: bool,
}

impl ScanDecoder {
    /// What `byte` types, if it completes anything.
    pub fn feed(&mut self, layout: Layout, byte: u8) -> Option<Symbol> {
        match byte {
            EXTENDED => self.is_extended = true,
            RELEASE => self.is_release = true,
            // The keyboard's answers, which the monitor names.
            0xAA | 0xEE | 0xFA | 0xFE => {}
            key => {
                let (is_extended, is_down) =
                    (std::mem::take(&mut self.is_extended), !std::mem::take(&mut self.is_release));
                match (key, is_extended) {
                    // A keyboard wraps its grey keys in shifts of its own.
                    (SHIFT | RIGHT_SHIFT, true) | (ALT, false) => {}
                    (SHIFT | RIGHT_SHIFT, _) => self.shifts[usize::from(key == SHIFT)] = is_down,
                    (CTRL, _) => self.ctrl = is_down,
                    (ALT, true) => self.alt_gr = is_down,
                    (CAPS_LOCK, _) => self.caps_lock ^= is_down,
                    _ => return is_down.then(|| self.press(layout, key, is_extended)),
                }
            }
        }
        None
    }

    fn press(&self, layout: Layout, key: u8, is_extended: bool) -> Symbol {
        Symbol::Control(match (key, is_extended) {
            (ENTER, _) => Control::NewLine,
            (BACKSPACE, _) => Control::Rubout,
            (TAB, _) => Control::Tab,
            (ESC, _) => return Symbol::Unknown(0x1B),
            (0x75, true) => Control::Step(Direction::Up),
            (0x72, true) => Control::Step(Direction::Down),
            (0x6B, true) => Control::Step(Direction::Left),
            (0x74, true) => Control::Step(Direction::Right),
            (0x6C, true) => Control::Column(0),
            (0x71, true) => Control::Delete(1),
            (0x70, true) => Control::Insert(1),
            (0x69, true) => Control::Nothing,
            (0x4A, true) => return Symbol::Char('/'),
            (_, true) => return Symbol::Unknown(key),
            (_, false) => {
                let is_letter = layout.character(key, 0).is_some_and(char::is_alphabetic);
                let is_shifted = self.shifts.contains(&true) ^ (self.caps_lock && is_letter);
                return match layout.character(key, if self.alt_gr { 2 } else { is_shifted.into() })
                {
                    Some(c) if self.ctrl && c.is_ascii_alphabetic() => {
                        Symbol::Unknown(c as u8 & 0x1F)
                    }
                    Some(c) => Symbol::Char(c),
                    None => Symbol::Unknown(key),
                };
            }
        })
    }
}
