//! A Commodore's running agent, of either kind.

use std::ops::Range;

use async_trait::async_trait;

use super::basic::{self, error_number};
use super::small::Small;
use super::watch::Watcher;
use super::{Boot, Pointers, Resident, chat};
use crate::agent::{
    ANSWER_TIMEOUT, Address, Agent, AgentStatus, Call, Capability, Context, Exit, Lines, Patch,
    Reason, Result, Space, Unsupported, Watch, overlaps, span,
};
use crate::basic::Program;
use crate::wire::{Check, Stage};

enum Kind {
    Small(Small),
    Resident(Box<Resident>),
}

pub struct CommodoreAgent {
    cx: Context,
    boot: Boot,
    kind: Kind,
    /// BASIC's pointers are still as the resident agent's ping gave them.
    knows_pointers: bool,
    /// The program that was written has lines that only the ROM can link.
    needs_relinking: bool,
    follows_chat: bool,
}

impl From<Resident> for CommodoreAgent {
    fn from(resident: Resident) -> Self {
        Self::new(&resident.cx.clone(), resident.boot, Kind::Resident(Box::new(resident)))
    }
}

impl CommodoreAgent {
    fn new(cx: &Context, boot: Boot, kind: Kind) -> Self {
        let last = cx.attachment(boot.machine()).and_then(|attachment| attachment.program);
        let follows_chat = last.is_some_and(|image| chat::is_chat(boot.spec, &image));
        Self {
            cx: cx.clone(),
            boot,
            kind,
            knows_pointers: true,
            needs_relinking: false,
            follows_chat,
        }
    }

    /// For a small agent that has just said hello.
    pub fn small(cx: &Context, boot: Boot) -> Self {
        Self::new(cx, boot, Kind::Small(Small::new(cx, boot.spec)))
    }

    /// Has the small agent jump to `address`, with the port still open. There is no reply.
    pub async fn enter(&mut self, address: u16) -> Result<()> {
        match &mut self.kind {
            Kind::Small(small) => small.enter(address).await,
            Kind::Resident(_) => Ok(()),
        }
    }

    /// Takes the resident agent out, which stops a running program. If its body can be written over,
    /// the small agent takes its place.
    pub async fn make_way(&mut self, reason: Option<Reason>) -> Result<()> {
        let Kind::Resident(resident) = &mut self.kind else { return Ok(()) };
        resident.dismiss(reason);
        resident.stop_program().await?;
        // Only the stub can be written over otherwise, and the way to the prompt does not lead through it.
        let Some(handover) = self.boot.spec.handover else { return Ok(()) };
        let ((code, at), scratch) = (self.boot.spec.small, self.boot.spec.addresses.scratch);
        resident.blocks.poke(at, code).await?;
        resident.blocks.poke(scratch, &handover(self.boot.control())).await?;
        resident.finish(scratch, None).await?;
        self.cx.wire.reply(2, ANSWER_TIMEOUT).await?;
        let mut small = Small::new(&self.cx, self.boot.spec);
        if resident.pointers().strings == resident.image.top {
            small.blocks.poke(Pointers::STRINGS, &resident.image.full_top.to_le_bytes()).await?;
        }
        self.kind = Kind::Small(small);
        Ok(())
    }

    /// Before an agent whose body is in the way hands over, it unpacks as much of `image` as fits
    /// below itself. Gives how much that was.
    async fn write_head(&mut self, at: u16, image: &[u8], is_basic: bool) -> Result<usize> {
        let (Kind::Resident(resident), Some(_)) = (&mut self.kind, self.boot.spec.handover) else {
            return Ok(0);
        };
        let top = resident.image.top;
        let mut head = image[..image.len().min(top.saturating_sub(at).into())].to_vec();
        if is_basic {
            // BASIC is to find no program until the small agent writes the first link.
            head.iter_mut().take(2).for_each(|byte| *byte = 0);
            resident.begin().await?;
        } else {
            resident.stop_program().await?;
        }
        resident.put(at, &head, None, 0, image.len()).await.map(|head| head.len())
    }

    async fn call_then_prompt(&mut self, address: u16) -> Result<()> {
        match &mut self.kind {
            Kind::Small(small) => small.leave(Some(address)).await,
            Kind::Resident(resident) => resident.finish(address, None).await,
        }
    }

    async fn end_load(&mut self, end: u16, run: bool) -> Result<()> {
        let addresses = &self.boot.spec.addresses;
        match &mut self.kind {
            Kind::Resident(resident) => {
                let ending = if run { resident.image.run } else { resident.image.clear };
                let mut entry = if self.needs_relinking { ending.relinking } else { ending.plain };
                if self.follows_chat {
                    resident.blocks.poke(addresses.scratch, &chat::tidy_then(entry)).await?;
                    entry = addresses.scratch;
                }
                resident.finish(entry, Some(end)).await
            }
            Kind::Small(small) => {
                if run {
                    small.blocks.poke(addresses.key_queue, b"RUN\r").await?;
                    small.blocks.poke(addresses.key_count, &[4]).await?;
                }
                small.leave(Some(addresses.after_load)).await
            }
        }
    }
}

#[async_trait(?Send)]
impl Agent for CommodoreAgent {
    fn status(&self) -> AgentStatus {
        match &self.kind {
            Kind::Small(_) => AgentStatus { is_new: true, stays: false, is_half_loaded: false },
            Kind::Resident(resident) => resident.status(),
        }
    }

    fn check(&self) -> Check {
        match &self.kind {
            Kind::Small(small) => small.blocks.check(),
            Kind::Resident(resident) => resident.blocks.check(),
        }
    }

    async fn read_into(
        &mut self,
        at: Address,
        length: usize,
        into: &mut Vec<u8>,
        stage: Option<Stage>,
    ) -> Result<()> {
        let is_pointers = (at, length, stage) == (Pointers::AT.into(), Pointers::LENGTH, None);
        match &mut self.kind {
            Kind::Small(small) => small.blocks.read_into(at, length, into, stage).await,
            Kind::Resident(resident) if is_pointers && self.knows_pointers => {
                into.extend(resident.blocks.framing.state.pointers);
                Ok(())
            }
            Kind::Resident(resident) => resident.blocks.read_into(at, length, into, stage).await,
        }
    }

    async fn write(&mut self, at: Address, bytes: &[u8], stage: Option<Stage>) -> Result<()> {
        let range = span(at.offset, bytes.len());
        self.knows_pointers &= !overlaps(&range, &span(Pointers::AT, Pointers::LENGTH));
        if self.occupies(&range) {
            self.make_way(Some(Reason::Overlap(range))).await?;
        }
        match &mut self.kind {
            Kind::Small(small) => small.write(at, bytes, stage).await,
            Kind::Resident(it) if at.space == Space::Colour => it.write_blind(at, bytes).await,
            Kind::Resident(resident) => resident.blocks.write(at, bytes, stage).await,
        }
    }

    async fn write_program(&mut self, at: u16, program: &Program) -> Result<Vec<u8>> {
        let lines = basic::lines(program.image()).filter(|_| program.is_basic());
        let (mut image, mut done) = (program.image().to_vec(), 0);
        self.needs_relinking = lines.is_none();
        if self.occupies(&span(at, image.len())) {
            // The small agent leaves through the ROM, which mends the links.
            image = lines.as_ref().map_or(image, Lines::unlinked);
            done = self.write_head(at, &image, program.is_basic()).await?;
            self.make_way(Some(Reason::Overlap(span(at, image.len())))).await?;
        }
        match &mut self.kind {
            Kind::Resident(resident) => return resident.write_program(at, program).await,
            Kind::Small(small) if program.is_basic() => small.write_basic(at, &image, done).await?,
            Kind::Small(small) => {
                small
                    .write(Address::from(at).plus(done), &image[done..], Some(Stage::Sending))
                    .await?;
            }
        }
        Ok(image)
    }

    async fn leave(mut self: Box<Self>, exit: Exit) -> Result<()> {
        match (exit, &mut self.kind) {
            (Exit::Loaded { program, run }, _) => self.end_load(program.end as u16, run).await,
            (Exit::Call(address), _) => self.call_then_prompt(address).await,
            (Exit::Error(error), _) => {
                let addresses = &self.boot.spec.addresses;
                let [low, high] = addresses.error.to_le_bytes();
                // LDX #error, JMP
                let code = [0xA2, error_number(error), 0x4C, low, high];
                self.write(addresses.scratch.into(), &code, None).await?;
                self.call_then_prompt(addresses.scratch).await
            }
            (Exit::Resume, Kind::Resident(resident)) => resident.release().await,
            (Exit::Stop, Kind::Resident(resident)) => resident.press_stop().await,
            (Exit::Answer(answer), Kind::Resident(resident)) => resident.answer(answer).await,
            // It comes only from the prompt.
            (Exit::Resume | Exit::Stop | Exit::Answer(_), Kind::Small(it)) => it.leave(None).await,
        }
    }

    fn occupies(&self, range: &Range<usize>) -> bool {
        matches!(&self.kind, Kind::Resident(resident) if resident.occupies(range))
    }

    async fn dismiss(&mut self, reason: Option<Reason>) -> Result<()> {
        if let Kind::Resident(resident) = &mut self.kind {
            let has_more_work = reason.is_some();
            resident.dismiss(reason);
            if !has_more_work {
                // By a request that is answered while the agent is still there to ask again.
                resident.blocks.read(0, 1).await?;
            }
        }
        Ok(())
    }

    async fn call(&mut self) -> Result<Option<Call>> {
        match &mut self.kind {
            Kind::Small(_) => Ok(None),
            Kind::Resident(resident) => resident.call().await,
        }
    }

    fn require_patch(&mut self) -> Result<&mut dyn Patch, Unsupported> {
        match &mut self.kind {
            Kind::Small(_) => Err(Capability::Patch.lacking(Reason::ResidentOff)),
            Kind::Resident(resident) => Ok(&mut **resident),
        }
    }

    async fn require_watch(self: Box<Self>) -> Result<Box<dyn Watch>> {
        match self.kind {
            Kind::Resident(resident) if resident.status().stays => {
                Ok(Box::new(Watcher::start(*resident).await?))
            }
            _ => {
                self.leave(Exit::Resume).await?;
                Err(Capability::Watch.lacking(Reason::TopInUse).into())
            }
        }
    }
}
