//! The one thread that owns a port. Commands go in and events come out.
//!
//! It runs one [`Task`] for as long as it is open. While that does not claim the line, bytes pass
//! between the port and whoever opened the link.

mod answer;
mod claim;
mod engine;
mod flow;
mod keyboard;
mod message;
mod pacer;
mod sleep;
mod throttle;

use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

pub use engine::Engine;
pub use message::{Command, Config, Direction, Event, Note, Status, Traffic};
use sleep::{Sleeper, Waker};

use crate::port::Address;
use crate::wire::Task;

/// How long closing waits for a thread that is stuck in a system call.
const CLOSE_TIMEOUT: Duration = Duration::from_millis(500);

/// What a [`Link`] sends to its thread.
enum Message {
    Command(Command),
    /// Take one last turn, then close the port.
    Shutdown,
}

/// The handle of a link's thread. Dropping it closes the port.
pub struct Link {
    name: String,
    commands: mpsc::Sender<Message>,
    waker: Waker,
    /// Disconnects when the thread has ended.
    ended: Receiver<()>,
}

impl Link {
    /// Opens and sets up the port. The thread calls `deliver` with each event, and waits for it:
    /// a slow listener slows the reading, so memory stays bounded. The `first` commands are carried
    /// out before anything is read.
    pub fn open(
        address: &Address,
        config: Config,
        task: Task,
        first: impl IntoIterator<Item = Command>,
        deliver: impl FnMut(Event) + Send + 'static,
    ) -> Result<Self> {
        let mut port = address.open()?;
        let name = port.name();
        // Done before the thread starts, so that opening fails if the port refuses the settings.
        port.configure(config.line, config.flow)?;
        let (commands, inbox) = mpsc::channel();
        for command in first {
            let _ = commands.send(Message::Command(command));
        }
        let (alive, ended) = mpsc::channel();
        let (waker, sleeper) = sleep::pair().context("cannot start the link")?;
        let body = move || {
            serve(Engine::new(port, config, task), &inbox, &sleeper, deliver);
            drop(alive);
        };
        thread::Builder::new().name("link".into()).spawn(body).context("cannot start the link")?;
        Ok(Self { name, commands, waker, ended })
    }

    /// What to call the port on the screen.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn command(&self, command: Command) {
        self.post(Message::Command(command));
    }

    fn post(&self, message: Message) {
        // Sending cannot fail, because the thread runs until it gets `Shutdown`.
        let _ = self.commands.send(message);
        self.waker.wake();
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.post(Message::Shutdown);
        let _ = self.ended.recv_timeout(CLOSE_TIMEOUT);
    }
}

fn serve(
    mut engine: Engine,
    inbox: &Receiver<Message>,
    sleeper: &Sleeper,
    mut deliver: impl FnMut(Event),
) {
    let began = Instant::now();
    let mut open = true;
    while open {
        loop {
            match inbox.try_recv() {
                Ok(Message::Command(command)) => engine.handle_command(command, began.elapsed()),
                Err(TryRecvError::Empty) => break,
                Ok(Message::Shutdown) | Err(TryRecvError::Disconnected) => {
                    open = false;
                    break;
                }
            }
        }
        let deadline = engine.turn(began.elapsed());
        for event in engine.events() {
            deliver(event);
        }
        if open {
            let timeout = deadline.map(|at| at.saturating_sub(began.elapsed()));
            sleeper.sleep(engine.wake().source, timeout);
        }
    }
}
