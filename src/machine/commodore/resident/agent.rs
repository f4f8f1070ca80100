//! The resident agent while it holds the machine for the PC, and its ways out.

use std::ops::Range;
use std::time::Duration;

use super::frames::{Cause, Frames};
use super::request::Operation;
use crate::agent::{
    ANSWER_TIMEOUT, AgentStatus, Attachment, Blocks, Context, Error, Frame, Note, Reason, Result,
    overlaps,
};
use crate::machine::FAST_RATES;
use crate::machine::commodore::{Boot, Image, Pointers};
use crate::machine::description::staying;
use crate::wire;

const TRIES: usize = 10;
/// The most that the agent takes to unpack, link and sum one byte.
const WORK: Duration = Duration::from_micros(150);
/// A routine of the KERNAL's that does nothing that matters.
const CLRCHN: u16 = 0xFFCC;
/// How long RUN/STOP is held down.
const PRESS: Duration = Duration::from_millis(150);

pub struct Resident {
    pub cx: Context,
    pub boot: Boot,
    pub image: Image,
    pub blocks: Blocks<Frames>,
    /// It was so when the PC came.
    is_half_loaded: bool,
    /// A running program has made the call that the machine waits in.
    pub(super) is_called_by_program: bool,
}

impl Resident {
    /// For an agent that has just answered a ping through `frames`.
    pub fn new(mut frames: Frames) -> Self {
        let (cx, boot, image, state) =
            (frames.cx.clone(), frames.boot, frames.image.clone(), frames.state);
        let stays = boot.why_not_resident(&cx).is_none();
        (frames.serial, frames.flags.removes) = (state.done, !stays);
        cx.remember(boot.machine(), |record| {
            let known = record.attachment.take().filter(|known| known.build == state.build);
            let new = Attachment { build: state.build, fast: FAST_RATES[1], program: None };
            record.attachment = stays.then(|| known.unwrap_or(new));
        });
        let (blocks, is_half_loaded) = (Blocks::new(&cx.wire, frames), state.is_half_loaded);
        Self { cx, boot, image, blocks, is_half_loaded, is_called_by_program: false }
    }

    pub fn status(&self) -> AgentStatus {
        let Frames { state, flags, .. } = &self.blocks.framing;
        let is_new = state.cause == Cause::Installed;
        AgentStatus { is_new, stays: !flags.removes, is_half_loaded: self.is_half_loaded }
    }

    /// Whether an earlier release has put it there.
    pub fn is_outdated(&self) -> bool {
        self.blocks.framing.state.build != self.image.build()
    }

    /// As they were at the last ping.
    pub fn pointers(&self) -> Pointers {
        Pointers::parse(&self.blocks.framing.state.pointers)
    }

    pub fn occupies(&self, range: &Range<usize>) -> bool {
        staying(self.boot.spec.regions).any(|area| overlaps(area, range))
    }

    /// Makes it take itself out when it leaves. It learns of that with the next request.
    pub fn dismiss(&mut self, reason: Option<Reason>) {
        if let Some(reason) = reason.filter(|_| self.status().stays) {
            self.cx.note(Note::DoesNotStay(reason));
        }
        self.blocks.framing.flags.removes = true;
        self.cx.forget_agent(self.boot.machine());
    }

    /// Makes it leave to BASIC's prompt, and not to what it interrupted.
    pub async fn stop_program(&mut self) -> Result<()> {
        self.once(Operation::Finish { end: None, is_now: false }.at(CLRCHN)).await
    }

    /// Leaves by calling `address`, and then BASIC's prompt. `end` is the program's new end.
    pub async fn finish(&mut self, address: u16, end: Option<u16>) -> Result<()> {
        self.end_with(Operation::Finish { end, is_now: true }.at(address)).await
    }

    /// Leaves by a `frame` that says that the program is whole.
    pub(super) async fn end_with(&mut self, frame: Frame<'_, Operation>) -> Result<()> {
        self.blocks.framing.flags.is_half_loaded = false;
        self.once(frame).await?;
        self.blocks.framing.let_go();
        Ok(())
    }

    /// Lets the machine go on. If it does not hear that, it goes on by itself.
    pub async fn release(&mut self) -> Result<()> {
        for _ in 0..3 {
            self.blocks.send(Operation::Release.at(0)).await?;
            match self.cx.wire.reply(3, ANSWER_TIMEOUT).await {
                Ok(reply) if reply.is_empty() && self.blocks.framing.find_again().await? => {}
                Ok(_) | Err(wire::Error::HungUp) => break,
                Err(error) => return Err(error.into()),
            }
        }
        self.blocks.framing.let_go();
        Ok(())
    }

    /// Lets the machine go on with RUN/STOP held down for a moment.
    pub async fn press_stop(&mut self) -> Result<()> {
        let (usual, pressed) = (self.image.rom_stop, self.image.stop);
        self.redirect_stop(usual, pressed).await?;
        self.cx.wire.sleep(PRESS).await?;
        // The machine puts the vector back when it asks for the key, but it may not have asked.
        for _ in 0..2 {
            if self.blocks.framing.ping().await?.is_ok() {
                return self.redirect_stop(pressed, usual).await;
            }
            self.blocks.framing.try_another_way();
        }
        Ok(())
    }

    /// Changes the vector for RUN/STOP if it leads to `from`. A program may have turned the key off.
    async fn redirect_stop(&mut self, from: u16, to: u16) -> Result<()> {
        if self.blocks.read(self.image.stop_vector, 2).await? == from.to_le_bytes() {
            self.blocks.poke(self.image.stop_vector, &to.to_le_bytes()).await?;
        }
        self.release().await
    }

    /// Has `frame` done exactly once. When a reply is lost, the next ping tells whether it was.
    pub(super) async fn once(&mut self, frame: Frame<'_, Operation>) -> Result<()> {
        let (serial, wakes) = (self.next_serial(), self.blocks.framing.state.wakes);
        let leaves = !frame.operation.holds();
        for _ in 0..TRIES {
            self.blocks.send(frame).await?;
            let reply = self.cx.wire.reply(3, timeout(frame.length)).await?;
            if reply
                .split_first()
                .is_some_and(|(first, crc)| *first == serial && self.blocks.verify(&[serial], crc))
            {
                return Ok(());
            }
            if !self.blocks.framing.find_again().await? {
                // An agent that has taken itself out cannot be asked, but it did say something.
                let has_gone = leaves && !self.status().stays && !reply.is_empty();
                return if has_gone { Ok(()) } else { Err(Error::FellSilent) };
            }
            let state = self.blocks.framing.state;
            match (state.done == serial, state.wakes == wakes) {
                (true, _) if leaves => return self.release().await,
                (true, true) => return Ok(()),
                (false, true) => {}
                (_, false) => return Err(Error::Interrupted),
            }
        }
        Err(Error::FellSilent)
    }

    pub const fn next_serial(&mut self) -> u8 {
        self.blocks.framing.serial = self.blocks.framing.serial.wrapping_add(1);
        self.blocks.framing.serial
    }
}

/// How long an answer may take that needs work on `length` bytes.
pub(super) fn timeout(length: usize) -> Duration {
    ANSWER_TIMEOUT + WORK * length as u32
}
