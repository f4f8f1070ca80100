//! A TVC's agent, while it holds the machine for the PC.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::time::Duration;

use async_trait::async_trait;

use super::boot::{Boot, MACHINE};
use super::frames::{Frames, Operation, State};
use super::map::{KEY, KEY_WAITS, LAST_HEADER, REGIONS, STOP_FLAG};
use super::{console, image};
use crate::agent::{
    ANSWER_TIMEOUT, Address, Agent, AgentStatus, Attachment, Blocks, Call, Capability, Context,
    Exit, Frame, Framing, Note, Packer, Patch, Reason, Result, Stranded, Unsupported, Watch,
    overlaps,
};
use crate::basic::{Program, cas};
use crate::machine::description::staying;
use crate::wire::{Check, Stage};

/// The agent unpacks bytes as they arrive, and its card holds only one. So it copies this many at a
/// time, and wants a filler byte in between.
const PIECE: Option<NonZeroUsize> = NonZeroUsize::new(32);
/// The most that the agent takes to sum one byte.
const WORK: Duration = Duration::from_micros(120);
const ESCAPE: u8 = 0x1B;

pub struct TvcAgent {
    cx: Context,
    boot: Boot,
    blocks: Blocks<Frames>,
    state: State,
    is_new: bool,
    has_overlay: bool,
}

impl TvcAgent {
    /// For an agent that is awake at the wire's present rate. One that `is_new` has its overlay.
    pub fn new(cx: &Context, boot: Boot, state: State, is_new: bool) -> Self {
        cx.set_stranded(Some(Stranded::Held));
        cx.remember(MACHINE, |record| {
            let (build, fast) = (image::build(), cx.wire.view().line.baud);
            let known = record.attachment.take().filter(|_| !is_new);
            let attachment = known.unwrap_or(Attachment { build, fast, program: None });
            (record.has_answered, record.attachment) = (true, state.stays.then_some(attachment));
        });
        let frames = Frames { wire: cx.wire.clone(), wakes: state.wakes };
        let blocks = Blocks::new(&cx.wire, frames);
        Self { cx: cx.clone(), boot, blocks, state, is_new, has_overlay: false }
    }

    /// Sends the overlay, unless it is still there, and has it make its table.
    async fn load_overlay(&mut self) -> Result<()> {
        if self.has_overlay {
            return Ok(());
        }
        let (at, code) = (image::OVERLAY.start, image::overlay());
        if !self.is_new {
            self.blocks.send(Frame::over(Operation::Check, at, code.len())).await?;
            if !self.blocks.confirm(code).await? {
                self.blocks.poke(at, code).await?;
            }
        }
        let tabulate = async |blocks: &mut Blocks<Frames>, at, _| {
            blocks.send(Frame::over(Operation::Tabulate, at, 0)).await?;
            blocks.confirm(&[]).await
        };
        self.blocks.in_blocks(image::TABLE.into(), 1, None, tabulate).await?;
        self.has_overlay = true;
        Ok(())
    }

    async fn set_ending(&mut self, ending: u16, stays: bool) -> Result<()> {
        if (ending, stays) != (self.state.ending, self.state.stays) {
            self.blocks.poke(image::ENDING, &image::ending(ending, stays)).await?;
            (self.state.ending, self.state.stays) = (ending, stays);
        }
        Ok(())
    }

    /// Writes each block packed, or plain where that is no longer.
    async fn write_packed(&mut self, at: Address, bytes: &[u8], stage: Stage) -> Result<()> {
        self.load_overlay().await?;
        let packer = Packer::new(bytes, PIECE, 0);
        let attempt = async |blocks: &mut Blocks<Frames>, at, range: Range<usize>| {
            let (packed, plain) = (packer.block(range.clone()), &bytes[range]);
            if packed.len() >= plain.len() {
                return blocks.try_write(at, plain).await;
            }
            let frame = Frame::with(Operation::Unpack, at, &packed);
            blocks.send(Frame { length: plain.len(), ..frame }).await?;
            blocks.confirm(plain).await
        };
        self.blocks.in_blocks(at, bytes.len(), Some(stage), attempt).await
    }
}

#[async_trait(?Send)]
impl Agent for TvcAgent {
    fn status(&self) -> AgentStatus {
        let is_half_loaded = !self.is_new && self.state.ending != 0;
        AgentStatus { is_new: self.is_new, stays: self.state.stays, is_half_loaded }
    }

    fn check(&self) -> Check {
        self.blocks.check()
    }

    async fn read_into(
        &mut self,
        at: Address,
        length: usize,
        into: &mut Vec<u8>,
        stage: Option<Stage>,
    ) -> Result<()> {
        self.blocks.read_into(at, length, into, stage).await
    }

    async fn write(&mut self, at: Address, bytes: &[u8], stage: Option<Stage>) -> Result<()> {
        match stage {
            Some(stage) => self.write_packed(at, bytes, stage).await,
            None => self.blocks.write(at, bytes, None).await,
        }
    }

    async fn write_program(&mut self, at: u16, program: &Program) -> Result<Vec<u8>> {
        self.begin().await?;
        self.write_packed(at.into(), program.image(), Stage::Sending).await?;
        Ok(program.image().to_vec())
    }

    async fn leave(mut self: Box<Self>, exit: Exit) -> Result<()> {
        match &exit {
            Exit::Loaded { program, run } => {
                // The end of the ROM's LOAD runs the program if this header says so, and a save
                // finds the length there.
                let stream = cas::stream(&vec![0; program.len()], *run);
                self.blocks.poke(LAST_HEADER, &stream[..cas::HEADER]).await?;
                self.set_ending(image::LOADED, self.state.stays).await?;
            }
            Exit::Stop => {
                // The key ends an INPUT or a GET, which do not look at the flag.
                for (at, value) in [(STOP_FLAG, 0xFF), (KEY, ESCAPE), (KEY_WAITS, 0xFF)] {
                    self.blocks.poke(at, &[value]).await?;
                }
            }
            // Every TVC program is BASIC, and the agent has no way to make an error appear.
            Exit::Resume | Exit::Call(_) | Exit::Error(_) | Exit::Answer(_) => {}
        }
        let Self { cx, boot, mut blocks, .. } = *self;
        if !blocks.leave(Frame::over(Operation::Quit, 0, 0)).await? {
            cx.note(Note::Unconfirmed);
        }
        cx.set_stranded(None);
        cx.wire.set_line(boot.line);
        match exit {
            _ if !boot.is_console => {}
            Exit::Loaded { run: true, .. } => console::note_running(&cx.wire),
            // The work is done, whether or not this is heard.
            _ => _ = console::expect_ok(&cx.wire).await,
        }
        Ok(())
    }

    fn occupies(&self, range: &Range<usize>) -> bool {
        staying(REGIONS).any(|area| overlaps(area, range))
    }

    async fn dismiss(&mut self, reason: Option<Reason>) -> Result<()> {
        if let Some(reason) = reason.filter(|_| self.state.stays) {
            self.cx.note(Note::DoesNotStay(reason));
        }
        self.set_ending(self.state.ending, false).await?;
        self.cx.forget_agent(MACHINE);
        Ok(())
    }

    async fn call(&mut self) -> Result<Option<Call>> {
        Ok(None)
    }

    fn require_patch(&mut self) -> Result<&mut dyn Patch, Unsupported> {
        Ok(self)
    }

    async fn require_watch(self: Box<Self>) -> Result<Box<dyn Watch>> {
        self.leave(Exit::Resume).await?;
        Err(Capability::Watch.lacking(Reason::Machine).into())
    }
}

#[async_trait(?Send)]
impl Patch for TvcAgent {
    async fn begin(&mut self) -> Result<()> {
        self.load_overlay().await?;
        self.set_ending(image::ABANDON, self.state.stays).await
    }

    async fn move_bytes(&mut self, from: Range<u16>, to: u16) -> Result<bool> {
        self.blocks.send(Frame::over(Operation::Move(from.start), to, from.len())).await?;
        let is_done = self.blocks.confirm(&[]).await?;
        if !is_done {
            self.blocks.framing.resync(0).await?;
        }
        Ok(is_done)
    }

    async fn holds(&mut self, at: u16, bytes: &[u8], _: bool) -> Result<bool> {
        let timeout = ANSWER_TIMEOUT + WORK * bytes.len() as u32;
        self.load_overlay().await?;
        self.blocks.holds(at, bytes, timeout, |_| Operation::Digest).await
    }
}
