use super::ansi::{ESC, Sequence};
use super::keyboard::ScanDecoder;
use super::symbol::{Attribute, Case, Control, Symbol};
use super::{Charset, Kind, UpperHalf};

/// Turns a stream of bytes into symbols, however the stream is cut into pieces.
///
/// CR, LF, CR LF and LF CR each make one [`Control::NewLine`]. Call [`feed`](Self::feed) as bytes
/// arrive, and [`flush`](Self::flush) when no more will come for a while.
pub struct Decoder {
    charset: Charset,
    case: Case,
    /// The other half of a line end, which is dropped if it comes next.
    partner: Option<u8>,
    /// Between quotes a Commodore shows control codes instead of obeying them.
    quoted: bool,
    has_quote_mode: bool,
    reversed: bool,
    sequence: Option<Sequence>,
    utf8: Vec<u8>,
    scan_codes: ScanDecoder,
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new(charset: Charset) -> Self {
        let case = charset.case();
        let (partner, sequence, utf8, scan_codes) = Default::default();
        Self {
            charset,
            case,
            partner,
            quoted: false,
            has_quote_mode: true,
            reversed: false,
            sequence,
            utf8,
            scan_codes,
        }
    }

    /// Obeys a Commodore's control codes between quotes too.
    pub(crate) fn drop_quote_mode(&mut self) {
        self.has_quote_mode = false;
    }

    /// Calls `emit` with each symbol that `bytes` complete.
    pub fn feed(&mut self, bytes: &[u8], mut emit: impl FnMut(Symbol)) {
        if let Some(layout) = self.charset.layout() {
            return bytes
                .iter()
                .filter_map(|&byte| self.scan_codes.feed(layout, byte))
                .for_each(emit);
        }
        let mut bytes = bytes;
        // Most pieces are plain text, which needs none of the tests below.
        if !self.is_pending() && self.charset.model().is_none() {
            let table = self.charset.table(self.case);
            while let [byte @ b' '..=0xFF, rest @ ..] = bytes
                && let Symbol::Char(c) = table[usize::from(*byte)]
            {
                emit(Symbol::Char(c));
                (bytes, self.partner) = (rest, None);
            }
        }
        for &byte in bytes {
            if let Some(sequence) = self.sequence.as_mut().filter(|s| s.accepts(byte)) {
                if sequence.advance(byte, &mut emit) {
                    self.sequence = None;
                }
                continue;
            }
            let continues_utf8 = !self.utf8.is_empty() && byte & 0xC0 == 0x80;
            if self.is_pending() && !continues_utf8 {
                self.flush(&mut emit);
            }
            if self.completes_line_end(byte) {
                continue;
            }
            match (self.charset.0.kind, self.charset.table(self.case)[usize::from(byte)]) {
                (Kind::Petscii(..), symbol) => self.petscii(byte, symbol, &mut emit),
                (Kind::Ansi(_), Symbol::Unknown(ESC)) => self.sequence = Some(Sequence::begin()),
                (Kind::Ansi(UpperHalf::Utf8), Symbol::Unknown(0x80..)) => {
                    self.utf8(byte, &mut emit);
                }
                (_, symbol) => emit(symbol),
            }
        }
    }

    /// Whether the last bytes began a character or an escape sequence without ending it.
    pub fn is_pending(&self) -> bool {
        self.sequence.is_some() || !self.utf8.is_empty()
    }

    /// Gives up on what is pending, and emits its bytes one by one so that none is lost.
    pub fn flush(&mut self, mut emit: impl FnMut(Symbol)) {
        let sequence = self.sequence.take().map(Sequence::into_bytes).unwrap_or_default();
        for byte in sequence.into_iter().chain(self.utf8.drain(..)) {
            emit(self.charset.symbol(byte));
        }
    }

    /// Plain text for the next `bytes`, with nothing dropped: see [`Charset::decode`].
    pub(crate) fn text(&mut self, bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            for c in chunk.valid().chars() {
                if self.is_utf8() && !c.is_ascii() && !c.is_control() {
                    self.partner = None;
                    text.push(c);
                } else {
                    c.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| self.write(byte, &mut text));
                }
            }
            chunk.invalid().iter().for_each(|&byte| self.write(byte, &mut text));
        }
        text
    }

    fn write(&mut self, byte: u8, text: &mut String) {
        let symbol = match self.charset.layout() {
            Some(layout) => self.scan_codes.feed(layout, byte),
            None if self.completes_line_end(byte) => None,
            None => Some(self.charset.table(self.case)[usize::from(byte)]),
        };
        let Some(symbol) = symbol else { return };
        match symbol {
            Symbol::Control(Control::Rubout) if self.charset.is_keyboard() => _ = text.pop(),
            Symbol::Char(c) => text.push(c),
            Symbol::Control(Control::NewLine) => text.push('\n'),
            Symbol::Control(Control::Tab) => text.push('\t'),
            Symbol::Control(Control::Case(case)) => self.case = case,
            _ => text.push_str(&format!("{{${byte:02x}}}")),
        }
    }

    fn is_utf8(&self) -> bool {
        self.charset.0.kind == Kind::Ansi(UpperHalf::Utf8)
    }

    fn completes_line_end(&mut self, byte: u8) -> bool {
        let completes = self.partner == Some(byte);
        self.partner = match byte {
            b'\r' if !completes => Some(b'\n'),
            b'\n' if !completes => Some(b'\r'),
            _ => None,
        };
        completes
    }

    fn utf8(&mut self, byte: u8, emit: &mut impl FnMut(Symbol)) {
        self.utf8.push(byte);
        match str::from_utf8(&self.utf8).map(|text| text.chars().next()) {
            Ok(Some(c)) if !c.is_control() => {
                self.utf8.clear();
                emit(Symbol::Char(c));
            }
            Err(error) if error.error_len().is_none() => {}
            _ => self.flush(emit),
        }
    }

    fn petscii(&mut self, byte: u8, symbol: Symbol, emit: &mut impl FnMut(Symbol)) {
        let reverse = |on| Symbol::Control(Control::Attribute(Attribute::Reverse, on));
        match symbol {
            Symbol::Char(c) => self.quoted ^= c == '"' && self.has_quote_mode,
            Symbol::Control(Control::NewLine) => {
                self.quoted = false;
                if std::mem::take(&mut self.reversed) {
                    emit(reverse(false));
                }
            }
            Symbol::Control(Control::Rubout) => {}
            _ if self.quoted => {
                let picture = self.charset.table(self.case)[usize::from(byte | 0x40)];
                return [reverse(true), picture, reverse(self.reversed)].into_iter().for_each(emit);
            }
            Symbol::Control(Control::Case(case)) => self.case = case,
            Symbol::Control(Control::Attribute(Attribute::Reverse, on)) => self.reversed = on,
            _ => {}
        }
        emit(symbol);
    }
}

impl Charset {
    /// Plain text for `bytes`. Lines end in LF, and a byte that is no character appears as `{$93}`.
    pub fn decode(&self, bytes: &[u8]) -> String {
        Decoder::new(self.clone()).text(bytes)
    }
}
