//! What every job is.

use std::sync::Arc;

use super::{Cause, Failure};
use crate::agent::{self, Context, Request, Target};
use crate::line::Machine;
use crate::wire::Summary;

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
        let (request, ticket) = Request::new(async move |cx| {
            let mut part = Vec::new();
            work(cx, &mut part).await.map_err(|error| (error.into(), part))
        });
        Self { request, ticket: Ticket { ticket, machine } }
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
pub struct Ticket<T> {
    ticket: agent::Ticket<T, (Cause, Vec<u8>)>,
    machine: Option<Machine>,
}

impl<T> Ticket<T> {
    pub fn take(&self) -> Option<Outcome<T>> {
        let (agent::Outcome { result, summary, aftermath }, machine) =
            (self.ticket.take()?, self.machine);
        let failure =
            |(cause, part)| Failure { cause, machine, progress: summary.progress, aftermath, part };
        Some(result.map(|value| Finished { value, summary }).map_err(failure))
    }
}
