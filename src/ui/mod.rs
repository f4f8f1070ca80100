//! The screen. A key becomes an action, a feature answers it with requests, and [`App`] routes them.
//!
//! Each feature has a folder with its state, its input and its drawing. It may use [`base`], read
//! the [`session`] and make a [`request`], and it knows neither `App` nor any other feature.

mod app;
mod bars;
mod base;
mod chat;
mod commands;
mod connect;
mod editor;
mod help;
mod host;
mod layout;
mod location;
mod mirror;
mod monitor;
mod needs;
mod panel;
mod picker;
mod profile;
mod question;
mod request;
mod session;
mod stations;
mod voice;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use anyhow::Result;

use app::App;
pub use base::Depth;
use host::{Host, HostInput};
pub use location::Location;
use session::{Session, StationId};

use crate::charset::text_file::Encoding;
use crate::job::{Event, Setup};
use crate::link::{self, Direction};
use crate::store::Home;

/// With reads of 4 KB at most, this bounds what waits for a slow host terminal.
const BACKLOG: usize = 256;

/// A lone byte is drawn at once. A stream earns a pause for each byte, up to a frame's time.
const PAUSE_PER_BYTE: Duration = Duration::from_micros(1500);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// Drawing a key at once would take the processor from the thread that carries it to the wire.
const PAUSE_AFTER_KEY: Duration = Duration::from_millis(2);

/// How long the end of the program waits for the links to hand over what they have received.
const HAND_OVER: Duration = Duration::from_secs(5);

enum Message {
    Host(HostInput),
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
    /// Opens the ports of `setup`, or starts on the connect screen if it has none. `encoding` is
    /// that of `file`.
    pub fn new(
        home: Home,
        setup: Setup,
        file: Option<Location>,
        encoding: Option<Encoding>,
    ) -> Result<Self> {
        let (outbox, inbox) = sync_channel(BACKLOG);
        let events = outbox.clone();
        let deliver =
            Arc::new(move |station, event| _ = events.send(Message::Link(station, event)));
        let mut session = Session::new(home, setup, deliver);
        session.stated_encoding = file.as_ref().map(|file| file.path.clone()).zip(encoding);
        Ok(Self { inbox, outbox, app: App::new(session, file)? })
    }

    /// Brings the chat program into the machine, as soon as there is a port.
    pub fn start_chat(&mut self) -> Result<()> {
        self.app.start_chat()
    }

    /// Something that another thread can call to close the screen.
    pub fn stopper(&self) -> impl Fn() + Send + 'static {
        let outbox = self.outbox.clone();
        move || _ = outbox.send(Message::Stop)
    }

    /// Once the terminal has been given back, `tell` hears what became of unfinished work.
    pub fn run(mut self, tell: impl Fn(&str)) -> Result<Exit> {
        let exit = self.show();
        let (inbox, mut deadline) = (&self.inbox, None);
        let next_event = || loop {
            let now = Instant::now();
            let left = deadline.get_or_insert(now + HAND_OVER).checked_duration_since(now)?;
            if let Message::Link(station, event) = inbox.recv_timeout(left).ok()? {
                return Some((station, event));
            }
        };
        self.app.shut_down(next_event, tell).and(exit)
    }

    fn show(&mut self) -> Result<Exit> {
        let Self { inbox, app, outbox } = self;
        let outbox = outbox.clone();
        let mut host =
            Host::take(move |event| _ = outbox.send(event.map_or(Message::Stop, Message::Host)))?;
        let mut timer = DrawTimer::default();
        timer.draw_after(Duration::ZERO);
        let mut first = None;
        loop {
            if app.tick(Instant::now()) {
                timer.draw_after(Duration::ZERO);
            }
            for message in first.into_iter().chain(inbox.try_iter().take(64)) {
                match message {
                    Message::Stop => return Ok(Exit::Interrupted),
                    Message::Host(HostInput::Burst(keys)) => {
                        app.handle_burst(&keys);
                        timer.draw_after(PAUSE_AFTER_KEY);
                    }
                    Message::Host(HostInput::Event(event)) => {
                        if app.handle_host_event(event) {
                            timer.draw_after(PAUSE_AFTER_KEY);
                        }
                    }
                    Message::Link(station, event) => {
                        timer.note_event(&event);
                        app.handle_link_event(station, event);
                    }
                }
            }
            if app.has_quit() {
                return Ok(Exit::Quit);
            } else if timer.is_due() {
                let keypad = host.set_application_keypad(app.wants_keypad());
                if keypad.and_then(|()| host.draw(|frame| app.draw(frame))).is_err() {
                    return Ok(Exit::Interrupted);
                }
                timer.drawn();
            }
            first = match timer.draw_at.into_iter().chain(app.deadline()).min() {
                Some(at) => inbox.recv_timeout(at.saturating_duration_since(Instant::now())).ok(),
                None => inbox.recv().ok(),
            };
        }
    }
}

/// When to draw.
#[derive(Default)]
struct DrawTimer {
    draw_at: Option<Instant>,
    rested_at: Option<Instant>,
    /// Bytes since the last drawing.
    traffic: u32,
}

impl DrawTimer {
    fn draw_after(&mut self, pause: Duration) {
        let at = self.rested_at.max(Some(Instant::now() + pause));
        self.draw_at = self.draw_at.into_iter().chain(at).min();
    }

    fn note_event(&mut self, event: &Event) {
        let mut is_sent = false;
        if let Event::Link(link::Event::Traffic(new)) = event {
            self.traffic = self.traffic.saturating_add(new.bytes.len() as u32);
            is_sent = new.direction == Direction::Out;
        }
        self.draw_after(if is_sent { PAUSE_AFTER_KEY } else { Duration::ZERO });
    }

    fn is_due(&self) -> bool {
        self.draw_at.is_some_and(|at| at <= Instant::now())
    }

    fn drawn(&mut self) {
        let rest = LONGEST_PAUSE.min(PAUSE_PER_BYTE * self.traffic);
        *self = Self { rested_at: Some(Instant::now() + rest), ..Self::default() };
    }
}
