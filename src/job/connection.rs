use crate::agent;
use crate::link::{self, Link};

/// An open port and its session. Dropping it closes the port.
pub struct Connection(pub(super) Link);

/// What a connection has to tell, in the order in which it happened.
#[derive(Debug)]
pub enum Event {
    /// Never [`link::Event::Task`], which is told as what it holds.
    Link(link::Event),
    /// The first is [`agent::Event::Record`], if anything is remembered of the port.
    Session(agent::Event),
    /// A log could not be written.
    Unlogged(anyhow::Error),
    /// The next run will not know of the agent.
    Unremembered(anyhow::Error),
}

impl From<link::Event> for Event {
    fn from(event: link::Event) -> Self {
        match event {
            link::Event::Task(erased) => match erased.downcast() {
                Ok(event) => Self::Session(*event),
                Err(erased) => Self::Link(link::Event::Task(erased)),
            },
            event => Self::Link(event),
        }
    }
}

impl From<agent::Command> for link::Command {
    fn from(command: agent::Command) -> Self {
        Self::Task(Box::new(command))
    }
}

impl Connection {
    /// What to call the port on the screen.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// Takes a [`link::Command`] or an [`agent::Command`]. They are carried out in the order given.
    pub fn command(&self, command: impl Into<link::Command>) {
        self.0.command(command.into());
    }
}
