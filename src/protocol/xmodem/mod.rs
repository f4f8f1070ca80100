//! XMODEM with a checksum or a CRC, XMODEM-1K, and YMODEM.

mod receive;
mod send;

use std::time::Duration;

pub use receive::{receive, receive_batch};
pub use send::{send, send_batch};

use crate::wire::Checksum;

const SOH: u8 = 0x01;
const STX: u8 = 0x02;
const EOT: u8 = 0x04;
const ACK: u8 = 0x06;
const NAK: u8 = 0x15;
const CAN: u8 = 0x18;
const PAD: u8 = 0x1A;
const WANT_CRC: u8 = b'C';
/// CP/M's receivers send this after the C, to say that they can take blocks of 1024 bytes.
const CAN_TAKE_1K: u8 = b'K';

/// Tells the other end of a failure.
const ABORT: &[u8] = &[CAN; 5];

const SUM: Checksum = Checksum::Sum8;
const CRC: Checksum = Checksum::Crc16Xmodem;

const TRIES: usize = 10;
/// Long enough for the other end to write a block to a floppy disk.
const ANSWER: Duration = Duration::from_secs(10);
/// For the next step of a batch. It outlasts an answer that is lost and a second one that is late.
const NEXT_STEP: Duration = Duration::from_secs(30);
/// A pause that is no longer one between two bytes of a block.
const PAUSE: Duration = Duration::from_millis(300);

/// `data` without its padding, if that can be told from the data: that is, if it is text.
pub fn unpadded(data: &[u8]) -> Option<&[u8]> {
    let text = &data[..data.iter().rposition(|&byte| byte != PAD).map_or(0, |last| last + 1)];
    let is_text = text.iter().all(|byte| matches!(byte, b' '..|b'\t'| b'\n' | b'\r' | 0x0C | 0x1B));
    (text.len() == data.len() || (is_text && data.len() - text.len() <= 1024)).then_some(text)
}
