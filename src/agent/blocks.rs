//! The PC's half of the block protocol that every machine's agent speaks.

use std::ops::Range;
use std::time::Duration;

use super::{Address, Error, Result};
use crate::wire::{self, Check, Checksum, Stage, Tally, Wire};

/// How long an agent may take to begin its answer.
pub const ANSWER_TIMEOUT: Duration = Duration::from_millis(800);
pub const CRC: Checksum = Checksum::Crc16Ibm3740;

const TRIES: usize = 10;
const SMALLEST_BLOCK: usize = 32;

/// One thing for an agent to do to `length` bytes of memory.
#[derive(Clone, Copy)]
pub struct Frame<'a, Operation> {
    pub operation: Operation,
    pub at: Address,
    pub length: usize,
    /// What follows the header.
    pub data: &'a [u8],
}

impl<'a, Operation> Frame<'a, Operation> {
    /// A frame that is only a header.
    pub fn over(operation: Operation, at: impl Into<Address>, length: usize) -> Self {
        Self { operation, at: at.into(), length, data: &[] }
    }

    pub fn with(operation: Operation, at: Address, data: &'a [u8]) -> Self {
        Self { operation, at, length: data.len(), data }
    }
}

/// How frames reach one kind of agent.
pub trait Framing {
    /// What the agent can do, with whatever its header needs beside the range.
    type Operation: Copy;
    const WRITE: Self::Operation;
    const READ: Self::Operation;

    /// The most bytes of memory in one block.
    fn longest_block(&self) -> usize;

    /// Puts `frame` on the wire, after whatever makes the agent listen.
    async fn send(&mut self, frame: Frame<'_, Self::Operation>) -> Result<()>;

    /// Follows each frame that failed. The agent may be stuck in a write of `length` bytes.
    async fn resync(&mut self, length: usize) -> Result<()>;
}

/// Moves memory in checked blocks, and tries again when one fails. Whatever takes a `stage` reports
/// its progress as that.
pub struct Blocks<F> {
    wire: Wire,
    pub framing: F,
    /// Blocks grow while the line is clean, and shrink when it is not.
    size: usize,
    /// The length of the write that the agent may still be in.
    unconfirmed: usize,
    checks: Tally,
}

impl<F: Framing> Blocks<F> {
    pub fn new(wire: &Wire, framing: F) -> Self {
        let (wire, checks) = (wire.clone(), Tally::default());
        Self { wire, framing, size: usize::MAX, unconfirmed: 0, checks }
    }

    /// How sure the blocks so far are.
    pub fn check(&self) -> Check {
        self.checks.total()
    }

    pub async fn read(&mut self, at: u16, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length);
        self.read_into(at.into(), length, &mut bytes, None).await.map(|()| bytes)
    }

    pub async fn read_into(
        &mut self,
        at: Address,
        length: usize,
        into: &mut Vec<u8>,
        stage: Option<Stage>,
    ) -> Result<()> {
        self.in_blocks(at, length, stage, async |blocks, at, range| {
            Ok(blocks.try_read(at, range.len()).await?.map(|block| into.extend(block)).is_some())
        })
        .await
    }

    pub async fn poke(&mut self, at: u16, bytes: &[u8]) -> Result<()> {
        self.write(at.into(), bytes, None).await
    }

    pub async fn write(&mut self, at: Address, bytes: &[u8], stage: Option<Stage>) -> Result<()> {
        self.in_blocks(at, bytes.len(), stage, async |blocks, at, range| {
            blocks.try_write(at, &bytes[range]).await
        })
        .await
    }

    /// Does `attempt` for each block of the range until it says that the block went through. It is
    /// given the block's address, and its place within the range.
    pub async fn in_blocks(
        &mut self,
        start: Address,
        length: usize,
        stage: Option<Stage>,
        mut attempt: impl AsyncFnMut(&mut Self, Address, Range<usize>) -> Result<bool>,
    ) -> Result<()> {
        let longest = self.framing.longest_block();
        let (mut done, mut failures, mut successes) = (0, 0, 0);
        loop {
            if let Some(stage) = stage {
                self.wire.progress(stage, done, Some(length));
            }
            if done == length {
                return Ok(());
            }
            self.size = self.size.min(longest);
            let (at, size) = (start.plus(done), self.size.min(length - done));
            if attempt(self, at, done..done + size).await? {
                self.unconfirmed = 0;
                done += size;
                failures = 0;
                successes += 1;
                self.size *= if successes % 4 == 0 { 2 } else { 1 };
            } else if failures + 1 == TRIES {
                return Err(Error::BlockFailed { at: at.offset, tries: TRIES });
            } else {
                failures += 1;
                successes = 0;
                self.size = (self.size / 2).max(SMALLEST_BLOCK);
                self.framing.resync(self.unconfirmed).await?;
            }
        }
    }

    pub async fn try_read(&mut self, at: Address, length: usize) -> Result<Option<Vec<u8>>> {
        self.send(Frame::over(F::READ, at, length)).await?;
        let mut reply = self.wire.reply(length + 2, ANSWER_TIMEOUT).await?;
        let is_good = reply.split_at_checked(length).is_some_and(|(it, crc)| self.verify(it, crc));
        reply.truncate(length);
        Ok(is_good.then_some(reply))
    }

    pub async fn try_write(&mut self, at: Address, data: &[u8]) -> Result<bool> {
        self.send(Frame::with(F::WRITE, at, data)).await?;
        self.confirm(data).await
    }

    pub async fn send(&mut self, frame: Frame<'_, F::Operation>) -> Result<()> {
        if !frame.data.is_empty() {
            self.unconfirmed = frame.length;
        }
        self.wire.discard_input();
        self.framing.send(frame).await
    }

    /// Whether the agent answers with the CRC of what its `memory` should hold.
    pub async fn confirm(&mut self, memory: &[u8]) -> Result<bool> {
        let crc = self.wire.reply(2, ANSWER_TIMEOUT).await?;
        Ok(self.verify(memory, &crc))
    }

    /// Whether `crc`, which the agent sent, is that of `memory`. Only one that is counts as a check.
    pub fn verify(&mut self, memory: &[u8], crc: &[u8]) -> bool {
        CRC.verify(memory, crc).map(|check| self.checks.add(check)).is_some()
    }

    /// Whether the agent answers the operations that `next` gives with the CRC of `memory`. Noise is
    /// told from a real difference by asking again.
    pub async fn holds(
        &mut self,
        at: u16,
        memory: &[u8],
        timeout: Duration,
        mut next: impl FnMut(&F) -> F::Operation,
    ) -> Result<bool> {
        let mut last = Vec::new();
        for _ in 0..TRIES {
            self.send(Frame::over(next(&self.framing), at, memory.len())).await?;
            let crc = self.wire.reply(2, timeout).await?;
            if self.verify(memory, &crc) {
                return Ok(true);
            } else if crc.len() == 2 && crc == last {
                return Ok(false);
            }
            last = crc;
            self.framing.resync(0).await?;
        }
        Err(Error::FellSilent)
    }

    /// Sends the `frame` that ends the agent's work, and says whether it was answered.
    pub async fn leave(&mut self, frame: Frame<'_, F::Operation>) -> Result<bool> {
        for _ in 0..3 {
            self.send(frame).await?;
            // Whatever it says, it got the frame. A Plus/4 in VICE hangs up right afterwards.
            match self.wire.reply(2, ANSWER_TIMEOUT).await {
                Ok(reply) if reply.is_empty() => end_block(&self.wire, 0).await?,
                Ok(_) | Err(wire::Error::HungUp) => return Ok(true),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(false)
    }
}

/// Brings back an agent that waits for the rest of a block of `length` bytes, or for nothing.
pub async fn end_block(wire: &Wire, length: usize) -> Result<()> {
    let pause = Duration::from_millis(150);
    wire.quiet(pause).await?;
    // Zeros end a block that lost bytes, however many, and mean nothing between blocks.
    wire.send(&vec![0; length + 16]);
    wire.drain().await?;
    wire.quiet(pause + Duration::from_micros(80) * length as u32).await?;
    Ok(())
}
