//! A header: its kind, four bytes, and a CRC, in one of three forms.

use super::{CRC_16, CRC_32, ZDLE, ZPAD, unescaped};
use crate::wire::Checksum;

pub const ZRQINIT: u8 = 0;
pub const ZRINIT: u8 = 1;
pub const ZSINIT: u8 = 2;
pub const ZACK: u8 = 3;
pub const ZFILE: u8 = 4;
pub const ZSKIP: u8 = 5;
pub const ZNAK: u8 = 6;
pub const ZABORT: u8 = 7;
pub const ZFIN: u8 = 8;
pub const ZRPOS: u8 = 9;
pub const ZDATA: u8 = 10;
pub const ZEOF: u8 = 11;
pub const ZFERR: u8 = 12;
pub const ZCRC: u8 = 13;
pub const ZCHALLENGE: u8 = 14;
pub const ZFREECNT: u8 = 17;
pub const ZCOMMAND: u8 = 18;

/// What the value of a header holds where it is no number.
pub mod flags {
    /// In ZRINIT: the receiver can send while it receives.
    pub const CANFDX: u32 = 0x01 << 24;
    /// In ZRINIT: it can receive while it writes to its disk.
    pub const CANOVIO: u32 = 0x02 << 24;
    /// In ZRINIT: it knows the 32-bit CRC.
    pub const CANFC32: u32 = 0x20 << 24;
    /// In ZRINIT and ZSINIT: every control character is to be escaped.
    pub const ESCCTL: u32 = 0x40 << 24;
    /// In ZRINIT: how much it takes before it has to answer, where 0 is any amount.
    pub const BUFFER: u32 = 0xFFFF;

    /// In ZFILE: the field that holds [`ZCBIN`] or [`ZCNL`].
    pub const CONVERSION: u32 = 0xFF << 24;
    /// The file is to be stored as it is.
    pub const ZCBIN: u32 = 1 << 24;
    /// The file is text, whose line ends may be converted.
    pub const ZCNL: u32 = 2 << 24;
}

/// How a header is written. Its subpackets have the same CRC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Form {
    Binary16 = b'A',
    #[default]
    Hex = b'B',
    Binary32 = b'C',
}

impl Form {
    pub const fn checksum(self) -> Checksum {
        if matches!(self, Self::Binary32) { CRC_32 } else { CRC_16 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub kind: u8,
    /// An offset, a CRC or flags, by the kind.
    pub value: u32,
}

impl Header {
    pub const fn new(kind: u8, value: u32) -> Self {
        Self { kind, value }
    }

    /// The kind, the value and their CRC, without escapes.
    pub fn body(self, form: Form) -> Vec<u8> {
        let body = [&[self.kind][..], &self.value.to_le_bytes()].concat();
        [&body[..], &form.checksum().of(&body)].concat()
    }

    /// In the hexadecimal form, which crosses any line.
    pub fn to_hex(self) -> Vec<u8> {
        let digits: String = self.body(Form::Hex).iter().map(|b| format!("{b:02x}")).collect();
        let xon = if matches!(self.kind, ZACK | ZFIN) { "" } else { "\x11" };
        format!("**\x18B{digits}\r\n{xon}").into_bytes()
    }

    /// `bytes` reach from the letter that names the form to the end of the CRC.
    pub fn parse(bytes: &[u8]) -> Option<(Self, Form)> {
        let (letter, rest) = bytes.split_first()?;
        let (form, bytes) = match letter & 0x7F {
            b'A' => (Form::Binary16, without_escapes(rest)?),
            b'B' if rest.len() == 14 => (Form::Hex, from_hex(rest)?),
            b'C' => (Form::Binary32, without_escapes(rest)?),
            _ => return None,
        };
        let (body @ &[kind, value @ ..], theirs) = bytes.split_first_chunk::<5>()?;
        form.checksum().verify(body, theirs)?;
        Some((Self::new(kind, u32::from_le_bytes(value)), form))
    }
}

/// The digits may carry parity.
fn from_hex(digits: &[u8]) -> Option<Vec<u8>> {
    let digit = |byte: &u8| char::from(byte & 0x7F).to_digit(16);
    let byte = |[high, low]: &[u8; 2]| u8::try_from(digit(high)? << 4 | digit(low)?).ok();
    digits.as_chunks().0.iter().map(byte).collect()
}

fn without_escapes(bytes: &[u8]) -> Option<Vec<u8>> {
    let (mut bytes, mut plain) = (bytes.iter().copied(), Vec::new());
    while let Some(byte) = bytes.next() {
        plain.push(if byte == ZDLE { unescaped(bytes.next()?)? } else { byte });
    }
    Some(plain)
}

/// Finds the undamaged headers in a stream. Data may look like the opening of one, so every
/// opening among the last bytes is tried.
#[derive(Default)]
pub struct Scanner(Vec<u8>);

impl Scanner {
    /// An opening, a letter, and nine bytes that are all escaped.
    const LONGEST: usize = 21;

    pub fn feed(&mut self, byte: u8) -> Option<(Header, Form)> {
        if self.0.len() == Self::LONGEST {
            self.0.remove(0);
        }
        self.0.push(byte);
        let found = (0..self.0.len()).find_map(|start| match &self.0[start..] {
            [pad, ZDLE, rest @ ..] if pad & 0x7F == ZPAD => Header::parse(rest),
            _ => None,
        });
        found.inspect(|_| self.0.clear())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_are_read_and_written_as_lrzsz_has_them_whatever_precedes_them() {
        let (invitation, bytes) = (Header::new(ZRINIT, 0x2300_0000), b"**\x18B0100000023be50\r");
        assert!(invitation.to_hex().starts_with(bytes));
        for before in [&b"**\x18B01000"[..], b"*\x18A", b"*\x18C*\x18"] {
            let stream = [before, &bytes[..], b"**\x18B0100000023be51\r"].concat();
            let mut scanner = Scanner::default();
            let found = Vec::from_iter(stream.iter().filter_map(|&byte| scanner.feed(byte)));
            assert_eq!(found, [(invitation, Form::Hex)]);
        }
    }
}
