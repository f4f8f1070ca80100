//! Received text that can be sent back as the same bytes.
//!
//! A byte that is no character is written as `{$8f}`. Where the machine itself sent five such
//! characters, their opening brace is written as `{$7b}`.

use super::{Charset, Decoder, Encoded};

const ESCAPE: usize = "{$8f}".len();

impl Charset {
    /// Like [`decode`](Self::decode), but [`encode_captured`](Self::encode_captured) undoes it.
    pub(crate) fn decode_captured(&self, bytes: &[u8]) -> String {
        let (mut decoder, brace) = (Decoder::new(self.clone()), self.brace());
        // Only the first character of a piece can be a brace that the machine sent.
        let pieces = bytes.chunk_by(|_, &next| Some(next) != brace);
        let decode = |piece: &[u8]| match decoder.text(piece) {
            text if piece.first() == brace.as_ref() => self.quote_start(&text),
            text => text,
        };
        pieces.map(decode).collect()
    }

    /// `text` in a form of which [`encode_captured`](Self::encode_captured) takes nothing for a byte.
    pub(crate) fn quote(&self, text: &str) -> String {
        let mut pieces = text.split('{');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |all, piece| all + &self.quote_start(&format!("{{{piece}")))
    }

    /// Like [`encode_for_summary`](Self::encode_for_summary), but an escape gives its byte.
    pub(crate) fn encode_captured(&self, text: &str) -> Encoded {
        let escaped = |(at, _)| Some((at, Some(self.leading_escape(&text[at..])?)));
        let escapes = text.match_indices("{$").filter_map(escaped);
        let (mut encoded, mut from) = (Encoded::default(), 0);
        for (at, byte) in escapes.chain([(text.len(), None)]) {
            let part = self.encode_for_summary(&text[from..at]);
            encoded.bytes.extend(part.bytes.into_iter().chain(byte));
            encoded.substitutes.extend(part.substitutes);
            from = at + ESCAPE;
        }
        encoded
    }

    fn quote_start(&self, text: &str) -> String {
        match self.leading_escape(text).and(self.brace()) {
            Some(brace) => format!("{}{}", escape(brace), &text[1..]),
            None => text.to_owned(),
        }
    }

    /// The byte of the escape that `text` begins with.
    fn leading_escape(&self, text: &str) -> Option<u8> {
        let start = text.get(..ESCAPE).filter(|_| !self.is_keyboard())?;
        let byte = u8::from_str_radix(start.get(2..4)?, 16).ok()?;
        let has_escape = Some(byte) == self.brace() || self.decode(&[byte]) == start;
        (byte <= self.0.limit && has_escape && start == escape(byte)).then_some(byte)
    }

    fn brace(&self) -> Option<u8> {
        self.0.codes.get(&'{').copied()
    }
}

fn escape(byte: u8) -> String {
    format!("{{${byte:02x}}}")
}

/// How many of the last bytes of `text` may be the start of an escape.
pub fn unfinished_escape(text: &[u8]) -> usize {
    let is_start = |&length: &usize| match &text[text.len() - length..] {
        [b'{'] => true,
        [b'{', b'$', digits @ ..] => digits.iter().all(u8::is_ascii_hexdigit),
        _ => false,
    };
    (1..ESCAPE.min(text.len() + 1)).find(is_start).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn only_what_would_be_taken_for_a_byte_is_quoted() {
        let (charset, text) = (Charset::default(), "{$03} {$41} {a}");
        assert_eq!(charset.quote(text), "{$7b}$03} {$41} {a}");
        assert_eq!(charset.decode_captured(b"\x03{$03}"), "{$03}{$7b}$03}");
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]

        #[test]
        fn what_was_received_goes_back_as_the_same_bytes(
            name in proptest::sample::select(vec!["utf-8", "ascii", "tvc", "cp437"]),
            text in r"(\{\$03\}|\{\$7b\}|\{|\$|03|7b|\}|\x03|a){0,12}",
        ) {
            let charset: Charset = name.parse().unwrap();
            let captured = charset.decode_captured(text.as_bytes());
            prop_assert_eq!(charset.encode_captured(&captured).bytes, text.as_bytes());
        }
    }
}
