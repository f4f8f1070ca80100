use std::pin::Pin;
use std::task::{Context, Waker};
use std::time::Duration;

use super::{Commands, Erased, Error, MOST_UNREAD, Progress, Reporter, Request, View, Wire};

type Work = Pin<Box<dyn Future<Output = ()>>>;

/// What a link is to run, with its types erased. Unlike a running one, it can change threads.
pub struct Task(Box<dyn FnOnce(Wire) -> Work + Send>);

impl Task {
    /// `work` is told commands of type `C`, and tells events of type `E`.
    pub fn new<C: 'static, E: Send + 'static>(
        work: impl AsyncFnOnce(Wire, Commands<C>, Reporter<E>) + Send + 'static,
    ) -> Self {
        Self(Box::new(|wire| {
            let (commands, reporter) = (Commands::new(wire.clone()), Reporter::new(wire.clone()));
            Box::pin(async move { work(wire, commands, reporter).await })
        }))
    }

    pub fn start(self, view: View) -> Running {
        let wire = Wire::new(view);
        Running { work: Some(self.0(wire.clone())), wire }
    }
}

/// A running task. Tell it what happened, [`poll`](Self::poll) it, carry out the requests, and come
/// back by its [`deadline`](Self::deadline).
pub struct Running {
    wire: Wire,
    /// `None` once it has ended.
    work: Option<Work>,
}

impl Running {
    /// Hands it bytes from the machine.
    pub fn hear(&mut self, bytes: &[u8]) {
        let state = &mut *self.wire.state();
        state.lookout.hear(bytes);
        state.inbox.extend(bytes);
        state.inbox.drain(..state.inbox.len().saturating_sub(MOST_UNREAD));
    }

    pub fn tell(&mut self, command: Erased) {
        self.wire.state().commands.push_back(command);
    }

    /// Makes its present wait fail.
    pub fn interrupt(&mut self, error: Error) {
        self.wire.state().transfer.fault = Some(error);
    }

    /// Makes every wait fail until it claims or releases the line.
    pub fn cancel(&mut self) {
        self.wire.state().transfer.is_cancelled = true;
    }

    /// Lets it run until it has to wait, and gives what it asked for.
    pub fn poll(&mut self, view: View) -> Vec<Request> {
        self.wire.state().view = view;
        self.wire.state().deadline = None;
        let context = &mut Context::from_waker(Waker::noop());
        self.work.take_if(|work| work.as_mut().poll(context).is_ready());
        std::mem::take(&mut self.wire.state().requests)
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.wire.state().deadline
    }

    /// The progress to show.
    pub fn progress(&self) -> Option<Progress> {
        let transfer = &self.wire.state().transfer;
        transfer.progress.filter(|_| transfer.progress != transfer.hidden)
    }
}
