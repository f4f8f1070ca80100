use super::protocol::{DO, IAC, WILL};
use crate::port::codec::Codec;

/// A server negotiates before its welcome or just after it.
const LONGEST_WELCOME: usize = 2048;
/// The options in use are numbered up to this.
const LAST_OPTION: u8 = 49;

/// Data and nothing else, with a hint if the server turns out to speak telnet.
#[derive(Default)]
pub struct Unexpected {
    /// The length of the ASCII text that came first.
    welcome: usize,
    /// The three bytes after that.
    following: Vec<u8>,
    notes: Vec<String>,
}

impl Codec for Unexpected {
    fn encode(&mut self, data: &[u8], out: &mut Vec<u8>) {
        out.extend(data);
    }

    fn decode(&mut self, byte: u8, _: &mut Vec<u8>) -> Option<u8> {
        if self.following.is_empty() && byte.is_ascii() && self.welcome < LONGEST_WELCOME {
            self.welcome += 1;
        } else if self.following.len() < 3 {
            self.following.push(byte);
            if let [IAC, WILL | DO, ..=LAST_OPTION] = self.following[..] {
                self.notes.push("seems to speak telnet; write telnet:// in place of tcp://".into());
            }
        }
        Some(byte)
    }

    fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }
}
