//! The wire as both ends of a session read it.

use std::time::Duration;

use super::header::{Form, Header, Scanner, ZABORT, ZFERR};
use super::subpacket::{End, Subpacket};
use super::{CANCEL, SHORT_TIMEOUT, TIMEOUT, XOFF, XON, ZDLE, unescaped};
use crate::protocol::{Error, Event, Result};
use crate::wire::{Reporter, Wire};

/// So many CANs in a row end a session.
const CANS: usize = 5;
/// The specification has 1024, and `sz -8` and ZedZap send this much.
const LONGEST_SUBPACKET: usize = 8192;

pub struct Line<'a> {
    pub wire: &'a Wire,
    pub reporter: &'a Reporter<Event>,
    scanner: Scanner,
    /// Of the last header.
    form: Form,
    cans: usize,
    /// The first of what came, to be shown if none of it was ZMODEM.
    pub heard: Vec<u8>,
}

/// What a subpacket is made of.
enum Symbol {
    Byte(u8),
    End(End),
}

impl<'a> Line<'a> {
    pub fn new(wire: &'a Wire, reporter: &'a Reporter<Event>) -> Self {
        wire.set_binary(true);
        let (scanner, form, cans, heard) = Default::default();
        Self { wire, reporter, scanner, form, cans, heard }
    }

    /// Whether the other end is to be told of a failure from here on.
    pub fn set_in_session(&self, is_in_session: bool) {
        self.wire.on_abort(if is_in_session { CANCEL } else { &[] });
    }

    pub fn now(&self) -> Duration {
        self.wire.now()
    }

    /// The time until `deadline`, unless that has come.
    pub fn left(&self, deadline: Duration) -> Option<Duration> {
        deadline.checked_sub(self.now()).filter(|left| !left.is_zero())
    }

    pub fn send_hex(&self, kind: u8, value: u32) {
        self.wire.send(&Header::new(kind, value).to_hex());
    }

    /// The next byte that is no XON or XOFF. Those are always escaped, so a bare one is never data.
    pub async fn byte(&mut self, timeout: Duration) -> Result<Option<u8>> {
        let deadline = self.now() + timeout;
        while let Some(byte) = self.wire.byte(deadline.saturating_sub(self.now())).await? {
            if self.heard.len() < 16 {
                self.heard.push(byte);
            }
            if matches!(byte & 0x7F, XON | XOFF) {
                continue;
            }
            self.cans = if byte == ZDLE { self.cans + 1 } else { 0 };
            if self.cans >= CANS {
                return Err(self.cancelled());
            }
            return Ok(Some(byte));
        }
        Ok(None)
    }

    /// The next valid header. All else is skipped.
    pub async fn header(&mut self, timeout: Duration) -> Result<Option<Header>> {
        self.header_unless_paused(timeout, timeout).await
    }

    /// Like [`header`](Self::header), but also gives up at a `pause` after other bytes.
    pub async fn header_unless_paused(
        &mut self,
        timeout: Duration,
        pause: Duration,
    ) -> Result<Option<Header>> {
        let (deadline, mut longest) = (self.now() + timeout, timeout);
        while let Some(left) = deadline.checked_sub(self.now())
            && let Some(byte) = self.byte(left.min(longest)).await?
        {
            longest = pause;
            let Some((header, form)) = self.scanner.feed(byte) else { continue };
            self.form = form;
            return match header.kind {
                ZABORT => Err(self.cancelled()),
                ZFERR => Err(Error::PeerFileAccess),
                _ => Ok(Some(header)),
            };
        }
        Ok(None)
    }

    /// Like [`header`](Self::header), but `timeout` counts from when our own bytes have left.
    pub async fn answer(&mut self, timeout: Duration) -> Result<Option<Header>> {
        match self.interruption(0).await? {
            None => self.header(timeout + self.wire.frames(64)).await,
            header => Ok(header),
        }
    }

    /// A header that comes before all but `queued` of our own bytes have left.
    pub async fn interruption(&mut self, queued: usize) -> Result<Option<Header>> {
        loop {
            let header = self.header(Duration::ZERO).await?;
            if header.is_some() || self.wire.view().queued <= queued {
                return Ok(header);
            }
            let wire = self.wire;
            wire.wait(None, || wire.view().queued <= queued || wire.unread_len() > 0).await?;
        }
    }

    /// The first subpacket after a header, unless it is damaged or missing.
    pub async fn first_subpacket(&mut self) -> Result<Option<Subpacket>> {
        if self.form == Form::Hex && self.byte(TIMEOUT).await?.is_some_and(|b| b & 0x7F == b'\r') {
            self.byte(TIMEOUT).await?;
        }
        self.next_subpacket().await
    }

    /// The subpacket after another, unless it is damaged or missing.
    pub async fn next_subpacket(&mut self) -> Result<Option<Subpacket>> {
        let (mut data, mut timeout) = (Vec::new(), TIMEOUT);
        let end = loop {
            match self.symbol(std::mem::replace(&mut timeout, SHORT_TIMEOUT)).await? {
                Some(Symbol::Byte(byte)) if data.len() < LONGEST_SUBPACKET => data.push(byte),
                Some(Symbol::End(end)) => break end,
                _ => return Ok(None),
            }
        };
        let checksum = self.form.checksum();
        let mut theirs = checksum.of(&[]);
        for place in &mut theirs {
            let Some(Symbol::Byte(byte)) = self.symbol(timeout).await? else { return Ok(None) };
            *place = byte;
        }
        let check = checksum.verify(&[&data[..], &[end as u8]].concat(), &theirs);
        Ok(check.map(|check| Subpacket { data, end, check }))
    }

    async fn symbol(&mut self, timeout: Duration) -> Result<Option<Symbol>> {
        Ok(match self.byte(timeout).await? {
            Some(ZDLE) => self.byte(timeout).await?.and_then(|byte| {
                End::of(byte).map(Symbol::End).or(unescaped(byte).map(Symbol::Byte))
            }),
            byte => byte.map(Symbol::Byte),
        })
    }

    fn cancelled(&self) -> Error {
        self.set_in_session(false);
        Error::PeerCancelled
    }
}
