//! The stations as a set: opening them, choosing among them, and hearing from them.

mod chat;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::chat_signs;
use super::station::{Station, StationId, WindowId};
use super::task::{NextStep, Task};
use crate::job::{Mirroring, Setup};
use crate::line::registers::Multiplexer;
use crate::link::{Command, Direction, Event};
use crate::screen::Size;
use crate::store::Profile;
use crate::transfer::{Burst, Enter, Failure, Job, Order, Outcome, Pace, zmodem};
use crate::ui::base::keys::PREFIX;
use crate::ui::base::{Level, Notice, Notices};

const BUSY: &str = "The line is busy. Wait, or cancel with Esc.";

/// Called by each link's thread with its events.
pub type EventSink = Arc<dyn Fn(StationId, Event) + Send + Sync>;

/// One station is *heard*: its windows are shown. Any number are *chosen*: they are sent to.
pub struct Stations {
    all: Vec<Station>,
    heard: usize,
    next_id: StationId,
    /// The size of the receive window, as the links know it.
    told_size: Option<Size>,
    deliver: EventSink,
}

impl Stations {
    pub(super) fn new(deliver: EventSink) -> Self {
        Self { all: Vec::new(), heard: 0, next_id: 0, told_size: None, deliver }
    }

    /// Opens the ports of `setup` in place of those that are open, unless none of them opens.
    pub(super) fn open(&mut self, setup: &Setup, notices: &mut Notices) -> Result<()> {
        let (deliver, first_id) = (self.deliver.clone(), self.next_id);
        self.next_id += setup.ports.len();
        let links = setup.open(|| None, move |number, event| deliver(first_id + number, event));
        let (mut stations, mut errors) = (Vec::new(), Vec::new());
        for (number, (address, link)) in setup.ports.iter().cloned().zip(links).enumerate() {
            match link {
                Ok(link) => {
                    stations.push(Station::new(first_id + number, number, address, link, setup))
                }
                Err(error) => errors.push((number, error)),
            }
        }
        for (number, error) in errors {
            if stations.is_empty() {
                return Err(error);
            }
            notices.add(Notice::error(&error.context(format!("Station {number} is left out"))));
        }
        self.all = stations;
        self.heard = 0;
        self.told_size = None;
        Ok(())
    }

    pub(super) fn set_profile(&mut self, profile: &Profile) {
        self.told_size = None;
        for station in &mut self.all {
            station.set_profile(profile);
        }
    }

    pub fn all(&self) -> &[Station] {
        &self.all
    }

    /// Offers each station's window `id` this much room, which one of a fixed size declines.
    pub fn resize(&mut self, id: WindowId, columns: u16, rows: u16) {
        // The machine's screen has one size, whether or not it shows what is typed.
        let ids: &[_] = match id {
            WindowId::Sent => &[WindowId::Sent],
            WindowId::Received | WindowId::Both => &[WindowId::Received, WindowId::Both],
        };
        let size = Size { columns, rows };
        let is_news = id != WindowId::Sent && self.told_size.replace(size) != Some(size);
        for station in &mut self.all {
            ids.iter().for_each(|&id| station.window_mut(id).resize(columns, rows));
            if is_news {
                station.link.command(Command::Resize(size));
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn are_several(&self) -> bool {
        self.all.len() > 1
    }

    pub fn heard(&self) -> Option<&Station> {
        self.all.get(self.heard)
    }

    pub fn heard_mut(&mut self) -> Option<&mut Station> {
        self.all.get_mut(self.heard)
    }

    pub fn heard_index(&self) -> usize {
        self.heard
    }

    pub fn listen_to(&mut self, index: usize) {
        if let Some(station) = self.all.get_mut(index) {
            station.has_unread = false;
            self.heard = index;
        }
    }

    pub fn choose(&mut self, index: usize, is_chosen: bool) {
        if let Some(station) = self.all.get_mut(index) {
            station.is_chosen = is_chosen;
        }
    }

    fn chosen(&self) -> impl Iterator<Item = &Station> {
        self.all.iter().filter(|station| station.is_chosen)
    }

    /// The station that is heard, and then the others that are chosen.
    pub fn in_use(&self) -> impl Iterator<Item = &Station> {
        let heard = self.heard().map(|station| station.id);
        self.heard()
            .into_iter()
            .chain(self.chosen().filter(move |station| Some(station.id) != heard))
    }

    /// The choice as a multiplexer's OUT statements: those for sending, and the one for listening.
    pub fn multiplexer_outs(&self) -> (Vec<String>, Vec<String>) {
        let Some(last) = self.all.last().filter(|_| self.are_several()) else {
            return Default::default();
        };
        let chosen = || self.chosen().map(|station| station.number);
        let heard = self.heard().map(|station| station.number);
        let card = |slot| Multiplexer::new(slot, chosen(), heard).outs();
        let (send, listen): (_, Vec<_>) = (0..=last.number / Multiplexer::LINES).map(card).unzip();
        (send, listen.into_iter().flatten().collect())
    }

    pub fn has_transfer(&self) -> bool {
        self.all.iter().any(|station| station.task.is_some())
    }

    /// Whether Esc has something to cancel. Keys that wait for a dead station out of sight do not count.
    pub fn can_cancel(&self) -> bool {
        let is_working = |station: &Station| {
            station.task.is_some()
                || station.status.is_some_and(|status| status.backlog && status.up)
        };
        self.heard().is_some_and(Station::is_busy) || self.in_use().any(is_working)
    }

    pub fn cancel(&self) {
        for station in self.in_use() {
            station.link.command(Command::Cancel);
        }
    }

    /// Like [`cancel`](Self::cancel), at every station that has a transfer.
    pub fn cancel_all(&self) {
        for station in self.all.iter().filter(|station| station.task.is_some()) {
            station.link.command(Command::Cancel);
        }
    }

    /// Cancels the ZMODEM send that the machine of station `id` has started.
    pub fn decline(&self, id: StationId) {
        let burst = Burst { bytes: zmodem::CANCEL.to_vec(), pace: Pace::Binary(Duration::ZERO) };
        if let Some(station) = self.all.iter().find(|station| station.id == id) {
            station.link.command(Command::Send(vec![burst]));
        }
    }

    /// Whether a transfer waits for Enter. If none does, Enter is a key like any other.
    pub fn want_enter(&self) -> bool {
        let mut prompts =
            self.all.iter().filter_map(|station| station.task.as_ref()?.prompt.as_ref());
        prompts.any(|prompt| matches!(prompt.enter, Enter::ToBegin | Enter::IfTypedAlready))
    }

    pub fn proceed(&self) {
        for station in self.all.iter().filter(|station| station.warning().is_none()) {
            station.link.command(Command::Proceed);
        }
    }

    /// Whether a key that is typed now would reach a station.
    pub fn take_keys(&self) -> bool {
        self.chosen().any(Station::takes_keys)
    }

    /// Sends keys or text to each chosen station that is free, and says if one is not.
    pub fn transmit(&mut self, bursts: &[Burst], notices: &mut Notices) {
        let is_taken = |station: &Station| station.is_chosen && !station.takes_keys();
        if let Some(index) = self.all.iter().position(is_taken) {
            let refusal = Notice::warning("Not sent: a transfer has the line. Esc cancels it.");
            notices.show(self.about(index, refusal));
        } else if !self.take_keys() {
            notices.show(Notice::warning(format!(
                "Not sent: no station is chosen. {PREFIX} n chooses."
            )));
        }
        for station in &mut self.all {
            if station.is_chosen && station.takes_keys() {
                station.link.command(Command::Send(bursts.to_vec()));
                station.scroll_to_end();
            }
        }
    }

    /// Mirrors the station that is heard whenever it is free, if that is `wanted`, and no other.
    pub fn follow_mirror(&mut self, wanted: Option<Mirroring>) {
        for (index, station) in self.all.iter_mut().enumerate() {
            let wanted = wanted.filter(|_| index == self.heard && !station.is_busy());
            if wanted.is_some() {
                station.end_chat();
            }
            station.mirrored.follow(wanted, &station.link);
        }
    }

    pub fn tell_mirror(&mut self, order: Order, notices: &mut Notices) {
        let Some(station) = self.heard_mut() else { return };
        if !station.mirrored.tell(order, &station.link) {
            notices.show(Notice::warning("Not typed, because the line is busy."));
        }
    }

    /// Fails unless the station that is heard can begin a transfer.
    pub fn check_heard(&self) -> Result<()> {
        match self.heard() {
            None => bail!("There is no port yet; F9 connects to one."),
            Some(station) if station.is_busy() => bail!(BUSY),
            Some(_) => Ok(()),
        }
    }

    /// Fails unless one of the chosen stations can begin a transfer.
    pub fn check_chosen(&self) -> Result<()> {
        if self.is_empty() {
            return self.check_heard();
        } else if self.chosen().next().is_none() {
            bail!("No station is chosen; {PREFIX} n chooses.");
        } else if self.chosen().all(Station::is_busy) {
            bail!(BUSY);
        }
        Ok(())
    }

    pub(super) fn start_on_heard(&mut self, (task, job): (Task, Job)) -> Result<()> {
        self.check_heard()?;
        if let Some(station) = self.heard_mut() {
            station.start(task, job);
        }
        Ok(())
    }

    /// Starts a transfer at each chosen station. One that is busy holds up no other.
    pub(super) fn start_on_chosen(&mut self, make: impl Fn() -> (Task, Job)) -> Result<()> {
        self.check_chosen()?;
        for station in &mut self.all {
            if station.is_chosen && !station.is_busy() {
                let (task, job) = make();
                station.start(task, job);
            } else {
                station.result =
                    station.is_chosen.then(|| Notice::error(&"left out, because it was busy"));
            }
        }
        Ok(())
    }

    /// Frees each chosen station whose send has not begun, and gives the name of one such send.
    pub(super) fn withdraw_waiting_sends(&mut self) -> Option<String> {
        let chosen = self.all.iter_mut().filter(|station| station.is_chosen);
        Vec::from_iter(chosen.filter_map(Station::withdraw_waiting_send)).pop()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.all.iter().filter_map(Station::deadline).min()
    }

    pub fn tick(&mut self, now: Instant) {
        for station in &mut self.all {
            station.tick(now);
        }
    }

    pub(super) fn handle_event(
        &mut self,
        id: StationId,
        event: Event,
        notices: &mut Notices,
    ) -> Option<NextStep> {
        let index = self.all.iter().position(|station| station.id == id)?;
        let (station, is_heard) = (&mut self.all[index], index == self.heard);
        match event {
            Event::Traffic(mut traffic) => {
                if let Some(chat) =
                    station.left_chat.take_if(|_| chat_signs::take_sign(&mut traffic))
                {
                    notices.show(Notice::info(chat.welcome()));
                    station.begin_chat(chat);
                }
                let has_left = station.chat().is_some() && chat_signs::take_farewell(&mut traffic);
                station.has_unread |=
                    !is_heard && traffic.is_text && traffic.direction == Direction::In;
                let call = station.record(&traffic);
                if has_left {
                    self.leave_chat(index, notices);
                    return None;
                }
                return call.filter(|_| is_heard && !station.is_busy()).map(NextStep::Called);
            }
            Event::Status(status) => {
                station.history.note(status);
                let was_down = station.status.replace(status).is_some_and(|old| !old.up);
                if was_down && status.up && is_heard {
                    notices.show(Notice::info(format!("Connected: {}", station.link.name())));
                }
            }
            Event::Charset(_) | Event::Attachment(_) => {}
            Event::Note(note) => notices.add(Notice::warning(note)),
            Event::Trouble(trouble) => notices.show(self.about(index, Notice::error(&trouble))),
            Event::Report(_) if station.withdrawn > 0 => {}
            Event::Finished(_) if station.withdrawn > 0 => station.withdrawn -= 1,
            Event::Report(report) => {
                let entry = station.task.as_mut()?.report(report)?;
                station.result = Some(entry.clone());
                // A server's log is the same whichever station is heard.
                let entry = self.about(index, entry);
                for station in &mut self.all {
                    station.log(&entry);
                }
            }
            Event::Background(report) => notices.add(station.mirrored.report(report)?),
            Event::BackgroundEnded(result) => {
                notices.add(station.mirrored.end(&result)?);
                return matches!(result, Err(Failure::Other(_))).then_some(NextStep::NoMirror);
            }
            Event::Finished(outcome) => return self.finish(index, &outcome, notices),
        }
        None
    }

    fn finish(
        &mut self,
        index: usize,
        outcome: &Outcome,
        notices: &mut Notices,
    ) -> Option<NextStep> {
        let mut task = self.all[index].task.take()?;
        let is_chat = task.is_chat();
        // A transfer that never began has not taken the machine out of its chat.
        let paused = task
            .paused_chat
            .take()
            .filter(|_| outcome.result.is_err() && outcome.progress.is_none());
        let (is_send, is_server) = (task.is_send(), task.is_server());
        let (result, next_step) = task.finish(outcome);
        match (&next_step, paused) {
            (Some(NextStep::Chat(chat)), _) => self.all[index].begin_chat(chat.clone()),
            (_, Some(chat)) => self.all[index].begin_chat(chat),
            _ => {}
        }
        if is_server {
            notices.show(result);
        } else {
            self.all[index].result = Some(result.clone());
            let tally = self.tally().filter(|_| is_send);
            notices.show(tally.unwrap_or_else(|| self.about(index, result)));
            if let Some(tally) = self.tally().filter(|_| is_chat) {
                notices.add(tally);
            }
        }
        next_step
    }

    /// `notice`, with the station's number if there is more than one.
    fn about(&self, index: usize, mut notice: Notice) -> Notice {
        if let Some(station) = self.all.get(index).filter(|_| self.are_several()) {
            notice.text = format!("Station {}: {}", station.number, notice.text);
        }
        notice
    }

    /// How a transfer to several stations has gone so far.
    fn tally(&self) -> Option<Notice> {
        let results: Vec<_> = self.all.iter().flat_map(|station| &station.result).collect();
        let busy = self.all.iter().filter(|station| station.task.is_some()).count();
        let failed = results.iter().filter(|result| result.level == Level::Error).count();
        let counts: Vec<_> =
            [(results.len() - failed, "done"), (failed, "failed"), (busy, "under way")]
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, what)| format!("{count} {what}"))
                .collect();
        let text = format!("Stations: {}. {PREFIX} n shows each result.", counts.join(", "));
        (results.len() + busy > 1)
            .then(|| if failed > 0 { Notice::error(&text) } else { Notice::info(text) })
    }
}
