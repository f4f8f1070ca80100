//! What a sender and a receiver share: the line, the terms, and the number of the packet that is due.

use std::time::Duration;

use super::packet::{self, MARK, Number, Packet, kind};
use super::terms::{InitParams, Terms};
use crate::protocol::{Error, Event, Expected, Result};
use crate::wire::{Check, Reporter, Wire};

/// How often the first packet is offered or asked for.
pub const ASK_EVERY: Duration = Duration::from_secs(5);
/// A pause that is no longer one between two characters of a packet.
const PAUSE: Duration = Duration::from_secs(2);
/// More than any header can announce.
const MOST_BODY: usize = 10_000;
/// The text of the error packet, unless there is a better reason.
const CANCELLED: &str = "Cancelled";

pub enum Heard {
    Packet(Packet, Check),
    Damaged,
    Nothing,
}

pub struct Session<'a> {
    pub wire: &'a Wire,
    pub reporter: &'a Reporter<Event>,
    pub terms: Terms,
    pub number: Number,
    /// The line has 7 data bits, or the other end uses the eighth for parity.
    pub is_seven_bit: bool,
    is_agreed: bool,
    /// Whether the other end is in the transfer, and so is to be told of a failure.
    is_listening: bool,
    /// The first bytes that were no part of a packet.
    stray: Vec<u8>,
}

impl<'a> Session<'a> {
    pub fn begin(wire: &'a Wire, reporter: &'a Reporter<Event>) -> Self {
        wire.set_binary(true);
        let mut session = Self {
            wire,
            reporter,
            terms: Terms::agree(InitParams::parse(&[]), InitParams::parse(&[])),
            number: Number::default(),
            is_seven_bit: wire.view().line.format.data_bits < 8,
            is_agreed: false,
            is_listening: true,
            stray: Vec::new(),
        };
        session.on_abort(CANCELLED);
        session
    }

    pub fn params(&self) -> InitParams {
        InitParams::ours(self.wire.frames(1) + self.wire.char_delay(), self.is_seven_bit)
    }

    pub fn agree(&mut self, ours: InitParams, theirs: InitParams) {
        (self.terms, self.is_agreed) = (Terms::agree(ours, theirs), true);
        self.advance();
    }

    pub fn advance(&mut self) {
        self.number = self.number.next();
        self.on_abort(CANCELLED);
    }

    /// Whether a byte above 127 can cross.
    pub fn carries_eight_bits(&self) -> bool {
        !self.is_seven_bit || self.terms.outgoing.eighth_bit.is_some()
    }

    /// The packet that is due, as it goes on the wire.
    pub fn frame(&self, kind: u8, data: &[u8]) -> Vec<u8> {
        let packet = Packet { number: self.number, kind, data: data.to_vec() };
        self.terms.frame(&packet, self.terms.checksum)
    }

    /// Sends `frame`, and waits until it has left.
    pub async fn put(&self, frame: &[u8]) -> Result<()> {
        self.wire.send(frame);
        self.wire.wait(None, || self.wire.view().queued == 0).await?;
        Ok(())
    }

    /// Passes `result` on, and sees to it that the other end is told the reason for a failure.
    pub fn conclude<T>(&mut self, result: Result<T>) -> Result<T> {
        if let Err(error) = &result
            && self.is_listening
            && !self.wire.is_cancelled()
        {
            self.on_abort(&error.to_string());
        }
        result
    }

    /// The other end is not in the transfer, so whatever is sent would be typed at its prompt.
    pub fn part(&mut self) {
        self.is_listening = false;
        self.wire.on_abort(&[]);
    }

    fn on_abort(&mut self, reason: &str) {
        self.is_listening = true;
        let reason = deunicode::deunicode(reason);
        let (text, _) = self.terms.outgoing.encode(reason.as_bytes(), self.terms.room.min(78));
        self.wire.on_abort(&self.frame(kind::ERROR, &text));
    }

    pub fn timed_out(&self, expected: Expected) -> Error {
        Error::Timeout(expected, self.wire.timed_out(self.wire.view().timeout, &self.stray))
    }

    /// The next packet, if it begins before the time `end`. An error packet is a failure.
    pub async fn listen(&mut self, end: Duration) -> Result<Heard> {
        // The first exchange is plain ASCII, so an eighth bit there can only be parity.
        let has_parity = self.is_seven_bit || self.terms.incoming.eighth_bit.is_some();
        let mask = if has_parity || !self.is_agreed { 0x7F } else { 0xFF };
        loop {
            let Some(left) = end.checked_sub(self.wire.now()) else {
                return Ok(Heard::Nothing);
            };
            match self.wire.byte(left).await? {
                None => return Ok(Heard::Nothing),
                Some(byte) if byte & mask == MARK => {}
                Some(byte) => {
                    if self.stray.len() < 64 {
                        self.stray.push(byte);
                    }
                    continue;
                }
            }
            let (mut body, mut high_bits) = (Vec::new(), 0);
            let is_cut_by_mark = loop {
                let Some(byte) = self.wire.byte(PAUSE + self.wire.frames(2)).await? else {
                    return Ok(Heard::Damaged);
                };
                match byte & mask {
                    MARK => break true,
                    b'\r' => return Ok(Heard::Damaged),
                    _ if body.len() > MOST_BODY => return Ok(Heard::Damaged),
                    character => body.push(character),
                }
                high_bits += usize::from(byte > mask);
                if packet::is_whole(&body) {
                    break false;
                }
            };
            if is_cut_by_mark {
                self.wire.unread(&[MARK]);
                continue;
            }
            let Some((packet, check)) = Packet::parse(&body, self.terms.checksum) else {
                return self.pass_rest(mask).await.map(|()| Heard::Damaged);
            };
            if packet.kind == kind::ERROR {
                self.part();
                return Err(self.complaint(packet.data));
            }
            // One such bit may be noise.
            self.is_seven_bit |= high_bits > 1;
            return Ok(Heard::Packet(packet, check));
        }
    }

    /// Lets a packet whose length was damaged end, since its sender does not listen until then.
    async fn pass_rest(&self, mask: u8) -> Result<()> {
        for _ in 0..MOST_BODY {
            let byte = self.wire.byte(PAUSE / 8 + self.wire.frames(2)).await?;
            if byte.is_none_or(|byte| byte & mask == b'\r') {
                break;
            }
        }
        Ok(())
    }

    fn complaint(&self, data: Vec<u8>) -> Error {
        let text = self.terms.incoming.decode(&data).unwrap_or(data);
        let legible = |&byte: &u8| if byte.is_ascii_graphic() { char::from(byte) } else { ' ' };
        Error::PeerStopped(text.iter().take(200).map(legible).collect::<String>().trim().into())
    }
}
