//! What the user asked for: from a file and a profile to work on the line, and from that work's
//! outcome to a file and a typed result. The screen and the subcommands start the same [`Job`]s.

mod chat;
mod connection;
mod control;
mod detect;
mod failure;
mod inbox;
mod memory;
mod pipe;
mod receive;
mod records;
mod screen;
mod send;
mod serve;
mod setup;
#[cfg(test)]
mod tests;
mod variable;
mod work;

pub use chat::{ChatStart, Chatting};
pub use connection::{Connection, Event};
pub use control::{Detaching, OfMachine, Stopping};
pub use detect::Detecting;
pub use failure::{Cause, Failure, Partial, keep_partial};
pub use inbox::SavedFile;
pub use memory::{MemoryRead, MemoryWritten, ReadingMemory, WritingMemory};
pub use pipe::Piping;
pub use receive::{BrokenBatch, NotReceived, ReceiveError, Received, Receiving, Unsaved};
pub use screen::{Palette, PictureSaved, ReadingText, SavingPicture, TextWritten, WritingText};
pub use send::{Doubt, NotSent, Remark, SendError, SendOptions, Sending, Sent, remarks};
pub use serve::server;
pub use setup::{Setup, link_config};
pub use variable::AccessingVariable;
pub use work::{Finished, Job, Outcome, Ticket, Work};
