//! A file or a batch on its way from a machine.

mod contents;
mod error;
mod receiving;

pub use error::{BrokenBatch, NotReceived, ReceiveError, Unsaved};
#[cfg(test)]
pub use receiving::Arrival;
pub use receiving::{Received, Receiving};
