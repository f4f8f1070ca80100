//! What every job is.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use super::{Cause, Failure};
use crate::agent::{self, Aftermath, Context, Request, Target};
use crate::line::Machine;
use crate::wire::{self, Summary};

/// Something that the user has asked for, checked and ready. Making one touches no port, so that all
/// of a user's mistakes show before anything is sent. It can then run over any number of connections.
pub trait Job {
    /// What its work on the line gives.
    type Value: Send + 'static;
    /// What the user is told. `message` has the words.
    type Done;

    fn work(&self) -> Work<Self::Value>;

    /// Does what is left after the work on the line, such as writing a file.
    fn conclude(&self, outcome: Outcome<Self::Value>) -> anyhow::Result<Self::Done>;
}

pub type Outcome<T> = Result<Finished<T>, Failure>;

#[derive(Clone, Debug)]
pub struct Finished<T> {
    pub value: T,
    pub summary: Summary,
}

/// A job's work on the line: a request for a session, and the way back for its outcome.
pub struct Work<T> {
    pub request: Request,
    pub ticket: Ticket<T>,
}

impl<T: Send + 'static> Work<T> {
    /// `work` is given a place for what has arrived, which outlives its failure. `machine` is for the
    /// words of that failure.
    pub fn new<E: Into<Cause>>(
        machine: Option<Machine>,
        work: impl AsyncFnOnce(&Context, &mut Vec<u8>) -> Result<T, E> + Send + 'static,
    ) -> Self {
        let (sender, receiver) = channel();
        let failure = move |cause| Failure {
            cause,
            machine,
            progress: None,
            aftermath: Aftermath::default(),
            part: Vec::new(),
        };
        // Whoever asked may have lost interest in the outcome.
        let tell = move |outcome| drop(sender.send(outcome));
        let tell_early = tell.clone();
        let run = async move |cx: Context| {
            let mut part = Vec::new();
            let result = work(&cx, &mut part).await;
            if result.is_err() {
                cx.wire.abort();
            }
            let (summary, aftermath) = (cx.wire.release(), cx.take_aftermath());
            tell(result.map(|value| Finished { value, summary }).map_err(|error| Failure {
                progress: summary.progress,
                aftermath,
                part,
                ..failure(error.into())
            }));
        };
        let cancelled = Cause::Agent(wire::Error::Cancelled.into());
        let request = Request::new(run, move || tell_early(Err(failure(cancelled))));
        Self { request, ticket: Ticket(receiver) }
    }

    /// Like [`new`](Self::new), for work with a machine's agent.
    pub fn on(
        target: &Arc<dyn Target>,
        work: impl AsyncFnOnce(&Context, &dyn Target, &mut Vec<u8>) -> agent::Result<T> + Send + 'static,
    ) -> Self {
        let target = target.clone();
        Self::new(Some(target.machine()), async move |cx, part| work(cx, &*target, part).await)
    }
}

/// Has the outcome once the session has said [`agent::Event::Finished`].
pub struct Ticket<T>(Receiver<Outcome<T>>);

impl<T> Ticket<T> {
    pub fn take(&self) -> Option<Outcome<T>> {
        self.0.try_recv().ok()
    }
}
