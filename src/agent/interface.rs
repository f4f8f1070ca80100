//! The program in the machine.

use std::ops::Range;

use async_trait::async_trait;

use super::{Address, Reason, Result, Snapshot, Unsupported};
use crate::basic::Program;
use crate::drive::Device;
use crate::wire::{Check, Stage};

/// A running agent, which holds its machine still until it [leaves](Self::leave). One that is
/// dropped instead gives the PC up by itself, or at the machine's stop key.
///
/// Whatever takes a `stage` reports its progress as that.
#[async_trait(?Send)]
pub trait Agent {
    fn status(&self) -> AgentStatus;

    /// How sure all that has crossed so far is.
    fn check(&self) -> Check;

    /// Adds `length` bytes to `into`. After a failure, those that did arrive are there.
    async fn read_into(
        &mut self,
        at: Address,
        length: usize,
        into: &mut Vec<u8>,
        stage: Option<Stage>,
    ) -> Result<()>;

    /// An agent that lies there makes way first, and does not stay.
    async fn write(&mut self, at: Address, bytes: &[u8], stage: Option<Stage>) -> Result<()>;

    /// Puts `program` at `at` by the agent's fastest way, and gives what the memory then holds. If
    /// the PC gives up before it leaves, BASIC is left with no program rather than half of one.
    async fn write_program(&mut self, at: u16, program: &Program) -> Result<Vec<u8>>;

    async fn leave(self: Box<Self>, exit: Exit) -> Result<()>;

    /// Whether any part of it that stays lies in `range`.
    fn occupies(&self, range: &Range<usize>) -> bool;

    /// Makes it take itself out of the machine when it leaves. The user is told the `reason`.
    async fn dismiss(&mut self, reason: Option<Reason>) -> Result<()>;

    /// The LOAD, SAVE or VERIFY that its machine waits in, if any. [`Exit::Answer`] ends that.
    async fn call(&mut self) -> Result<Option<Call>>;

    fn require_patch(&mut self) -> Result<&mut dyn Patch, Unsupported>;

    /// Lets the machine go on, to be watched.
    async fn require_watch(self: Box<Self>) -> Result<Box<dyn Watch>>;
}

impl dyn Agent + '_ {
    pub async fn read(&mut self, at: u16, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length);
        self.read_into(at.into(), length, &mut bytes, None).await.map(|()| bytes)
    }

    pub async fn peek(&mut self, at: u16) -> Result<u8> {
        Ok(self.read(at, 1).await?[0])
    }

    /// The `N` words from `at` on, each with its low byte first.
    pub async fn words<const N: usize>(&mut self, at: u16) -> Result<[u16; N]> {
        let bytes = self.read(at, 2 * N).await?;
        Ok(std::array::from_fn(|n| u16::from_le_bytes([bytes[2 * n], bytes[2 * n + 1]])))
    }

    pub async fn poke(&mut self, at: u16, bytes: &[u8]) -> Result<()> {
        self.write(at.into(), bytes, None).await
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AgentStatus {
    /// The typed line has only just let it in.
    pub is_new: bool,
    pub stays: bool,
    /// An earlier load was broken off, so it will empty the program when it leaves.
    pub is_half_loaded: bool,
}

/// Where the machine goes when its agent leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exit {
    /// On with what was interrupted.
    Resume,
    /// The same, with the key that stops a program pressed.
    Stop,
    /// Into machine code, and then to BASIC's prompt.
    Call(u16),
    /// Through the end of LOAD, with this range as BASIC's program.
    Loaded { program: Range<usize>, run: bool },
    /// To BASIC's prompt, with an error for whoever sits there.
    Error(BasicError),
    /// Back into the machine's own LOAD, SAVE or VERIFY.
    Answer(Answer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasicError {
    FileNotFound,
    DeviceNotPresent,
    Syntax,
    OutOfMemory,
}

/// A machine that waits for the PC as its drive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// In capitals.
    pub name: String,
    pub device: Device,
    /// The number by which the machine has named it.
    pub unit: u8,
    pub request: DriveRequest,
    /// A running program asks, and not the user.
    pub is_from_program: bool,
}

/// `at` is where the file must go, or `None` for its own address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DriveRequest {
    Load { at: Option<u16> },
    Verify { at: Option<u16> },
    Save(Range<u16>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The file has been loaded or compared up to `end`.
    Read {
        end: u16,
        differs: bool,
    },
    Saved,
    Refused(BasicError),
}

/// Changing the memory in place.
#[async_trait(?Send)]
pub trait Patch {
    /// From here on BASIC's program is not whole, as in [`Agent::write_program`].
    async fn begin(&mut self) -> Result<()>;

    /// Says whether it is known to have been done.
    async fn move_bytes(&mut self, from: Range<u16>, to: u16) -> Result<bool>;

    /// Whether the memory holds `bytes`, by their CRC. If they are BASIC's lines and it `relinks`,
    /// it first mends whatever leads from each line to the next.
    async fn holds(&mut self, at: u16, bytes: &[u8], relinks: bool) -> Result<bool>;
}

/// The screen and the keyboard, by short requests between which the machine goes on running.
#[async_trait(?Send)]
pub trait Watch {
    /// How many keys one look can type.
    fn most_keys(&self) -> usize;

    /// Types `keys` if the machine has room for them, and looks. After [`Seen::Nothing`], call it
    /// again with the same keys: none is typed twice. Unless it `expects_calls`, one is refused.
    async fn look(&mut self, keys: &[u8], expects_calls: bool) -> Result<Seen>;

    /// Holds the key that stops a program down for a moment, and says whether the machine answered.
    async fn press_stop(&mut self) -> Result<bool>;
}

/// What a look found. `typed` is how many of the keys the machine took.
pub enum Seen {
    Nothing,
    Screen {
        typed: usize,
        screen: Snapshot,
    },
    /// The machine waits in a [`Call`], so its agent is to be woken.
    Call {
        typed: usize,
    },
}
