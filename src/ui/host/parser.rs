//! Cutting a terminal's bytes into keys, escape sequences and pastes, without losing a typed byte.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventState, KeyModifiers};

use crate::ui::base::keys::keypad;

const ESC: u8 = 0x1B;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// A paste is cut at this length. That is past the limit for a text, so it is then refused.
const LONGEST_PASTE: usize = 8 << 20;

#[derive(Default)]
pub struct Parser {
    /// The start of a character or an escape sequence.
    pending: Vec<u8>,
    /// The paste that is coming in.
    paste: Option<Vec<u8>>,
}

/// An event, if the bytes mean one, and how many bytes it takes.
type Parsed = (Option<Event>, usize);

impl Parser {
    /// An Esc at the end of `bytes` is the key, unless the read `may_be_cut` inside a sequence.
    pub fn feed(&mut self, bytes: &[u8], may_be_cut: bool) -> Vec<Event> {
        self.pending.extend(bytes);
        let mut events = self.take_events(false);
        if self.pending == [ESC] && !may_be_cut {
            events.extend(self.flush());
        }
        events
    }

    pub fn is_in_sequence(&self) -> bool {
        !self.pending.is_empty()
    }

    pub fn is_in_paste(&self) -> bool {
        self.paste.is_some()
    }

    /// Gives up waiting: the start of a sequence counts as keys, and a paste ends where it is.
    pub fn flush(&mut self) -> Vec<Event> {
        let mut events = self.take_events(true);
        let paste = self.paste.take();
        events.extend(paste.map(|text| Event::Paste(String::from_utf8_lossy(&text).into())));
        events
    }

    fn take_events(&mut self, is_final: bool) -> Vec<Event> {
        let (mut events, mut rest) = (Vec::new(), &self.pending[..]);
        while let [first, after @ ..] = rest {
            if let Some(paste) = &mut self.paste {
                paste.push(*first);
                rest = after;
                if let Some(text) = paste.strip_suffix(PASTE_END) {
                    events.push(Event::Paste(String::from_utf8_lossy(text).into()));
                    self.paste = None;
                } else if paste.len() > LONGEST_PASTE + PASTE_END.len() {
                    paste.remove(LONGEST_PASTE);
                }
            } else if let Some(text) = rest.strip_prefix(PASTE_START) {
                self.paste = Some(Vec::new());
                rest = text;
            } else if let Some((event, length)) =
                event(rest).or_else(|| is_final.then(|| typed(rest).unwrap_or((None, 1))))
            {
                events.extend(event);
                rest = &rest[length..];
            } else {
                break;
            }
        }
        self.pending = rest.to_vec();
        events
    }
}

/// The event that `bytes` start with, or `None` if more bytes are needed to tell.
fn event(bytes: &[u8]) -> Option<Parsed> {
    let length = match bytes {
        [ESC] => return None,
        // The Linux console's F1 to F5, and the oldest form of a mouse report.
        [ESC, b'[', b'[', ..] => 4,
        [ESC, b'[', b'M', ..] => 6,
        [ESC, b'[', rest @ ..] => 3 + rest.iter().position(|byte| !(0x20..0x40).contains(byte))?,
        [ESC, b'O', ..] => 3,
        _ => return typed(bytes),
    };
    let sequence = bytes.get(..length)?;
    if let [ESC, b'O', last] = *sequence
        && let Some(code) = keypad::key_of(last)
    {
        let key = KeyEvent { state: KeyEventState::KEYPAD, ..code.into() };
        return Some((Some(Event::Key(key)), length));
    }
    let decoded = terminput::Event::parse_from(sequence).ok().flatten();
    match decoded.and_then(|event| terminput_crossterm::to_crossterm(event).ok()) {
        Some(event) => Some((Some(event), length)),
        // With parameters it is a key or a report that we do not know, and not typing.
        None if length > 3 && sequence.last().is_some_and(u8::is_ascii_graphic) => {
            Some((None, length))
        }
        None => typed(bytes),
    }
}

/// Like [`event`], for bytes that are no escape sequence.
fn typed(bytes: &[u8]) -> Option<Parsed> {
    let (key, length) = match bytes {
        // Alt is sent as an Esc before the key.
        [ESC, b'\r' | b'\t' | b' '.., ..] => match key(&bytes[1..])? {
            (Some(key), length) => {
                (Some(KeyEvent::new(key.code, key.modifiers | KeyModifiers::ALT)), length + 1)
            }
            (None, _) => key(bytes)?,
        },
        _ => key(bytes)?,
    };
    Some((key.map(Event::Key), length))
}

/// The key of the first character, named as crossterm names it, and its length.
fn key(bytes: &[u8]) -> Option<(Option<KeyEvent>, usize)> {
    let control = |letter: u8| KeyEvent::new(KeyCode::Char(letter.into()), KeyModifiers::CONTROL);
    let key = match *bytes.first()? {
        ESC => KeyCode::Esc.into(),
        b'\r' => KeyCode::Enter.into(),
        b'\t' => KeyCode::Tab.into(),
        0x7F => KeyCode::Backspace.into(),
        0 => control(b' '),
        byte @ 0x01..=0x1A => control(byte - 1 + b'a'),
        byte @ 0x1C..=0x1F => control(byte - 0x1C + b'4'),
        _ => {
            let start = &bytes[..bytes.len().min(4)];
            let Some(c) = start.utf8_chunks().next()?.valid().chars().next() else {
                return Some((None, str::from_utf8(start).err()?.error_len()?));
            };
            let shift = if c.is_uppercase() { KeyModifiers::SHIFT } else { KeyModifiers::NONE };
            return Some((Some(KeyEvent::new(KeyCode::Char(c), shift)), c.len_utf8()));
        }
    };
    Some((Some(key), 1))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn key(code: KeyCode, modifiers: KeyModifiers) -> Event {
        Event::Key(KeyEvent::new(code, modifiers))
    }

    #[test]
    fn sequences_are_read_wherever_they_are_cut() {
        let bytes = "\x1b\x1b[Aő\x1bOP\x1b[[B\x1b[1;2H\x1b[99~\x1b[200~a\x1b\r\x1b[201~\x1bx";
        let expected = [
            Event::Key(KeyCode::Esc.into()),
            Event::Key(KeyCode::Up.into()),
            Event::Key(KeyCode::Char('ő').into()),
            Event::Key(KeyCode::F(1).into()),
            Event::Key(KeyCode::F(2).into()),
            key(KeyCode::Home, KeyModifiers::SHIFT),
            Event::Paste("a\x1b\r".into()),
            key(KeyCode::Char('x'), KeyModifiers::ALT),
        ];
        for at in 0..bytes.len() {
            let (mut parser, (head, tail)) = (Parser::default(), bytes.as_bytes().split_at(at));
            assert_eq!([parser.feed(head, true), parser.feed(tail, false)].concat(), expected);
        }
    }

    #[test]
    fn an_endless_paste_is_cut_to_a_length_that_is_refused() {
        let bytes = [PASTE_START, &vec![b'a'; LONGEST_PASTE + 99], PASTE_END].concat();
        let events = Parser::default().feed(&bytes, false);
        let [Event::Paste(text)] = &events[..] else { panic!("there is no paste") };
        assert!(text.len() <= LONGEST_PASTE + 1);
        assert!(crate::charset::text_file::check_size(text.as_bytes()).is_err());
    }

    #[test]
    fn a_paste_without_an_end_ends_at_a_pause() {
        let mut parser = Parser::default();
        assert!(parser.feed(b"\x1b[200~abc", false).is_empty() && parser.is_in_paste());
        assert_eq!(parser.flush(), [Event::Paste("abc".into())]);
        assert_eq!(parser.feed(b"\x1b[201~\x1b[21~", false), [Event::Key(KeyCode::F(10).into())]);
    }

    #[test]
    fn shift_and_tab_is_a_back_tab() {
        let events = Parser::default().feed(b"\x1b[Z", false);
        assert_eq!(events, [key(KeyCode::BackTab, KeyModifiers::SHIFT)]);
    }

    proptest! {
        #![proptest_config(crate::seeded(2048))]

        #[test]
        fn a_key_is_read_after_any_noise(noise in r"(\x1b\[[<\[M]?[0-9;:]{0,7}[ -~]?|\x1b|\x1bO|\x1b\[200~|.){0,12}") {
            let mut parser = Parser::default();
            parser.feed(noise.as_bytes(), false);
            parser.flush();
            prop_assert_eq!(parser.feed(b"a", false), [Event::Key(KeyCode::Char('a').into())]);
        }
    }
}
