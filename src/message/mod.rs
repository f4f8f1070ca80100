//! The words for outcomes, failures and instructions, each with its advice.
//!
//! The rooms above hold only facts. Those that read the same everywhere get their `Display` here.
//! Advice names a [`Remedy`], which a [`Voice`] spells as a flag or as a key.

mod agent;
mod help;
mod instruction;
mod link;
mod outcome;
mod protocol;
mod refusal;
mod server;
mod transfer;
mod voice;
mod wire;

pub use help::stop_bit_advice;
pub use instruction::{Enter, Instruction};
pub use server::stamped;
pub use voice::{Remedy, Voice};
pub use wire::seconds;
