//! Keeping the PC's copy of any machine's screen up to date, and typing the PC's keys.

use std::time::Duration;

use super::{
    Context, Event, KeyLoss, MirrorCommand, MirrorEvent, Note, Result, Seen, Snapshot, Watch,
};

/// The pause between looks doubles from the one to the other while nothing changes.
const SHORTEST_PAUSE: Duration = Duration::from_millis(40);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// The machine stands still during a look. Unless a key was typed this lately, it gets at least
/// twice as long for its own program.
const TYPING: Duration = Duration::from_secs(1);
/// A shorter silence is taken for noise.
const SILENCE: Duration = Duration::from_millis(1500);
/// After this much silence the agent is taken to be gone. Nobody types its line in less time.
const ABSENCE: Duration = Duration::from_secs(8);
/// How long a mirror that is to give way waits for the machine to take another key.
const LINGERING: Duration = Duration::from_secs(1);

pub struct Mirror {
    cx: Context,
    watch: Option<Box<dyn Watch>>,
    /// The keys that are still to be typed.
    keys: Vec<u8>,
    /// How many of them the machine may have taken without our hearing of it.
    in_doubt: usize,
    /// The stop key is to be pressed after this many of them were given, and those are to be dropped.
    stop_after: Option<usize>,
    /// When a key was last given or typed.
    typed_at: Duration,
    heard_at: Duration,
    pause: Duration,
    screen: Option<Snapshot>,
}

/// What is to follow a look.
pub enum Next {
    Rest(Duration),
    /// The machine waits in a call.
    Call,
    /// The agent seems to be gone.
    Absent,
}

impl Mirror {
    pub fn new(cx: &Context) -> Self {
        let (keys, in_doubt, stop_after, screen) = Default::default();
        let (now, pause) = (cx.wire.now(), SHORTEST_PAUSE);
        let (cx, typed_at, heard_at) = (cx.clone(), now, now);
        Self { cx, watch: None, keys, in_doubt, stop_after, typed_at, heard_at, pause, screen }
    }

    pub fn is_watching(&self) -> bool {
        self.watch.is_some()
    }

    pub fn start(&mut self, watch: Box<dyn Watch>) {
        (self.watch, self.screen) = (Some(watch), None);
        (self.heard_at, self.pause) = (self.cx.wire.now(), SHORTEST_PAUSE);
    }

    /// Lets go of the agent, for other work. The keys that wait are typed when it starts again.
    pub fn suspend(&mut self) {
        if self.watch.take().is_some() && self.in_doubt > 0 {
            self.drop_keys(self.in_doubt, KeyLoss::Unconfirmed);
        }
    }

    /// The machine has been reset, so what waits was not meant for it.
    pub fn forget_keys(&mut self) {
        self.drop_keys(self.keys.len(), KeyLoss::Restarted);
    }

    /// Whether it has keys to type that are worth keeping other work waiting for.
    pub fn is_typing(&self) -> bool {
        let has_work = !self.keys.is_empty() || self.stop_after.is_some();
        has_work && self.is_watching() && self.cx.wire.now() <= self.typed_at + LINGERING
    }

    pub fn obey(&mut self, command: MirrorCommand) {
        match command {
            MirrorCommand::Type(keys) => self.keys.extend(keys),
            MirrorCommand::Stop => self.stop_after = Some(self.keys.len()),
        }
        // The machine may miss a new key, and the second try must not wait for an idle pause.
        (self.typed_at, self.pause) = (self.cx.wire.now(), SHORTEST_PAUSE / 2);
    }

    pub async fn look(&mut self, expects_calls: bool) -> Next {
        let began = self.cx.wire.now();
        let seen = self.exchange(expects_calls).await;
        let now = self.cx.wire.now();
        match seen {
            Ok(Seen::Call { .. }) => Next::Call,
            Ok(Seen::Screen { typed, screen }) => {
                let has_changed = self.show(screen) || typed > 0;
                self.heard_at = now;
                self.pause = if has_changed { SHORTEST_PAUSE } else { self.pause * 2 };
                self.pause = self.pause.min(LONGEST_PAUSE);
                Next::Rest(match now < self.typed_at + TYPING {
                    true if typed > 0 && !self.keys.is_empty() => Duration::ZERO,
                    true => self.pause,
                    false => self.pause.max(((now - began) * 2).min(LONGEST_PAUSE)),
                })
            }
            // The link connects again by itself, and the watch knows which keys were typed.
            Ok(Seen::Nothing) | Err(_) => {
                if now >= self.heard_at + SILENCE && self.screen.take().is_some() {
                    self.report(MirrorEvent::Silence);
                }
                if now >= self.heard_at + ABSENCE {
                    Next::Absent
                } else {
                    Next::Rest(SHORTEST_PAUSE)
                }
            }
        }
    }

    /// Presses the stop key if that is due, types what the machine will take, and looks.
    async fn exchange(&mut self, expects_calls: bool) -> Result<Seen> {
        let Some(watch) = &mut self.watch else { return Ok(Seen::Nothing) };
        // Keys in doubt have to be offered again as they are, so they cannot be dropped yet.
        if let (Some(count), 0) = (self.stop_after, self.in_doubt) {
            if !watch.press_stop().await? {
                return Ok(Seen::Nothing);
            }
            self.drop_keys(count, KeyLoss::Stopped);
        }
        let Some(watch) = &mut self.watch else { return Ok(Seen::Nothing) };
        if self.in_doubt == 0 {
            self.in_doubt = self.keys.len().min(watch.most_keys());
        }
        let seen = watch.look(&self.keys[..self.in_doubt], expects_calls).await?;
        if let Seen::Screen { typed, .. } | Seen::Call { typed } = seen {
            self.in_doubt = 0;
            if typed > 0 {
                self.typed_at = self.cx.wire.now();
                self.settle(typed);
            }
        }
        Ok(seen)
    }

    /// Takes `count` keys from the front of those that wait.
    fn settle(&mut self, count: usize) {
        self.keys.drain(..count.min(self.keys.len()));
        self.stop_after = self.stop_after.map(|after| after.saturating_sub(count));
        self.report(MirrorEvent::Settled(count));
    }

    fn drop_keys(&mut self, count: usize, why: KeyLoss) {
        self.in_doubt = 0;
        self.stop_after = self.stop_after.filter(|_| why == KeyLoss::Unconfirmed);
        if count > 0 {
            self.settle(count);
            self.cx.note(Note::KeysDropped(count, why));
        }
    }

    /// Reports `screen` if it is new, and says whether it is.
    fn show(&mut self, screen: Snapshot) -> bool {
        if self.screen.as_ref() == Some(&screen) {
            return false;
        }
        if screen.is_bitmap && !self.screen.as_ref().is_some_and(|old| old.is_bitmap) {
            self.cx.note(Note::ShowsGraphics);
        }
        self.screen = Some(screen.clone());
        self.report(MirrorEvent::Screen(screen.into()));
        true
    }

    fn report(&self, event: MirrorEvent) {
        self.cx.reporter.report(Event::Mirror(event));
    }
}
