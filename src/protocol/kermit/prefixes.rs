//! How any bytes become printable characters, and back.

use super::{from_char, to_char};

const LONGEST_RUN: usize = 94;

/// The prefixes that one direction uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prefixes {
    pub control: u8,
    pub eighth_bit: Option<u8>,
    pub repeat: Option<u8>,
}

impl Prefixes {
    /// As much of `bytes` as fits in `room` characters, and how many bytes that is.
    pub fn encode(self, bytes: &[u8], room: usize) -> (Vec<u8>, usize) {
        let (mut text, mut taken) = (Vec::new(), 0);
        while let Some(rest @ &[byte, ..]) = bytes.get(taken..) {
            let before = text.len();
            let run = rest.iter().take(LONGEST_RUN).take_while(|&&next| next == byte).count();
            let repeat = self.repeat.filter(|_| run > 2);
            text.extend(repeat.into_iter().flat_map(|prefix| [prefix, to_char(run)]));
            self.push(byte, &mut text);
            if text.len() > room {
                text.truncate(before);
                break;
            }
            taken += if repeat.is_some() { run } else { 1 };
        }
        (text, taken)
    }

    fn push(self, mut byte: u8, text: &mut Vec<u8>) {
        let low = byte & 0x7F;
        if let Some(prefix) = self.eighth_bit.filter(|_| byte != low) {
            text.push(prefix);
            byte = low;
        }
        if low.is_ascii_control() {
            text.extend([self.control, byte ^ 0x40]);
        } else if [Some(self.control), self.eighth_bit, self.repeat].contains(&Some(low)) {
            text.extend([self.control, byte]);
        } else {
            text.push(byte);
        }
    }

    /// `None` if `text` ends in the middle of a byte.
    pub fn decode(self, text: &[u8]) -> Option<Vec<u8>> {
        let (mut text, mut bytes) = (text.iter().copied(), Vec::new());
        while let Some(mut byte) = text.next() {
            let (mut count, mut high) = (1, 0);
            if Some(byte) == self.repeat {
                (count, byte) = (from_char(text.next()?)?, text.next()?);
            }
            if Some(byte) == self.eighth_bit {
                (high, byte) = (0x80, text.next()?);
            }
            if byte == self.control {
                byte = text.next()?;
                if matches!(byte & 0x7F, b'?'..=b'_') {
                    byte ^= 0x40;
                }
            }
            bytes.extend(std::iter::repeat_n(byte | high, count));
        }
        Some(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Prefixes = Prefixes { control: b'#', eighth_bit: Some(b'&'), repeat: Some(b'~') };

    #[test]
    fn prefixes_go_in_the_order_repeat_eighth_bit_control() {
        let bytes = [&b"A\r#&~\x7F\xC1\xA3"[..], &[0x81; 8], &[0; 120]].concat();
        let text = b"A#M###&#~#?&A&##~(&#A~~#@~:#@";
        assert_eq!(ALL.encode(&bytes, 90), (text.to_vec(), bytes.len()));
        assert_eq!(ALL.decode(text), Some(bytes));
    }

    #[test]
    fn a_byte_is_never_split_between_packets() {
        assert_eq!(ALL.encode(b"A\x81", 3), (b"A".to_vec(), 1));
        assert_eq!(ALL.decode(b"A&#"), None);
    }
}
