//! One state machine a protocol: bytes and the time go in; bytes, a deadline, progress and a
//! result come out.
//!
//! Each protocol is an `async fn` over a [`Wire`], so the compiler writes the state machine and
//! one protocol can call another. There is no runtime: whoever owns the [`Transfer`] polls it.

mod agent;
mod attachment;
mod banner;
pub mod batch;
mod chat;
mod check;
pub mod commodore;
pub mod detect;
mod dialogue;
mod kermit;
mod method;
mod pace;
pub mod pipe;
mod program;
pub mod raw;
mod report;
pub mod serve;
mod sight;
pub mod text;
pub mod tvc;
mod wire;
pub mod xmodem;
pub mod zmodem;

use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

pub use attachment::Attachment;
pub use chat::ChatProgram;
pub use check::Check;
#[cfg(test)]
pub use check::CheckKind;
use check::{Checksum, Tally};
pub use method::Method;
pub use pace::{Burst, Pace, Pacing, Wait};
pub use program::Route;
pub use report::{Done, Enter, Failure, Outcome, Progress, Prompt, Report, seconds};
pub use sight::{Cursor, Order, Sight, Snapshot};
pub use wire::{Request, View, Wire};

const MOST_UNREAD: usize = 1 << 16;

type Protocol = Pin<Box<dyn Future<Output = Result<Done, Failure>>>>;

/// A transfer that has not begun. Unlike a running one, it can be handed to another thread.
pub struct Job(Box<dyn FnOnce(Wire) -> Protocol + Send>);

impl Job {
    pub fn new(
        protocol: impl AsyncFnOnce(&Wire) -> Result<Done, Failure> + Send + 'static,
    ) -> Self {
        Self(Box::new(|wire| Box::pin(async move { protocol(&wire).await })))
    }

    /// This job as the last before its port is closed. If nothing has confirmed what it sent, a
    /// network peer gets the time to read that.
    pub fn before_closing(self) -> Self {
        Self::new(async move |wire| {
            let done = self.0(wire.clone()).await?;
            if done.check == Check::NONE && wire.state().kept.is_empty() {
                raw::close(wire).await?;
            }
            Ok(done)
        })
    }
}

/// A running transfer. Tell it what happened, [`poll`](Self::poll) it, carry out its
/// [`requests`](Self::requests), and come back by its [`deadline`](Self::deadline).
pub struct Transfer {
    wire: Wire,
    protocol: Protocol,
}

impl Transfer {
    pub fn start(job: Job, view: View, attachment: Option<Attachment>) -> Self {
        let wire = Wire::new(view, attachment);
        Self { protocol: job.0(wire.clone()), wire }
    }

    /// Hands it bytes from the machine.
    pub fn hear(&mut self, bytes: &[u8]) {
        let inbox = &mut self.wire.state().inbox;
        inbox.extend(bytes);
        // A transfer that only sends never looks, and the machine may talk for ever.
        inbox.drain(..inbox.len().saturating_sub(MOST_UNREAD));
    }

    /// Tells it that the user pressed Enter, or that there is no user to ask.
    pub fn proceed(&mut self) {
        self.wire.state().proceed = true;
    }

    /// Passes on what the user wants of a mirror.
    pub fn tell(&mut self, order: Order) {
        self.wire.state().orders.push_back(order);
    }

    /// Makes its present wait fail.
    pub fn interrupt(&mut self, failure: Failure) {
        self.wire.state().fault = Some(failure);
    }

    /// Lets it run until it has to wait. It must not be polled after it gave a result.
    pub fn poll(&mut self, view: View) -> Option<Result<Done, Failure>> {
        self.wire.state().view = view;
        self.wire.state().deadline = None;
        match self.protocol.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }

    pub fn requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.wire.state().requests)
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.wire.state().deadline
    }

    pub fn progress(&self) -> Option<Progress> {
        self.wire.state().progress
    }

    /// Ends it with `result`, which is its own unless it was cancelled. After a failure there may
    /// be last bytes to send, which tell the other end.
    pub fn finish(self, result: Result<Done, Failure>) -> (Outcome, Vec<u8>) {
        let mut state = self.wire.state();
        let (last_bytes, advice) = if result.is_err() {
            std::mem::take(&mut state.if_stopped)
        } else {
            Default::default()
        };
        let ended = state.ended.unwrap_or(state.view.now);
        let time = state.began.map(|began| ended.saturating_sub(began)).unwrap_or_default();
        (
            Outcome {
                result,
                data: std::mem::take(&mut state.kept),
                progress: state.progress,
                time,
                advice,
                batch: std::mem::take(&mut state.batch),
            },
            last_bytes,
        )
    }
}
