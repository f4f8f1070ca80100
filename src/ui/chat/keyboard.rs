//! From a key on the PC to the machine's bytes for it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::codes;
use crate::charset::{Charset, Substitute};
use crate::profile::Profile;
use crate::screen::{Modes, Terminal};
use crate::ui::base::Notice;
use crate::ui::base::keys::{Chord, control_code, editing_key};
use crate::ui::request::Request;
use crate::wire::{Burst, LineName, Pace};

pub const ESC: u8 = 0x1B;

/// A terminal reports Esc followed quickly by a key as that key with Alt. This gives the second key,
/// except for a character that goes straight to the machine, whose character set may have an Alt.
pub fn after_esc(key: KeyEvent, is_composing: bool) -> Option<KeyEvent> {
    let is_two_keys = match key.code {
        KeyCode::Char(_) => is_composing || control_code(key).is_some(),
        code => matches!(code, KeyCode::Enter | KeyCode::Tab | KeyCode::Backspace | KeyCode::Esc),
    };
    (is_two_keys && key.modifiers.contains(KeyModifiers::ALT))
        .then(|| KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT))
}

/// Makes the keys that `requests` send wait for the echo or the prompt, as part of a paste's `row`.
pub fn pace_as_pasted(mut requests: Vec<Request>, row: usize) -> Vec<Request> {
    for request in &mut requests {
        if let Request::Transmit(bursts) = request {
            for burst in bursts.iter_mut().filter(|burst| burst.pace == Pace::Keys) {
                burst.pace = Pace::Line(LineName { row, number: "".into() });
            }
        }
    }
    requests
}

pub fn send_control(codes: &[u8], charset: &Charset) -> Vec<Request> {
    vec![transmit(charset.control(codes))]
}

/// Sends `key`, or says why the machine has no code for it.
pub fn send_key(key: KeyEvent, modes: Modes, profile: &Profile, charset: &Charset) -> Vec<Request> {
    let name = match key.code {
        KeyCode::Char(c) => {
            return send_char(c, key.modifiers.contains(KeyModifiers::ALT), charset);
        }
        KeyCode::Tab => return send_char('\t', false, charset),
        KeyCode::Enter if modes.newline => return send_control(b"\r\n", charset),
        KeyCode::Enter => return send_control(profile.newline.bytes(), charset),
        KeyCode::Backspace => return send_control(&[profile.backspace], charset),
        KeyCode::F(_) | KeyCode::BackTab | KeyCode::PageUp | KeyCode::PageDown => {
            Chord::from(key).to_string()
        }
        _ => match editing_key(key) {
            Some(key) => format!("{key:?}"),
            None => return Vec::new(),
        },
    };
    vec![match (codes::of(key, profile.terminal, modes, charset), profile.terminal) {
        (Some(bytes), _) => transmit(bytes),
        (None, Terminal::Teletype) => {
            warn(format!("Nothing was sent: the {charset} character set has no code for {name}"))
        }
        (None, terminal) => {
            warn(format!("Nothing was sent: the {terminal} terminal has no code for {name}"))
        }
    }]
}

fn send_char(c: char, with_alt: bool, charset: &Charset) -> Vec<Request> {
    let encoded = charset.encode(c.encode_utf8(&mut [0; 4]));
    let warning = Substitute::summary(&encoded.substitutes, charset).map(warn);
    let bytes = if with_alt { charset.with_alt(&encoded.bytes) } else { encoded.bytes };
    warning.into_iter().chain([transmit(bytes)]).collect()
}

pub fn transmit(bytes: Vec<u8>) -> Request {
    Request::Transmit(vec![Burst { bytes, pace: Pace::Keys }])
}

fn warn(text: String) -> Request {
    Request::Notify(Notice::warning(text))
}
