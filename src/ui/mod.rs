//! The screen. Keys become actions, actions change the [`App`], and drawing only reads it.

mod action;
mod app;
mod chat;
mod editor;
mod field;
mod host;
mod keys;
mod look;
mod monitor;
mod notice;
mod pane;
mod station;
mod stations;
mod transfers;

use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use anyhow::Result;

use app::App;
use host::Host;
pub use look::Depth;
use station::StationId;

use crate::link::{Event, Setup};
use crate::store::Home;

/// With reads of 4 KB at most, this bounds what waits for a slow host terminal.
const BACKLOG: usize = 1024;

/// A lone byte is drawn at once. A stream earns a pause for each byte, up to a frame's time.
const PAUSE_PER_BYTE: Duration = Duration::from_micros(1500);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

enum Message {
    Input(crossterm::event::Event),
    Link(StationId, Event),
    Stop,
}

/// Why the screen closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Quit,
    /// By a signal, or because the host terminal went away.
    Interrupted,
}

/// The terminal, ready to [`run`](Self::run).
pub struct Screen {
    // Dropped first, which frees a link that is waiting to deliver.
    inbox: Receiver<Message>,
    outbox: SyncSender<Message>,
    app: App,
}

impl Screen {
    /// Opens the ports of `setup`, or starts on the connect screen if it has none.
    pub fn new(home: Home, setup: Setup, file: Option<&Path>) -> Result<Self> {
        let (outbox, inbox) = sync_channel(BACKLOG);
        Ok(Self { inbox, app: App::new(home, setup, file, outbox.clone())?, outbox })
    }

    /// Something that another thread can call to close the screen.
    pub fn stopper(&self) -> impl Fn() + Send + 'static {
        let outbox = self.outbox.clone();
        move || _ = outbox.send(Message::Stop)
    }

    pub fn run(mut self) -> Result<Exit> {
        let exit = self.show();
        self.app.keep_draft().and(exit)
    }

    fn show(&mut self) -> Result<Exit> {
        let mut host = Host::take(self.outbox.clone())?;
        let mut draw_at = Some(Instant::now());
        let (mut rested_at, mut traffic) = (Instant::now(), 0);
        loop {
            if draw_at.is_some_and(|at| at <= Instant::now()) {
                let drawn = host.draw(|frame| {
                    self.app.fit(frame.area());
                    pane::draw(frame, &self.app);
                });
                if drawn.is_err() {
                    return Ok(Exit::Interrupted);
                }
                rested_at = Instant::now() + LONGEST_PAUSE.min(PAUSE_PER_BYTE * traffic);
                (draw_at, traffic) = (None, 0);
            }
            let wake_at = draw_at.into_iter().chain(self.app.deadline()).min();
            let first = match wake_at {
                Some(at) => self.inbox.recv_timeout(at.saturating_duration_since(Instant::now())),
                None => self.inbox.recv().map_err(RecvTimeoutError::from),
            };
            let mut changed = self.app.tick();
            for message in first.into_iter().chain(self.inbox.try_iter().take(64)) {
                changed |= match message {
                    Message::Stop => return Ok(Exit::Interrupted),
                    Message::Input(input) => self.app.input(input),
                    Message::Link(station, event) => {
                        if let Event::Traffic(new) = &event {
                            traffic = traffic.saturating_add(new.bytes.len() as u32);
                        }
                        self.app.link_event(station, event);
                        true
                    }
                };
                if self.app.has_quit {
                    return Ok(Exit::Quit);
                }
            }
            draw_at = draw_at.or(changed.then_some(rested_at));
        }
    }
}
