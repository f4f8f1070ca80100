//! One interface to every machine, and all that is written once over it.
//!
//! An [`Agent`] is the small program in the machine that reads and writes memory for the PC. A
//! [`Target`] is what a machine's folder answers: how its agent gets in, and where things lie in its
//! memory. Each operation here, such as [`load()`], takes a target and a [`Context`], and runs as a
//! [`Request`] of the link's [`Session`].

mod address;
mod blocks;
mod capability;
mod chat;
mod context;
mod control;
mod edit;
mod error;
mod event;
mod interface;
mod lines;
mod load;
mod memory;
mod mirror;
mod pack;
mod record;
mod request;
mod save;
mod screen;
mod serve;
mod session;
mod snapshot;
mod standby;
mod target;
mod typed;
mod variable;
mod visit;

pub use address::{Address, Area, MemoryMap, RangeError, Space, overlaps, span};
pub use blocks::{ANSWER_TIMEOUT, Blocks, CRC, Frame, Framing, end_block};
pub use capability::{Capability, Reason, Unsupported};
pub use chat::start_chat;
pub use context::{Aftermath, Context, Reply, Stranded};
pub use control::{Detached, Stopped, detach, stop};
pub use error::{Error, Expected, Precondition, Result};
pub use event::{
    Asked, Cue, Event, KeyLoss, LogEntry, Note, Prompt, ServeError, Served, TypedLine,
};
pub use interface::{
    Agent, AgentStatus, Answer, BasicError, Call, DriveRequest, Exit, Patch, Seen, Watch,
};
pub use lines::Lines;
pub use load::load;
pub use memory::{read_memory, write_memory};
pub use pack::Packer;
pub use record::{Attachment, Record};
pub use request::Request;
pub use save::save;
pub use screen::{PageError, page_of_text, read_picture, read_text, write_text};
pub use session::{Command, Session};
pub use snapshot::{Cursor, MirrorCommand, MirrorEvent, Page, Picture, Snapshot};
pub use standby::Server;
pub use target::{
    ChatProgram, Contact, Delivery, Extent, Graphics, Heard, Length, LoadOptions, Purpose, Rom,
    Target, TextScreen, Variable, Variables, WAKES,
};
pub use typed::{TypedRequest, Verb};
pub use variable::variable;
