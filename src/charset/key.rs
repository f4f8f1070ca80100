use super::{Charset, Kind, keyboard};

/// A key whose code depends on the machine. Enter and Backspace are the profile's to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Up,
    Down,
    Left,
    Right,
    Home,
    /// Shift+Home, as on a Commodore.
    Clear,
    End,
    Insert,
    Delete,
}

impl Charset {
    /// What the machine expects for `key`, if it has such a key.
    pub(crate) fn key(&self, key: Key) -> Option<Vec<u8>> {
        let (tvc, petscii, ansi, scan_code): (&[u8], &[u8], &[u8], u8) = match key {
            Key::Up => (b"\x05", b"\x91", b"\x1b[A", 0x75),
            Key::Down => (b"\x18", b"\x11", b"\x1b[B", 0x72),
            Key::Right => (b"\x04", b"\x1d", b"\x1b[C", 0x74),
            Key::Left => (b"\x13", b"\x9d", b"\x1b[D", 0x6B),
            Key::Home => (b"", b"\x13", b"\x1b[H", 0x6C),
            Key::Clear => (b"", b"\x93", b"\x0c", 0x6C),
            Key::End => (b"", b"", b"\x1b[F", 0x69),
            Key::Insert => (b"\x16", b"\x94", b"\x1b[2~", 0x70),
            Key::Delete => (b"\x07", b"\x14", b"\x1b[3~", 0x71),
        };
        let bytes = match self.0.kind {
            Kind::Tvc => tvc,
            Kind::Petscii(..) => petscii,
            Kind::Ansi(_) => ansi,
            Kind::Keyboard(_) => return Some(keyboard::grey(scan_code, key == Key::Clear)),
        };
        (!bytes.is_empty() && bytes.iter().all(|&byte| self.carries(byte))).then(|| bytes.into())
    }

    /// Whether the line has enough data bits for `byte`.
    pub(crate) fn carries(&self, byte: u8) -> bool {
        byte <= self.0.limit
    }

    /// Whether a machine with this set can be expected to know keys as escape sequences.
    pub(crate) fn has_escapes(&self) -> bool {
        matches!(self.0.kind, Kind::Ansi(_))
    }

    /// What to send for the key that gives `bytes` while Alt is held, which to a terminal is Esc first.
    pub(crate) fn with_alt(&self, bytes: &[u8]) -> Vec<u8> {
        if self.is_keyboard() { keyboard::with_alt(bytes) } else { [&[0x1B], bytes].concat() }
    }

    /// What to send for a control key that gives `codes`, such as Enter, Esc or Ctrl+C.
    pub(crate) fn control(&self, codes: &[u8]) -> Vec<u8> {
        match self.layout().zip(codes.first()) {
            Some((layout, &code)) => layout.strokes(code.into()).unwrap_or_default(),
            None => codes.into(),
        }
    }
}
