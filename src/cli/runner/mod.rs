//! Running jobs without the screen.

mod inbox;
mod station;
mod stations;

use std::fmt::Display;

use anyhow::Result;

use crate::job::{Job, Setup};
pub use inbox::Message;
pub use stations::Stations;

/// A subcommand whose arguments are checked and whose files are read. It has touched no port yet.
pub struct Step {
    setup: Setup,
    action: Box<Action>,
}

type Action = dyn FnOnce(&mut Stations) -> Result<()>;

impl Step {
    pub fn new(setup: Setup, action: impl FnOnce(&mut Stations) -> Result<()> + 'static) -> Self {
        Self { setup, action: Box::new(action) }
    }

    /// Runs `job`, and prints what it has done.
    pub fn of_job(setup: Setup, job: impl Job<Done: Display> + 'static) -> Self {
        Self::new(setup, move |stations| stations.run(&job, |done| Ok(done.to_string())))
    }

    /// Runs over the ports that its own arguments name, and closes them.
    pub fn run(self) -> Result<()> {
        (self.action)(&mut Stations::new(self.setup)?)
    }
}
