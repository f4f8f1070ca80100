//! The small agent in the tape buffer, which works at the typed line's rate and never stays.

use std::ops::Range;
use std::time::Duration;

use super::{Pointers, Spec};
use crate::agent::{
    Address, Blocks, CRC, Context, Frame, Framing, Note, Result, Space, Stranded, end_block,
    overlaps, span,
};
use crate::wire::{Stage, Wire};

/// The most time that a block takes on the wire.
const LONGEST_BLOCK: Duration = Duration::from_millis(1500);

/// Where the KERNAL's two rings lie if OPEN takes them from all of a C64's memory, and their pointers.
const RINGS: Range<usize> = 0x9E00..0xA000;
const RING_PAGES: [(u16, u8); 2] = [(0xF8, 0x04), (0xFA, 0x05)];

#[derive(Clone, Copy)]
pub enum Operation {
    Write,
    Read,
    Leave,
    Enter,
}

/// A frame's range as both agents' headers have it: index, pages and base address.
pub fn range<Operation>(frame: &Frame<'_, Operation>) -> [u8; 4] {
    // An agent counts its index up to zero, so the first page is the short one.
    let index = (frame.length as u8).wrapping_neg();
    let [low, high] = frame.at.offset.wrapping_sub(index.into()).to_le_bytes();
    [index, frame.length.div_ceil(256) as u8, low, high]
}

pub struct Frames(Wire);

impl Framing for Frames {
    type Operation = Operation;
    const WRITE: Operation = Operation::Write;
    const READ: Operation = Operation::Read;

    fn longest_block(&self) -> usize {
        (LONGEST_BLOCK.div_duration_f64(self.0.frames(1)) as usize).clamp(256, 4096)
    }

    async fn send(&mut self, frame: Frame<'_, Operation>) -> Result<()> {
        let header = [&[frame.operation as u8], &range(&frame)[..]].concat();
        // $FF is one short pulse, after which a receiver that had lost its place finds it again.
        self.0.send(&[&[0xFF, 0x55], &header[..], &CRC.of(&header), frame.data].concat());
        Ok(())
    }

    async fn resync(&mut self, length: usize) -> Result<()> {
        end_block(&self.0, length).await
    }
}

pub struct Small {
    cx: Context,
    spec: &'static Spec,
    pub blocks: Blocks<Frames>,
    has_rings_in_the_way: bool,
}

impl Small {
    pub fn new(cx: &Context, spec: &'static Spec) -> Self {
        cx.set_stranded(Some(Stranded::Waiting));
        let blocks = Blocks::new(&cx.wire, Frames(cx.wire.clone()));
        Self { cx: cx.clone(), spec, blocks, has_rings_in_the_way: spec.open_takes_memory }
    }

    pub async fn write(&mut self, at: Address, bytes: &[u8], stage: Option<Stage>) -> Result<()> {
        if at.space == Space::Colour {
            return self.write_nibbles(at, bytes, stage).await;
        }
        if self.has_rings_in_the_way && overlaps(&span(at.offset, bytes.len()), &RINGS) {
            // The screen is the only memory that nothing else needs.
            self.cx.note(Note::ScreenBorrowed);
            self.has_rings_in_the_way = false;
            for (pointer, page) in RING_PAGES {
                self.blocks.poke(pointer, &[page]).await?;
            }
        }
        self.blocks.write(at, bytes, stage).await
    }

    /// The missing bits would spoil the CRC, so each block is read back instead.
    async fn write_nibbles(
        &mut self,
        at: Address,
        bytes: &[u8],
        stage: Option<Stage>,
    ) -> Result<()> {
        self.blocks
            .in_blocks(at, bytes.len(), stage, async |blocks, at, range| {
                let block = &bytes[range];
                blocks.try_write(at, block).await?;
                let read = blocks.try_read(at, block.len()).await?;
                Ok(read.is_some_and(|read| read.iter().zip(block).all(|(a, b)| (a ^ b) & 15 == 0)))
            })
            .await
    }

    /// Writes BASIC's program, of which the bytes from its first link up to `done` are there.
    pub async fn write_basic(&mut self, at: u16, image: &[u8], done: usize) -> Result<()> {
        let (link, start) = (image.get(..2).unwrap_or(image), Address::from(at));
        let done = done.max(link.len());
        // The first link goes in last. Until then the program is empty, and never half there.
        self.write(start, &[0, 0], None).await?;
        self.end_program(at + 2).await?;
        self.write(start.plus(done), &image[done..], Some(Stage::Sending)).await?;
        self.end_program(start.plus(image.len()).offset).await?;
        self.write(start, link, None).await
    }

    /// Says that the program ends at `end`, and that there are no variables or arrays after it.
    async fn end_program(&mut self, end: u16) -> Result<()> {
        self.blocks.poke(Pointers::AT + 2, &end.to_le_bytes().repeat(3)).await
    }

    /// Asks it to jump to `address` with the port still open. There is no reply.
    pub async fn enter(&mut self, address: u16) -> Result<()> {
        self.blocks.send(Frame::over(Operation::Enter, address, 256)).await
    }

    /// Closes the port and calls `address`, or else returns from the typed line's SYS.
    pub async fn leave(&mut self, address: Option<u16>) -> Result<()> {
        // Any byte $60 in the agent is an RTS.
        let (code, at) = self.spec.small;
        let rts = at + code.iter().position(|&byte| byte == 0x60).unwrap_or(0) as u16;
        if !self.blocks.leave(Frame::over(Operation::Leave, address.unwrap_or(rts), 256)).await? {
            self.cx.note(Note::Unconfirmed);
        }
        self.cx.set_stranded(None);
        Ok(())
    }
}
