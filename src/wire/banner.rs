//! The line with which a terminal server greets its caller. It does not come from the machine.

use std::time::Duration;

use super::{Request, Wire};

const START: &[u8] = b"\r\n";
const END: &[u8] = b"\r\n\r\n";
const LONGEST: usize = 250;
/// A Commodore's greeting is a lone CR, so the wait for an LF after one is short.
const PAUSE_AFTER_CR: Duration = Duration::from_millis(20);
const PAUSE: Duration = Duration::from_millis(300);

/// Which lines, between CR LF and CR LF CR LF, count as a banner.
#[derive(Clone, Copy)]
pub enum Banner {
    /// Only ser2net's own, where the machine's data could have the same shape.
    Ser2net,
    Any,
}

enum Match {
    No,
    SoFar,
    Whole(usize),
}

impl Banner {
    pub const fn opening(self) -> &'static str {
        match self {
            Self::Ser2net => "ser2net port ",
            Self::Any => "",
        }
    }

    /// Drops a banner that the unread input begins with, and says whether there was one.
    pub async fn pass(self, wire: &Wire) -> bool {
        loop {
            let heard = wire.peek(LONGEST);
            match self.compare(&heard) {
                Match::Whole(length) => {
                    wire.state().inbox.drain(..length);
                    let text = String::from_utf8_lossy(heard[..length].trim_ascii());
                    wire.request(Request::Banner(text.into()));
                    return true;
                }
                Match::SoFar if heard.len() < LONGEST => {}
                Match::SoFar | Match::No => return false,
            }
            let pause = if heard.len() < START.len() { PAUSE_AFTER_CR } else { PAUSE };
            let more = wire.until(Some(pause + wire.frames(3)), || {
                // A fault is left for whoever reads these bytes.
                let has_more = wire.unread_len() > heard.len();
                (has_more || wire.has_fault()).then_some(has_more)
            });
            if more.await != Ok(Some(true)) {
                return false;
            }
        }
    }

    fn compare(self, heard: &[u8]) -> Match {
        let opening = [START, self.opening().as_bytes()].concat();
        let Some(rest) = heard.strip_prefix(&opening[..]) else {
            return if opening.starts_with(heard) { Match::SoFar } else { Match::No };
        };
        let text = rest.iter().take_while(|byte| (b' '..=b'~').contains(byte)).count();
        match &rest[text..] {
            end if end.starts_with(END) => Match::Whole(opening.len() + text + END.len()),
            end if END.starts_with(end) => Match::SoFar,
            _ => Match::No,
        }
    }
}
