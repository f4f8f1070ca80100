//! What a machine's folder answers.

use std::fmt::Debug;
use std::ops::Range;
use std::time::Duration;

use async_trait::async_trait;

use super::{
    Agent, Area, BasicError, Capability, Context, Error, Exit, Lines, MemoryMap, Page, Picture,
    Prompt, RangeError, Reason, Result, TypedRequest, Unsupported,
};
use crate::basic::variable::{Name, Value};
use crate::basic::{Dialect, Program};
use crate::charset::{Case, Charset};
use crate::line::{Machine, Settings};
use crate::screen::Size;
use crate::wire::{Check, Pacing};

/// How often an agent is called before it is taken to be gone.
pub const WAKES: usize = 3;

/// One machine, as one profile reaches it. No method has a default, so a new machine must answer each.
#[async_trait(?Send)]
pub trait Target: Debug + Send + Sync {
    fn dialect(&self) -> Dialect;

    /// The line as the typed one sets it.
    fn line(&self) -> Settings;

    /// Fails with the reason if the machine or the profile rules `capability` out. The port may
    /// still do so.
    fn require(&self, capability: Capability) -> Result<(), Unsupported>;

    /// Its part of the help page, on what to type.
    fn help(&self) -> String;

    /// About how long a program of `length` bytes takes, once the line has been typed.
    fn load_time(&self, length: usize) -> Duration;

    /// How many bytes of BASIC's memory must be free for the typed line to work.
    fn typed_line_needs(&self) -> usize;

    // How its agent gets in.

    /// Wakes the agent that is remembered, or else asks for the typed line and lets one in.
    async fn reach(&self, cx: &Context, purpose: Purpose) -> Result<Contact>;

    /// Calls the agent that is remembered up to `tries` times, and asks nothing of the user. Fails
    /// if one is remembered that cannot be called.
    async fn wake(
        &self,
        cx: &Context,
        purpose: Purpose,
        tries: usize,
    ) -> Result<Option<Box<dyn Agent>>>;

    /// What to type for an agent that stays to be watched. Fails if the port rules that out.
    fn prompt_to_watch(&self, cx: &Context) -> Result<Prompt, Unsupported>;

    /// What to type to ask for programs, with an agent that `may_stay` or without one.
    fn prompt_to_serve(&self, cx: &Context, may_stay: bool) -> Prompt;

    /// Reads what the machine has begun to say unasked, on the typed line.
    async fn listen(&self, cx: &Context) -> Result<Heard>;

    /// Lets the agent into a machine that has just made `request`.
    async fn admit(
        &self,
        cx: &Context,
        request: &TypedRequest,
        purpose: Purpose,
    ) -> Result<Contact>;

    /// Ends the machine's wait after a `request` that cannot be met, if it is waiting.
    async fn refuse(&self, cx: &Context, request: &TypedRequest, error: BasicError) -> Result<()>;

    // Its memory.

    fn memory(&self) -> &MemoryMap;

    /// Why the agent must go before `program` is run at `at`, if it must.
    fn clash(&self, program: &Program, at: u16) -> Option<Reason>;

    /// `None` unless the agent would find the same lines in `image` as the ROM does.
    fn lines<'a>(&self, image: &'a [u8]) -> Option<Lines<'a>>;

    /// Where a BASIC program is loaded to, and how far it may reach.
    async fn room(&self, agent: &mut dyn Agent) -> Result<Range<usize>>;

    /// Where BASIC's program is.
    async fn extent(&self, agent: &mut dyn Agent) -> Result<Extent>;

    /// Says what the user should know of a program that has been read, or fails if it is not theirs.
    async fn inspect(&self, cx: &Context, agent: &mut dyn Agent, program: &Program) -> Result<()>;

    /// The memory that BASIC would miss.
    async fn used(&self, agent: &mut dyn Agent) -> Result<Vec<(Area, Range<u16>)>>;

    /// Whether the agent has interrupted a program, as opposed to BASIC's prompt.
    async fn is_running(&self, agent: &mut dyn Agent) -> Result<bool>;

    fn variables(&self) -> Result<&dyn Variables, Unsupported>;

    fn text_screen(&self) -> Result<&dyn TextScreen, Unsupported>;

    fn graphics(&self) -> Result<&dyn Graphics, Unsupported>;

    /// Its chat program, set as near to `line` as it can go.
    fn chat_program(&self, line: Settings) -> Result<ChatProgram, Unsupported>;
}

impl dyn Target + '_ {
    pub fn machine(&self) -> Machine {
        self.dialect().machine()
    }

    /// Fails if it has no memory where `program` is to go, whatever it holds.
    pub fn check_room(&self, program: &Program) -> Result<(), RangeError> {
        let at = if program.is_basic() { program.dialect().start() } else { program.address() };
        self.memory().check_writable(at, program.image().len())
    }
}

/// What the agent is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The program stays as it is.
    Visit,
    /// The program and its variables need not be kept.
    Load,
    Save,
    /// The variables must be kept.
    Variables,
    /// The screen is to stay on.
    Watch,
}

/// What is at the other end after the typed line.
pub enum Contact {
    Agent(Box<dyn Agent>),
    /// Only the ROM's own load or save.
    Rom(Box<dyn Rom>),
}

impl Contact {
    pub fn into_agent(self) -> Result<Box<dyn Agent>> {
        match self {
            Self::Agent(agent) => Ok(agent),
            Self::Rom(_) => Err(Error::RomSave),
        }
    }
}

/// A machine that waits in a load or a save of its ROM's.
#[async_trait(?Send)]
pub trait Rom {
    async fn load(&self, program: &Program, options: LoadOptions) -> Result<Delivery>;

    /// What arrives is added to `part` in the form of a file, to outlive a failure.
    async fn save(&self, part: &mut Vec<u8>) -> Result<(Program, Check)>;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LoadOptions {
    pub run: bool,
    pub verify: bool,
}

/// How a load went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delivery {
    pub check: Check,
    /// No machine answered, so it is not known that one took the program.
    pub is_unanswered: bool,
}

impl From<Check> for Delivery {
    fn from(check: Check) -> Self {
        Self { check, is_unanswered: false }
    }
}

/// What a machine has said unasked.
pub enum Heard {
    Nothing,
    /// The line for an agent that stays has been typed.
    Greeting,
    /// The agent has called the PC, and is awake.
    Agent(Box<dyn Agent>),
    Request(TypedRequest),
    /// A request that did not arrive whole.
    Fragment(TypedRequest),
}

pub struct Extent {
    pub start: u16,
    /// The length that BASIC's pointers suggest.
    pub likely_length: usize,
    pub length: Measure,
}

/// Tells the program's length from as much of its start as has been read.
type Measure = Box<dyn Fn(&[u8]) -> Length>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Exactly(usize),
    /// More has to be read to tell, and it is worth reading this far.
    UpTo(usize),
    /// There is no program.
    Endless,
}

/// BASIC's simple variables.
#[async_trait(?Send)]
pub trait Variables {
    async fn list(&self, agent: &mut dyn Agent) -> Result<Vec<Variable>>;
    async fn get(&self, agent: &mut dyn Agent, variable: Variable) -> Result<Value>;
    async fn set(&self, agent: &mut dyn Agent, variable: Variable, value: &Value) -> Result<()>;
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub name: Name,
    /// Where its value is, or what leads to that.
    pub at: u16,
}

/// A screen of characters.
#[async_trait(?Send)]
pub trait TextScreen {
    fn size(&self) -> Size;

    /// The characters and keys of a screen that shows letters in `case`.
    fn charset(&self, case: Case) -> Charset;

    async fn read(&self, agent: &mut dyn Agent) -> Result<Page>;

    /// Gives the way to leave by which BASIC's prompt does not spoil `page`.
    async fn write(&self, cx: &Context, agent: &mut dyn Agent, page: &Page) -> Result<Exit>;
}

/// A screen of pixels.
#[async_trait(?Send)]
pub trait Graphics {
    /// `palette` is the first of the machine's colours as its BASIC numbers them, if the user knows.
    async fn read(&self, agent: &mut dyn Agent, palette: &[u8]) -> Result<Picture>;
}

/// A chat program, and what the PC must do to match it. It neither echoes nor has flow control.
#[derive(Clone, Debug)]
pub struct ChatProgram {
    pub program: Program,
    /// What it sets the port to.
    pub line: Settings,
    pub charset: Charset,
    pub backspace: u8,
    pub pacing: Pacing,
    /// The machine's key that ends it.
    pub leave_key: &'static str,
}

impl ChatProgram {
    /// It says this once its windows are drawn, and not before the PC can have changed its rate.
    pub const READY: u8 = 0x06;
    /// It says this when it goes back to BASIC.
    pub const LEFT: u8 = 0x04;
}
