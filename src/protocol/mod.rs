//! Transfers that any computer can do: text, raw, XMODEM, YMODEM, ZMODEM, Kermit, and finding the
//! rate.
//!
//! Each is an `async fn` over a [`Wire`](crate::wire::Wire) whose line has been claimed. It tells
//! the user through a reporter of [`Event`]s. A receiver fills a buffer of its caller's, so that
//! what arrived outlives a failure.

mod batch;
pub mod detect;
mod dialogue;
mod error;
mod event;
mod file;
mod input;
mod kermit;
mod method;
pub mod pipe;
pub mod raw;
pub mod text;
pub mod xmodem;
pub mod zmodem;

pub use batch::Batch;
pub use error::{Complaint, Error, Expected, Result};
pub use event::{Event, Note, Prompt, Protocol};
pub use file::{Arriving, Destination, Outgoing, check_names};
pub use method::Method;
