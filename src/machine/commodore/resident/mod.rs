//! The agent that can stay in the machine.

mod agent;
mod call;
mod frames;
mod put;
mod request;

pub use agent::Resident;
pub use frames::Frames;
pub use request::{MOST_KEYS, Operation, SYNC};
