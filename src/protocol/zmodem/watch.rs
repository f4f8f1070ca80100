//! Noticing, in what a terminal shows, that the other end has begun a session.

use std::borrow::Cow;

use super::header::{Header, ZRINIT, ZRQINIT};
use super::{ZDLE, ZPAD};

/// What takes the place of a header: it rubs out the two stars, which could not be held back
/// without delaying every star that is typed.
const RUB_OUT: &[u8] = b"\x08 \x08\x08 \x08";

/// What the other end has started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    Send,
    Receive,
}

#[derive(Default)]
pub struct Watch {
    state: State,
}

#[derive(Default)]
enum State {
    #[default]
    Text,
    Star,
    /// What has come of a header, from its ZDLE on.
    Header(Vec<u8>),
    /// What may still come of the header's line end, without parity.
    Trailer(&'static [u8]),
}

impl Watch {
    /// Gives `bytes` without the headers that begin a session, and the last of those.
    pub fn sift<'a>(&mut self, bytes: &'a [u8]) -> (Cow<'a, [u8]>, Option<Call>) {
        if matches!(self.state, State::Text | State::Star) && !bytes.contains(&ZDLE) {
            if let Some(&last) = bytes.last() {
                self.state = if last == ZPAD { State::Star } else { State::Text };
            }
            return (bytes.into(), None);
        }
        let (mut shown, mut call) = (Vec::with_capacity(bytes.len()), None);
        for &byte in bytes {
            call = self.feed(byte, &mut shown).or(call);
        }
        (shown.into(), call)
    }

    fn feed(&mut self, byte: u8, shown: &mut Vec<u8>) -> Option<Call> {
        let mut call = None;
        self.state = match std::mem::take(&mut self.state) {
            State::Star if byte == ZDLE => State::Header(vec![byte]),
            State::Trailer([next, rest @ ..]) if byte & 0x7F == *next => State::Trailer(rest),
            State::Header(mut held) if byte.is_ascii_hexdigit() => {
                held.push(byte);
                call = match held.get(1..).and_then(Header::parse) {
                    Some((Header { kind: ZRQINIT, .. }, _)) => Some(Call::Send),
                    Some((Header { kind: ZRINIT, .. }, _)) => Some(Call::Receive),
                    _ => None,
                };
                if call.is_some() {
                    shown.extend(RUB_OUT);
                    State::Trailer(b"\r\n\x11")
                } else if held.len() < 16 {
                    State::Header(held)
                } else {
                    shown.extend(held);
                    State::Text
                }
            }
            other => {
                if let State::Header(held) = other {
                    shown.extend(held);
                }
                shown.push(byte);
                if byte == ZPAD { State::Star } else { State::Text }
            }
        };
        call
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sifted(bytes: &[u8], piece: usize) -> (Vec<u8>, Vec<Call>) {
        let mut watch = Watch::default();
        let (shown, calls): (Vec<_>, Vec<_>) = bytes.chunks(piece).map(|c| watch.sift(c)).unzip();
        (shown.concat(), calls.into_iter().flatten().collect())
    }

    #[test]
    fn what_lrzsz_begins_with_is_noticed_however_it_is_cut_and_all_else_passes() {
        for piece in 1..30 {
            for (bytes, call) in [
                (b"**\x18B00000000000000\r\x8a\x11$", Call::Send),
                (b"**\x18B0100000023be50\r\x8a\x11$", Call::Receive),
            ] {
                assert_eq!(sifted(bytes, piece), ([b"**", RUB_OUT, b"$"].concat(), vec![call]));
            }
            let text = b"2**\x18Bad \x18B00000000000000 **\x18B00000000000001\r\n";
            assert_eq!(sifted(text, piece), (text.to_vec(), Vec::new()));
        }
    }
}
