//! A file on its way to a machine.

mod error;
mod options;
mod plan;
mod program;
mod remark;
mod sending;
mod several;
mod text;

pub use error::{NotSent, SendError};
pub use options::SendOptions;
pub(super) use options::check_method;
pub(super) use program::loadable;
pub use program::remarks;
pub use remark::{Doubt, Remark};
pub use sending::{Sending, Sent};
