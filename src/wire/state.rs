//! What a task and its link share.

use std::any::Any;
use std::collections::VecDeque;
use std::time::Duration;

use super::{Burst, Error, Progress};
use crate::line::Settings;

/// Older input is dropped, because a transfer that only sends never looks at it.
pub const MOST_UNREAD: usize = 1 << 16;

/// A command for a task, or an event from it, as the link carries it.
pub type Erased = Box<dyn Any + Send>;

/// What a task can see of the link.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The time since the link was made.
    pub now: Duration,
    pub line: Settings,
    /// The profile's settings, which apply while nothing claims the line.
    pub usual_line: Settings,
    /// Bytes that the pacer has yet to hand to the port.
    pub queued: usize,
    /// Everything sent has left the wire, and has been answered if the pacing asks for that.
    pub drained: bool,
    /// Whether the handshake line is on, if one is in use.
    pub handshake: Option<bool>,
    /// Whether anything is connected. Until then, what is sent waits.
    pub is_up: bool,
    /// Whether a change of rate reaches the other end's wire, which over TCP it does not.
    pub can_change_rate: bool,
    /// How long to wait for the machine to begin.
    pub timeout: Duration,
    /// The user's bytes or settings wait for a claim in the background to end.
    pub is_wanted: bool,
}

/// How a task holds the line. While it does not, bytes pass between the line and the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// For something that the user waits for.
    Foreground,
    /// For work that gives way: the user's bytes and settings wait until it has.
    Background {
        /// Whether its bytes are reported as traffic.
        is_logged: bool,
    },
}

/// What a task wants from the link.
#[derive(Debug)]
pub enum Request {
    Claim(Claim),
    /// Ends the claim: puts the profile's settings back, and takes bytes for text again.
    Release,
    /// Drops all output that waits, and then sends these bytes past the pacer and whatever holds it.
    Abort(Vec<u8>),
    /// The user has cancelled: drops all output that waits, and forgets an XOFF.
    Cancel,
    Send(Burst),
    /// Whether the bytes from here on are data: no text for the screen, and no XON or XOFF.
    Binary(bool),
    /// The protocol escapes XON and XOFF, so they keep their meaning although its bytes are data.
    ObeyXoff,
    /// Tells a network peer that no more will come. Any other port answers with [`Error::HungUp`].
    CloseOutput,
    /// Other settings, until the claim ends.
    Line(Settings),
    /// A terminal server's greeting was dropped from the input.
    Banner(String),
    /// For whoever opened the link.
    Event(Erased),
}

pub struct State {
    pub view: View,
    pub inbox: VecDeque<u8>,
    pub commands: VecDeque<Erased>,
    pub requests: Vec<Request>,
    pub deadline: Option<Duration>,
    pub lookout: Lookout,
    pub transfer: Transfer,
}

/// What lasts for one claim of the line.
#[derive(Default)]
pub struct Transfer {
    /// Fails the next wait.
    pub fault: Option<Error>,
    /// Fails every wait.
    pub is_cancelled: bool,
    pub progress: Option<Progress>,
    pub hidden: Option<Progress>,
    pub stage_began: Duration,
    pub began: Option<Duration>,
    /// When the last byte moved, if the transfer went on listening after it.
    pub ended: Option<Duration>,
    /// The rest after each byte of a protocol.
    pub char_delay: Duration,
    /// What tells the other end if the transfer fails.
    pub abort: Vec<u8>,
}

/// Looks for a sign in all input, whoever reads it.
#[derive(Default)]
pub struct Lookout {
    pub sign: &'static [u8],
    pub heard: Vec<u8>,
}

impl Lookout {
    pub fn has_seen(&self) -> bool {
        self.heard == self.sign
    }

    pub fn hear(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.has_seen() {
                return;
            }
            self.heard.push(byte);
            self.heard.drain(..self.heard.len().saturating_sub(self.sign.len()));
        }
    }
}

impl State {
    pub fn new(view: View) -> Self {
        let (inbox, commands, requests, lookout, transfer) = Default::default();
        Self { view, inbox, commands, requests, deadline: None, lookout, transfer }
    }
}
