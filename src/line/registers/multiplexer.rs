//! Videoton's multiplexer, with which one TVC reaches eight others.

use std::fmt;

use super::Register;

pub(super) const INHIBIT_PORT: u32 = 8;
pub(super) const LISTEN_PORT: u32 = 4;

/// What is chosen on the card in one slot. Prints as the OUTs that choose it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Multiplexer {
    slot: u32,
    inhibit: u8,
    listen: Option<u8>,
}

impl Multiplexer {
    pub const LINES: usize = 8;

    /// Lines are counted through the cards, so that line 8 is the first of slot 1.
    pub fn new(
        slot: usize,
        sends_to: impl IntoIterator<Item = usize>,
        listens_to: Option<usize>,
    ) -> Self {
        let own = |line: usize| (line / Self::LINES == slot).then_some((line % Self::LINES) as u8);
        let inhibit =
            sends_to.into_iter().filter_map(own).fold(0xFF, |bits, line| bits & !(1 << line));
        Self { slot: slot as u32, inhibit, listen: listens_to.and_then(own) }
    }

    pub fn registers(self) -> impl Iterator<Item = (Register, u8)> {
        [(Register::MuxInhibit, self.inhibit)]
            .into_iter()
            .chain(self.listen.map(|line| (Register::MuxListen, line)))
    }
    /// The statement for whom to send to, and the one for whom to listen to.
    pub fn outs(self) -> (String, Option<String>) {
        let out = |port, value| format!("OUT {},{value}", (self.slot + 1) * 16 + port);
        (out(INHIBIT_PORT, self.inhibit), self.listen.map(|line| out(LISTEN_PORT, line)))
    }
}

impl fmt::Display for Multiplexer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.outs() {
            (send, Some(listen)) => write!(f, "{send}:{listen}"),
            (send, None) => f.write_str(&send),
        }
    }
}
