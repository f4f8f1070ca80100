//! The one queue through which the ports, the keyboard and signals are heard.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, TrySendError, sync_channel};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::cli::interrupt;
use crate::job::Event;

/// So many messages may wait, and then the ports are read no further.
const BACKLOG: usize = 256;

pub enum Message {
    /// From the station of this index.
    Station(usize, Event),
    /// The user typed this, and pressed Enter.
    Line(String),
    /// Standard input has more, or has ended.
    Input,
    Interrupt,
}

pub struct Inbox {
    messages: Receiver<Message>,
    pub sender: SyncSender<Message>,
    pub has_keyboard: bool,
    is_listening: bool,
    is_interrupted: Arc<AtomicBool>,
}

impl Inbox {
    pub fn new() -> Result<Self> {
        let (sender, messages) = sync_channel(BACKLOG);
        let is_interrupted = Arc::<AtomicBool>::default();
        let (signals, flag) = (sender.clone(), is_interrupted.clone());
        interrupt::on_signal(move || {
            flag.store(true, Ordering::Relaxed);
            // Once the work is over nobody listens, and the signal means what it always does.
            if let Err(TrySendError::Disconnected(_)) = signals.try_send(Message::Interrupt) {
                std::process::exit(130);
            }
        })?;
        let has_keyboard = io::stdin().is_terminal();
        Ok(Self { messages, sender, has_keyboard, is_listening: false, is_interrupted })
    }

    /// Gives `None` at the `deadline`. A signal comes first, and even if the queue is full.
    pub fn next(&self, deadline: Option<Instant>) -> Option<Message> {
        while !self.is_interrupted.swap(false, Ordering::Relaxed) {
            let left = |at: Instant| at.saturating_duration_since(Instant::now());
            match self.messages.recv_timeout(deadline.map_or(Duration::MAX, left)) {
                Ok(Message::Interrupt) => {}
                other => return other.ok(),
            }
        }
        Some(Message::Interrupt)
    }

    /// Whether the next message is a signal.
    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }

    /// From here on each line that is typed is a message, if there is a keyboard.
    pub fn listen(&mut self) -> io::Result<()> {
        if self.has_keyboard && !std::mem::replace(&mut self.is_listening, true) {
            let sender = self.sender.clone();
            std::thread::Builder::new().name("enter".into()).spawn(move || {
                let lines = io::stdin().lines().map_while(Result::ok).map(Message::Line);
                lines.chain([Message::Input]).for_each(|message| _ = sender.send(message));
            })?;
        }
        Ok(())
    }
}
