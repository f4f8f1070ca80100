//! What a protocol is written over: bytes, the time, the rate, progress, and [`Check`].
//!
//! A protocol is an `async fn` over a [`Wire`], so the compiler writes its state machine and one
//! protocol can call another. There is no runtime: the link polls one [`Task`], hands it bytes and
//! the time, and carries out its [`Request`]s.

mod banner;
mod channel;
mod check;
mod error;
mod handle;
mod pace;
mod progress;
mod state;
mod task;

pub use banner::Banner;
pub use channel::{Commands, Reporter};
pub use check::{Check, CheckKind, Checksum, Tally};
pub use error::{Answer, Error, Hold, Timeout};
pub use handle::Wire;
pub use pace::{Burst, LineName, Pace, Pacing, Wait};
pub use progress::{Progress, Stage, Summary};
pub use state::{Claim, Erased, MOST_UNREAD, Request, View};
pub use task::{Running, Task};
