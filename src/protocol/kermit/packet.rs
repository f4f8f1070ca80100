//! A packet on the wire: a mark, its length, number and kind, the data, and a block check.

use super::{from_char, from_chars, to_char, to_chars};
use crate::wire::{Check, Checksum};

pub const MARK: u8 = 0x01;
/// The most that one character can give as a length.
pub const LONGEST_SHORT: usize = 94;

/// The letters that say what a packet is.
pub mod kind {
    pub const INIT: u8 = b'S';
    pub const FILE: u8 = b'F';
    pub const ATTRIBUTES: u8 = b'A';
    pub const DATA: u8 = b'D';
    pub const END_OF_FILE: u8 = b'Z';
    pub const END_OF_BATCH: u8 = b'B';
    pub const ACK: u8 = b'Y';
    pub const NAK: u8 = b'N';
    pub const ERROR: u8 = b'E';
}

/// The block checks, each with the digit that asks for it.
pub const CHECKS: [(u8, Checksum); 3] =
    [(b'1', Checksum::KermitSum6), (b'2', Checksum::KermitSum12), (b'3', Checksum::KermitCrc16)];

/// A packet's number, which goes round at 64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Number(usize);

impl Number {
    pub const fn next(self) -> Self {
        Self((self.0 + 1) % 64)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    pub number: Number,
    pub kind: u8,
    pub data: Vec<u8>,
}

impl Packet {
    /// From the mark to the block check. It has the long form only if the short one cannot hold it.
    pub fn to_bytes(&self, checksum: Checksum) -> Vec<u8> {
        let rest = self.data.len() + width(checksum);
        let is_long = rest + 2 > LONGEST_SHORT;
        let length = to_char(if is_long { 0 } else { rest + 2 });
        let mut body = vec![length, to_char(self.number.0), self.kind];
        if is_long {
            body.extend(to_chars(rest));
            body.extend(Checksum::KermitSum6.of(&body));
        }
        body.extend(&self.data);
        [&[MARK], &body[..], &checksum.of(&body)].concat()
    }

    /// The packet in `body`, which is what followed the mark, if it passes its block check.
    pub fn parse(body: &[u8], agreed: Checksum) -> Option<(Self, Check)> {
        let (header, _) = extent(body)?;
        let &[_, number, kind, ..] = body else { return None };
        let verify = |checksum: Checksum| {
            let (checked, theirs) = body.split_at(body.len().checked_sub(width(checksum))?);
            let (number, data) = (Number(from_char(number)?), checked.get(header..)?.to_vec());
            Some((Self { number, kind, data }, checksum.verify(checked, theirs)?))
        };
        // These may come from an end that has not heard what was agreed.
        match kind {
            kind::INIT => verify(Checksum::KermitSum6),
            kind::ERROR => verify(agreed).or_else(|| verify(Checksum::KermitSum6)),
            kind::NAK => verify(CHECKS.get(body.len().checked_sub(header + 1)?)?.1),
            _ => verify(agreed),
        }
    }
}

/// Whether `body`, which is what followed the mark, is as long as its header says.
pub fn is_whole(body: &[u8]) -> bool {
    extent(body).is_some_and(|(_, whole)| body.len() >= whole)
}

/// The length of the header and of the whole, once a sound header has come.
fn extent(body: &[u8]) -> Option<(usize, usize)> {
    match *body {
        [b' ', number, kind, high, low, check, ..] => {
            Checksum::KermitSum6.verify(&[b' ', number, kind, high, low], &[check])?;
            Some((6, 6 + from_chars(high, low)?))
        }
        [length @ b'#'..=0x7F, ..] => Some((3, 1 + from_char(length)?)),
        _ => None,
    }
}

/// How many characters a block check takes.
pub fn width(checksum: Checksum) -> usize {
    checksum.of(&[]).len()
}
