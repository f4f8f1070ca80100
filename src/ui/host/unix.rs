//! Reading a Unix terminal. crossterm's reader loses an Esc that comes with another key, and spins
//! once the terminal has closed.

use std::io::{self, Read};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use crossterm::event::Event;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use signal_hook::consts::SIGWINCH;

use super::parser::Parser;

/// How long the rest of an escape sequence may take before its start counts as typed keys.
const SEQUENCE_TIMEOUT: Duration = Duration::from_millis(100);
/// A paste that pauses for this long has lost its end mark.
const PASTE_TIMEOUT: Duration = Duration::from_secs(1);
/// A terminal's queue holds at least this much, so a shorter read has not been cut off by it.
const FULL_READ: usize = 1000;

pub struct Reader {
    parser: Parser,
    /// Gets a byte whenever the terminal changes its size.
    resizes: UnixStream,
}

impl Reader {
    pub fn new() -> io::Result<Self> {
        let (resizes, signals) = UnixStream::pair()?;
        signal_hook::low_level::pipe::register(SIGWINCH, signals)?;
        Ok(Self { parser: Parser::default(), resizes })
    }

    /// The events that are ready, after waiting up to `timeout` for the first. It fails once the
    /// terminal has gone.
    pub fn read(&mut self, timeout: Option<Duration>) -> io::Result<Vec<Event>> {
        let timeout = self.parser.is_in_sequence().then_some(SEQUENCE_TIMEOUT).or(timeout);
        let timeout = self.parser.is_in_paste().then_some(PASTE_TIMEOUT).or(timeout);
        let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
        let stdin = io::stdin();
        let mut watched =
            [PollFd::new(&stdin, PollFlags::IN), PollFd::new(&self.resizes, PollFlags::IN)];
        match poll(&mut watched, timeout.as_ref()) {
            Ok(0) => return Ok(self.parser.flush()),
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let [has_input, is_resized] = watched.map(|fd| !fd.revents().is_empty());
        let (mut events, mut buffer) = (Vec::new(), [0; 4096]);
        if is_resized && self.resizes.read(&mut buffer).is_ok() {
            events.extend(crossterm::terminal::size().map(|(x, y)| Event::Resize(x, y)));
        }
        if has_input {
            match rustix::io::read(&stdin, &mut buffer) {
                Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(count) => events.extend(self.parser.feed(&buffer[..count], count >= FULL_READ)),
                Err(Errno::INTR | Errno::AGAIN) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(events)
    }
}
