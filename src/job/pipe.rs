use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anyhow::Result;

use super::{Job, Outcome, Work};
use crate::agent;
use crate::profile::Profile;
use crate::protocol::pipe;
use crate::wire::Burst;

/// Text that is sent as it comes. What the machine says meanwhile is the link's traffic.
pub struct Piping {
    /// Its first work takes it, and any other has no input.
    input: Mutex<Receiver<Vec<Burst>>>,
    silence: Duration,
}

impl Piping {
    /// The sender takes the input, and dropping it ends that. After either, wake the session with
    /// [`Command::Reply`](agent::Command::Reply).
    pub fn prepare(profile: &Profile) -> (Self, SyncSender<Vec<Burst>>) {
        let (sender, input) = sync_channel(1);
        (Self { input: input.into(), silence: profile.silence() }, sender)
    }
}

impl Job for Piping {
    type Value = ();
    type Done = ();

    fn work(&self) -> Work<()> {
        let mut input = self.input.lock().unwrap_or_else(PoisonError::into_inner);
        let (input, silence) = (std::mem::replace(&mut *input, sync_channel(0).1), self.silence);
        Work::new(None, async move |cx, _| {
            pipe::run(&cx.wire, &cx.reporter.map(agent::Event::Protocol), &input, silence).await
        })
    }

    fn conclude(&self, outcome: Outcome<()>) -> Result<()> {
        Ok(outcome.map(drop)?)
    }
}
