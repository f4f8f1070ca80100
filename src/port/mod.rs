//! One small trait, and the kinds of port behind it.

mod address;
mod codec;
mod device;
mod diagnose;
mod endpoint;
mod ip232;
mod list;
mod loopback;
#[cfg(unix)]
mod pty;
mod rfc2217;
mod socket;
mod telnet;

use std::io;
use std::time::Duration;

pub use address::Address;
pub use list::devices;
pub use loopback::Loopback;

use crate::line::{Errors, Flow, Inputs, Outputs, Parity, Settings, StopBits};
use crate::screen::{Size, Terminal};

/// A way to the other machine. No call waits for it. `now` is the time since the link was made.
pub trait Port: Send {
    /// What to call it on the screen.
    fn name(&self) -> String;

    /// Gives 0 when nothing has arrived. After an error the port is down until it reconnects;
    /// `UnexpectedEof` means that the other end hung up in good order.
    fn read(&mut self, buffer: &mut [u8], now: Duration) -> io::Result<usize>;

    /// Gives how many bytes it took, which may be none.
    fn write(&mut self, bytes: &[u8], now: Duration) -> io::Result<usize>;

    /// When there may be something new to read or to see on the modem lines.
    fn wake(&self) -> Wake<'_>;

    /// Applies settings without touching DTR or RTS. Gives a note on each that it can only approximate.
    fn configure(&mut self, line: Settings, _: Flow) -> anyhow::Result<Vec<String>> {
        Ok(bytes_only(&self.name(), line))
    }

    /// Says what is at this end, for a port that can pass that on.
    fn set_console(&mut self, _: Console) {}

    /// Whether [`configure`](Self::configure) changes the rate that the other end sees.
    fn can_change_rate(&self) -> bool {
        false
    }

    fn is_up(&self) -> bool {
        true
    }

    /// One attempt to come up.
    fn reconnect(&mut self) {}

    fn set_outputs(&mut self, _: Outputs) {}

    /// `None` on a port without modem lines.
    fn inputs(&mut self) -> Option<Inputs> {
        None
    }

    /// Starts or ends a break. Gives `false` if this port cannot send one.
    fn set_break(&mut self, _on: bool, _now: Duration) -> bool {
        false
    }

    /// Counts of line errors, or `None` where the system keeps none.
    fn errors(&self) -> Option<Errors> {
        None
    }

    /// Notes like those of [`configure`](Self::configure), from a port that learns things later.
    fn take_notes(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Whether bytes that it took are still waiting to leave.
    fn is_backed_up(&self) -> bool {
        false
    }

    /// Tells the other end that no more will come. Says whether it may have data left to read, and
    /// is expected to hang up after that.
    fn close_output(&mut self) -> bool {
        false
    }

    /// Drops the bytes that it took and that have not left yet.
    fn discard(&mut self) {}
}

/// The terminal at this end, as a telnet server needs to know it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Console {
    pub terminal: Terminal,
    pub size: Size,
    pub ends_lines_with_cr_lf: bool,
}

impl Default for Console {
    fn default() -> Self {
        let size = Size { columns: 80, rows: 24 };
        Self { terminal: Terminal::default(), size, ends_lines_with_cr_lf: false }
    }
}

/// What to sleep on.
#[derive(Default)]
pub struct Wake<'a> {
    /// Becomes readable when there is news.
    pub source: Option<Source<'a>>,
    /// There is news at this time.
    pub at: Option<Duration>,
    /// A change of the modem lines wakes nobody, so they have to be polled.
    pub polled_lines: bool,
}

#[cfg(unix)]
pub type Source<'a> = std::os::fd::BorrowedFd<'a>;

/// Without Unix there is no descriptor to sleep on, so the link polls a port that has a source.
#[cfg(not(unix))]
pub type Source<'a> = &'a ();

#[cfg(unix)]
fn source(handle: &impl std::os::fd::AsFd) -> Source<'_> {
    handle.as_fd()
}

#[cfg(not(unix))]
fn source<T>(_: &T) -> Source<'_> {
    &()
}

/// The note for a port that has no frames, if `line` asks for more than bytes can show.
fn bytes_only(name: &str, line: Settings) -> Vec<String> {
    let is_plain =
        line.format.parity == Parity::None && line.format.stop_bits != StopBits::OneAndHalf;
    let note =
        format!("{name} cannot set parity or stop bits, so set {} at the other end", line.format);
    Vec::from_iter((!is_plain).then_some(note))
}

/// The result of a non-blocking read or write, with "not now" as 0. A time-out stays an error,
/// because that is how keepalive reports a peer that has vanished.
fn or_zero(result: io::Result<usize>) -> io::Result<usize> {
    use io::ErrorKind::{Interrupted, WouldBlock};
    match result {
        Err(error) if matches!(error.kind(), WouldBlock | Interrupted) => Ok(0),
        other => other,
    }
}

#[test]
fn a_peer_that_timed_out_is_not_taken_for_a_quiet_one() {
    assert!(or_zero(Err(io::ErrorKind::TimedOut.into())).is_err());
    assert_eq!(or_zero(Err(io::ErrorKind::WouldBlock.into())).unwrap(), 0);
}
