//! ZMODEM, after Chuck Forsberg's specification of 1988.

mod header;
mod line;
mod receive;
mod send;
mod subpacket;
mod watch;

use std::time::Duration;

pub use receive::receive;
pub use send::send;
pub use watch::{Call, Watch};

use super::{Error, Result};
use crate::wire::Checksum;

/// Ends a session. The backspaces take the CANs back from a command line that got them.
pub const CANCEL: &[u8] = b"\x18\x18\x18\x18\x18\x18\x18\x18\x08\x08\x08\x08\x08\x08\x08\x08";

const ZPAD: u8 = b'*';
/// The escape byte, which is also CAN.
const ZDLE: u8 = 0x18;
const XON: u8 = 0x11;
const XOFF: u8 = 0x13;

const CRC_16: Checksum = Checksum::Crc16Xmodem;
const CRC_32: Checksum = Checksum::Crc32;

/// How many timeouts in a row end a transfer.
const MAX_TIMEOUTS: usize = 10;
/// How many errors at one place in a file end a transfer.
const MAX_ERRORS: usize = 25;
/// Long enough for the other end to write a block to a floppy disk.
const TIMEOUT: Duration = Duration::from_secs(10);
/// For an answer that needs no disk.
const SHORT_TIMEOUT: Duration = Duration::from_secs(3);

/// The byte that a ZDLE and `byte` stand for, if they are an escape.
const fn unescaped(byte: u8) -> Option<u8> {
    match byte {
        b'l' => Some(0x7F),
        b'm' => Some(0xFF),
        _ if byte & 0x60 == 0x40 => Some(byte ^ 0x40),
        _ => None,
    }
}

/// A length or an offset as a header carries it.
fn position(count: usize) -> Result<u32> {
    count.try_into().map_err(|_| Error::FileTooLarge)
}

/// The failures since a file last moved forward.
#[derive(Default)]
struct Retries {
    timeouts: usize,
    errors: usize,
}

impl Retries {
    fn timeout(&mut self) -> Result<()> {
        self.timeouts += 1;
        self.check()
    }

    fn error(&mut self) -> Result<()> {
        self.errors += 1;
        self.check()
    }

    const fn count(&self) -> usize {
        self.timeouts + self.errors
    }

    const fn check(&self) -> Result<()> {
        match self.timeouts < MAX_TIMEOUTS && self.errors < MAX_ERRORS {
            true => Ok(()),
            false => Err(Error::NoProgress { tries: self.count() }),
        }
    }
}
