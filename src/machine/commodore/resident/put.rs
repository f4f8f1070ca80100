//! Filling memory with few bytes on the line: packed, or as changes to what is there.

use std::ops::Range;

use async_trait::async_trait;

use super::agent::{Resident, timeout};
use super::frames::{Cause, Frames};
use super::request::Operation;
use crate::agent::{Address, Error, Frame, Lines, Packer, Patch, Result, overlaps, span};
use crate::basic::Program;
use crate::machine::commodore::{Pointers, basic};
use crate::wire::Stage;

/// The bits that take as long on the line as a 6502 takes to begin a copy.
const COPY_COST: usize = 5;
/// The bytes that packing a block must save, to pay for the request that unpacks it.
const WORTH: usize = 100;

impl Resident {
    pub async fn write_program(&mut self, at: u16, program: &Program) -> Result<Vec<u8>> {
        let (image, Pointers { program: start, variables, top, .. }) =
            (program.image(), self.pointers());
        let is_called = self.blocks.framing.state.cause == Cause::Loading;
        let is_basics = match is_called {
            true => overlaps(&span(at, image.len()), &(start.into()..variables.into())),
            false => program.is_basic(),
        };
        if is_basics {
            self.begin().await?;
        } else if !is_called {
            self.stop_program().await?;
        }
        // Outside a program, BASIC clears its variables after a load, so their memory is free.
        let is_cleared = is_basics && at == start && !self.is_called_by_program;
        let limit = if is_cleared { top.min(self.image.top).into() } else { 0 };
        let lines = basic::lines(image).filter(|_| program.is_basic());
        self.put(at, image, lines.as_ref(), limit, image.len()).await
    }

    /// Makes the memory at `address` hold `image`, or `lines` linked for that place, and gives what
    /// it then holds. Packed bytes may wait in the memory up to `limit`. The progress is of `total`.
    pub async fn put(
        &mut self,
        address: u16,
        image: &[u8],
        lines: Option<&Lines<'_>>,
        limit: usize,
        total: usize,
    ) -> Result<Vec<u8>> {
        let sent = lines.map_or_else(|| image.to_vec(), Lines::unlinked);
        let whole = lines.map_or_else(|| image.to_vec(), |lines| lines.linked(address));
        let packer = Packer::new(&sent, None, COPY_COST);
        let (mut done, mut is_linked) = (0, lines.is_none());
        while done < sent.len() {
            let (at, left) = (address.wrapping_add(done as u16), sent.len() - done);
            // The packed bytes wait above the block, so with little room the blocks get ever shorter.
            let room = limit.saturating_sub(at.into()).max(left);
            let (mut size, mut packed) = (left, packer.block(done..done + left));
            while size + packed.len() > room && size > WORTH {
                size = size * room / (size + packed.len());
                packed = packer.block(done..done + size);
            }
            if packed.len() + WORTH > size {
                size = if size > 4 * WORTH { size } else { left };
                self.send(
                    Operation::Write,
                    at.into(),
                    &sent[done..done + size],
                    done..done + size,
                    total,
                )
                .await?;
            } else {
                let from = at + size as u16;
                self.send(Operation::Stage, from.into(), &packed, done..done + size, total).await?;
                // Later blocks copy from this one, so only a lone block can have its links mended.
                let mends = !is_linked && size == sent.len();
                let memory = if mends { &whole } else { &sent[done..done + size] };
                // A serial number that the last ping has given would say that this is done already.
                if self.next_serial() == self.blocks.framing.state.done {
                    self.next_serial();
                }
                self.require(Operation::Unpack { from, mends }, at, memory).await?;
                is_linked |= mends;
            }
            done += size;
        }
        if !is_linked {
            self.require(Operation::Check { mends: true }, address, &whole).await?;
        }
        self.cx.wire.progress(Stage::Sending, done, Some(total));
        Ok(whole)
    }

    /// Sends `bytes` by `operation`, as the progress through `part` of `total`.
    async fn send(
        &mut self,
        operation: Operation,
        at: Address,
        bytes: &[u8],
        part: Range<usize>,
        total: usize,
    ) -> Result<()> {
        let wire = &self.cx.wire;
        self.blocks
            .in_blocks(at, bytes.len(), None, async |blocks, at, range| {
                let done = part.start + part.len() * range.start / bytes.len();
                wire.progress(Stage::Sending, done, Some(total));
                blocks.send(Frame::with(operation, at, &bytes[range.clone()])).await?;
                blocks.confirm(&bytes[range]).await
            })
            .await
    }

    /// Writes to memory that does not read back as it was written.
    pub async fn write_blind(&mut self, at: Address, bytes: &[u8]) -> Result<()> {
        self.send(Operation::Stage, at, bytes, 0..bytes.len(), bytes.len()).await
    }

    /// Fails unless the range holds `memory` after `operation`.
    async fn require(&mut self, operation: Operation, at: u16, memory: &[u8]) -> Result<()> {
        // Unpacking twice would spoil the block, so once it is known to be done, it is only checked.
        let next = |frames: &Frames| match operation {
            Operation::Unpack { mends, .. } if frames.state.done == frames.serial => {
                Operation::Check { mends }
            }
            _ => operation,
        };
        let holds = self.blocks.holds(at, memory, timeout(memory.len()), next).await?;
        holds.then_some(()).ok_or(Error::Differs(at))
    }
}

#[async_trait(?Send)]
impl Patch for Resident {
    /// The agent learns of it with the next request.
    async fn begin(&mut self) -> Result<()> {
        self.blocks.framing.flags.is_half_loaded = true;
        Ok(())
    }

    async fn move_bytes(&mut self, from: Range<u16>, to: u16) -> Result<bool> {
        let frame = Frame::over(Operation::Move { from: from.start }, to, from.len());
        self.once(frame).await.map(|()| true)
    }

    async fn holds(&mut self, at: u16, bytes: &[u8], mends: bool) -> Result<bool> {
        self.blocks.holds(at, bytes, timeout(bytes.len()), |_| Operation::Check { mends }).await
    }
}
