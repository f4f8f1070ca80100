//! The state as two threads share it: the one that reads keys, and the one that draws.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossterm::event::Event as Input;

use super::Message;
use super::app::App;

/// A key is acted on by the thread that read it, since waking another would add half to the time
/// that it takes to reach the wire. While the state is in use, keys queue up with the other messages.
pub struct Shared {
    app: Mutex<App>,
    /// How many keys are in that queue, which no later one may pass.
    queued: AtomicUsize,
}

impl Shared {
    pub fn new(app: App) -> Self {
        Self { app: Mutex::new(app), queued: AtomicUsize::new(0) }
    }

    pub fn lock(&self) -> MutexGuard<'_, App> {
        self.app.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Acts on `input` if it can, and gives what the drawing thread has to be told.
    pub fn offer(&self, input: Input) -> Option<Message> {
        match self.app.try_lock() {
            Ok(mut app) if self.queued.load(Ordering::Relaxed) == 0 => {
                app.input(input).then_some(Message::Changed)
            }
            _ => {
                self.queued.fetch_add(1, Ordering::Relaxed);
                Some(Message::Input(input))
            }
        }
    }

    /// Acts on an input from the queue. Says whether the screen has to be drawn again.
    pub fn catch_up(&self, app: &mut App, input: Input) -> bool {
        self.queued.fetch_sub(1, Ordering::Relaxed);
        app.input(input)
    }
}
