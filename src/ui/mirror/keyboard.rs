//! From the PC's keys to the codes of a Commodore's.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::charset::key_names::code as key_code;
use crate::charset::petscii::{COLOUR_CODES, FUNCTION_KEYS, Model};
use crate::charset::{Charset, Substitute};
use crate::ui::base::keys::{control_code, editing_key};

pub const ESC: u8 = 0x1B;
const DELETE: u8 = 0x14;
const SHIFTED_RETURN: u8 = 0x8D;
const REVERSE_ON: u8 = 0x12;
const REVERSE_OFF: u8 = 0x92;

/// Codes for the machine's key queue, and what to say if they are not all that was asked for.
pub struct Typed {
    pub codes: Vec<u8>,
    pub warning: Option<String>,
}

impl Typed {
    pub fn code(code: u8) -> Self {
        Self { codes: vec![code], warning: None }
    }
}

pub fn text(text: &str, charset: &Charset) -> Typed {
    let encoded = charset.encode_captured(&text.replace('\n', "\r"));
    Typed { warning: Substitute::summary(&encoded.substitutes, charset), codes: encoded.bytes }
}

pub fn key(key: KeyEvent, charset: &Charset) -> Typed {
    let [has_shift, has_ctrl, has_alt] =
        [KeyModifiers::SHIFT, KeyModifiers::CONTROL, KeyModifiers::ALT]
            .map(|modifier| key.modifiers.contains(modifier));
    let code = match key.code {
        KeyCode::Char(c) if has_alt => charset.model().and_then(|model| with_alt(c, model)),
        // A terminal that does not mark its pastes gives their line ends like this.
        KeyCode::Char('j') if has_ctrl => Some(b'\r'),
        KeyCode::Char('h') if has_ctrl => Some(DELETE),
        KeyCode::Char(_) if has_ctrl => control_code(key).filter(|&code| code != 0),
        KeyCode::Char(c) => return text(c.encode_utf8(&mut [0; 4]), charset),
        KeyCode::Tab => return text("\t", charset),
        KeyCode::Enter if has_shift || has_alt => Some(SHIFTED_RETURN),
        KeyCode::Enter => Some(b'\r'),
        KeyCode::Backspace => Some(DELETE),
        KeyCode::F(number @ 1..=8) if has_ctrl => Some(COLOUR_CODES[usize::from(number) + 7]),
        KeyCode::F(number @ 1..=8) => Some(FUNCTION_KEYS[usize::from(number) - 1]),
        _ => editing_key(key).and_then(|key| charset.key(key)?.first().copied()),
    };
    code.map(Typed::code).unwrap_or_else(|| Typed {
        codes: Vec::new(),
        warning: Some("Nothing was typed: the machine has no such key.".into()),
    })
}

/// Alt stands for CTRL on the digits, for SHIFT on a capital, and for the Commodore key elsewhere.
fn with_alt(c: char, model: Model) -> Option<u8> {
    match c {
        '1'..='8' => Some(COLOUR_CODES[usize::from(c as u8 - b'1')]),
        '9' => Some(REVERSE_ON),
        '0' => Some(REVERSE_OFF),
        'A'..='Z' => key_code(&format!("shift {c}"), model),
        _ => key_code(&format!("cbm {c}"), model),
    }
}
