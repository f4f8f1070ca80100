//! The agent's requests, as bytes.

use super::image;
use crate::agent::{ANSWER_TIMEOUT, CRC, Error, Frame, Framing, Result, Space, end_block};
use crate::wire::Wire;

/// Even at 9600 baud, a read of this much ends before the agent would give the PC up for gone.
const LONGEST_BLOCK: usize = 4096;
const PINGS: usize = 5;

#[derive(Clone, Copy)]
pub enum Operation {
    Write,
    Read,
    /// Answered with the range's CRC.
    Check,
    Quit,
    /// Fills the range from the packed bytes that follow. It is in the overlay.
    Unpack,
    /// Fills the range from this address. It is in the overlay.
    Move(u16),
    /// The same as `Check` in half the time. It is in the overlay.
    Digest,
    /// Makes the CRC's table, which `Unpack` and `Digest` need. It is in the overlay.
    Tabulate,
}

/// What the agent says of itself.
#[derive(Clone, Copy)]
pub struct State {
    /// Changes each time that the machine has run in between.
    pub wakes: u8,
    pub ending: u16,
    pub stays: bool,
}

pub struct Frames {
    pub wire: Wire,
    pub wakes: u8,
}

fn encode(frame: Frame<'_, Operation>) -> Vec<u8> {
    let (routine, argument) = match frame.operation {
        Operation::Write => (image::WRITE, 0),
        Operation::Read => (image::READ, 0),
        Operation::Check => (image::CHECK, 0),
        Operation::Quit => (image::QUIT, 0),
        Operation::Unpack => (image::UNPACK, 0),
        Operation::Move(from) => (image::MOVE, from),
        Operation::Digest => (image::DIGEST, 0),
        Operation::Tabulate => (image::TABULATE, 0),
    };
    // The value for the paging port.
    let pages = if frame.at.space == Space::Video { 0x50 } else { 0x70 };
    let words = [routine, frame.at.offset, frame.at.plus(frame.length).offset, argument];
    let header = [words.map(u16::to_le_bytes).as_flattened(), &[pages]].concat();
    // $FF is one short pulse, after which a receiver that had lost its place finds it again.
    [&[0xFF, 0x16, 0xA7], &header[..], &CRC.of(&header), frame.data].concat()
}

/// Asks an agent that is awake for its state. Gives `None` unless one of this build answers.
pub async fn ping(wire: &Wire) -> Result<Option<State>> {
    wire.discard_input();
    wire.send(&encode(Frame::over(Operation::Read, image::STATE, 6)));
    let reply = wire.reply(8, ANSWER_TIMEOUT).await?;
    let Some((state @ &[a, b, wakes, low, high, stays], crc)) = reply.split_first_chunk() else {
        return Ok(None);
    };
    let is_ours = CRC.verify(state, crc).is_some() && [a, b] == image::build().to_le_bytes();
    Ok(is_ours.then_some(State {
        wakes,
        ending: u16::from_le_bytes([low, high]),
        stays: stays != 0,
    }))
}

impl Framing for Frames {
    type Operation = Operation;
    const WRITE: Operation = Operation::Write;
    const READ: Operation = Operation::Read;

    fn longest_block(&self) -> usize {
        LONGEST_BLOCK
    }

    async fn send(&mut self, frame: Frame<'_, Operation>) -> Result<()> {
        self.wire.send(&encode(frame));
        Ok(())
    }

    /// Fails if the machine has run in between, since what the PC knows of it may no longer hold.
    async fn resync(&mut self, mut length: usize) -> Result<()> {
        for _ in 0..PINGS {
            end_block(&self.wire, std::mem::take(&mut length)).await?;
            if let Some(state) = ping(&self.wire).await? {
                return if state.wakes == self.wakes { Ok(()) } else { Err(Error::Interrupted) };
            }
        }
        Err(Error::FellSilent)
    }
}
