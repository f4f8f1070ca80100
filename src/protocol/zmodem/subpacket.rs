//! The data that follows a header, and the escapes that it shares with binary headers.

use super::header::{Form, Header, flags};
use super::{XOFF, XON, ZDLE, ZPAD};
use crate::wire::Check;

const DLE: u8 = 0x10;

/// What ends a subpacket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum End {
    /// ZCRCE: a header follows.
    Last = b'h',
    /// ZCRCG: another subpacket follows.
    More = b'i',
    /// ZCRCQ: another follows, and this one is to be acknowledged.
    MoreWithAck = b'j',
    /// ZCRCW: the sender waits for an answer, and then a header follows.
    Wait = b'k',
}

impl End {
    pub fn of(byte: u8) -> Option<Self> {
        let all = [Self::Last, Self::More, Self::MoreWithAck, Self::Wait];
        all.into_iter().find(|&end| end as u8 == byte)
    }
}

pub struct Subpacket {
    pub data: Vec<u8>,
    pub end: End,
    pub check: Check,
}

/// Writes binary headers and subpackets as one receiver needs them.
#[derive(Clone, Copy)]
pub struct Encoder {
    pub form: Form,
    escapes_controls: bool,
}

impl Encoder {
    /// `abilities` is the value of the receiver's ZRINIT.
    pub const fn new(abilities: u32) -> Self {
        let form = if abilities & flags::CANFC32 == 0 { Form::Binary16 } else { Form::Binary32 };
        Self { form, escapes_controls: abilities & flags::ESCCTL != 0 }
    }

    pub fn header(self, kind: u8, value: u32) -> Vec<u8> {
        let mut out = vec![ZPAD, ZDLE, self.form as u8];
        self.escape(&Header::new(kind, value).body(self.form), &mut out);
        out
    }

    pub fn subpacket(self, data: &[u8], end: End) -> Vec<u8> {
        let mut out = Vec::new();
        self.escape(data, &mut out);
        out.extend([ZDLE, end as u8]);
        self.escape(&self.form.checksum().of(&[data, &[end as u8]].concat()), &mut out);
        // Noise may have looked like an XOFF to the receiver, which has to answer now.
        out.extend((end == End::Wait).then_some(XON));
        out
    }

    fn escape(self, bytes: &[u8], out: &mut Vec<u8>) {
        for &byte in bytes {
            // DLE, and CR after @, call up the command line of some networks.
            let is_escaped = match byte & 0x7F {
                _ if byte == ZDLE => true,
                DLE | XON | XOFF => true,
                b'\r' if out.last().is_none_or(|last| last & 0x7F == b'@') => true,
                other => other < b' ' && self.escapes_controls,
            };
            if is_escaped { out.extend([ZDLE, byte ^ 0x40]) } else { out.push(byte) }
        }
    }
}
