//! The stations as a set: opening them, choosing among them, and hearing from them.

mod chat;
mod events;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::station::{Station, StationId, WindowId};
use super::task::Task;
use crate::agent::{self, MirrorCommand, Reply, Request, Target};
use crate::job::{Event, Setup};
use crate::line::registers::Multiplexer;
use crate::link::Command;
use crate::message::Enter;
use crate::profile::Profile;
use crate::protocol::zmodem;
use crate::screen::Size;
use crate::ui::base::keys::{PREFIX, key_name};
use crate::ui::base::{Action, Notice, Notices};
use crate::wire::{Burst, Pace};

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
        let connections =
            setup.open(|_| None, move |number, event| deliver(first_id + number, event));
        let (mut stations, mut errors) = (Vec::new(), Vec::new());
        for (number, (address, opened)) in setup.ports.iter().cloned().zip(connections).enumerate()
        {
            match opened {
                Ok(connection) => stations.push(Station::new(
                    first_id + number,
                    number,
                    address,
                    connection,
                    setup,
                )),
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
                station.connection.command(Command::Resize(size));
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
                || station.is_busy()
                    && station.status.is_some_and(|status| status.backlog && status.up)
        };
        self.heard().is_some_and(Station::is_busy) || self.in_use().any(is_working)
    }

    pub fn cancel(&self) {
        for station in self.in_use() {
            station.connection.command(agent::Command::Cancel);
        }
    }

    /// Cancels every task, and stops every server.
    pub(super) fn stop_all(&mut self) {
        for station in &mut self.all {
            if station.task.is_some() {
                station.connection.command(agent::Command::Cancel);
            }
            station.stop_server();
        }
    }

    /// Whether a station that is heard or chosen has a server.
    pub fn is_serving(&self) -> bool {
        self.in_use().any(|station| station.server.is_some())
    }

    pub fn stop_serving(&mut self) {
        for (index, station) in self.all.iter_mut().enumerate() {
            if station.is_chosen || index == self.heard {
                station.stop_server();
            }
        }
    }

    /// Fails if any station has a server, which keeps the settings that it was started with.
    pub fn check_no_server(&self) -> Result<()> {
        match self.all.iter().position(|station| station.server.is_some()) {
            Some(index) => bail!(self.about(index, Notice::info(server_has_line("The"))).text),
            None => Ok(()),
        }
    }

    /// Cancels the ZMODEM send that the machine of station `id` has started.
    pub fn decline(&self, id: StationId) {
        let burst = Burst { bytes: zmodem::CANCEL.to_vec(), pace: Pace::Binary(Duration::ZERO) };
        if let Some(station) = self.all.iter().find(|station| station.id == id) {
            station.connection.command(Command::Send(vec![burst]));
        }
    }

    /// Whether a transfer waits for Enter. If none does, Enter is a key like any other.
    pub fn want_enter(&self) -> bool {
        let mut prompts =
            self.all.iter().filter_map(|station| station.task.as_ref()?.instruction.as_ref());
        prompts.any(|prompt| matches!(prompt.enter, Enter::ToBegin | Enter::IfTypedAlready))
    }

    pub fn proceed(&self) {
        for station in self.all.iter().filter(|station| station.warning().is_none()) {
            station.connection.command(agent::Command::Reply(Reply::Yes));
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
            let refusal = match self.all[index].task {
                Some(_) => {
                    "Typed keys are not sent while a transfer has the line. Esc cancels it.".into()
                }
                None => format!(
                    "{} {} can still send a file.",
                    server_has_line("Typed keys are not sent while the"),
                    key_name(Action::SendFile)
                ),
            };
            notices.show(self.about(index, Notice::warning(refusal)));
        } else if !self.take_keys() {
            notices.show(Notice::warning(format!(
                "Not sent: no station is chosen. {PREFIX} n chooses."
            )));
        }
        for station in &mut self.all {
            if station.is_chosen && station.takes_keys() {
                station.connection.command(Command::Send(bursts.to_vec()));
                station.scroll_to_end();
            }
        }
    }

    /// Mirrors the station that is heard, if that is `wanted`, and no other.
    pub fn follow_mirror(&mut self, wanted: Option<Arc<dyn Target>>) {
        for (index, station) in self.all.iter_mut().enumerate() {
            let wanted = wanted.clone().filter(|_| index == self.heard);
            if wanted.is_some() {
                station.end_chat();
            }
            station.mirror.follow(wanted, &station.connection);
        }
    }

    pub fn tell_mirror(&mut self, command: MirrorCommand, notices: &mut Notices) {
        let Some(station) = self.heard_mut() else { return };
        // Keys that waited for the user to prepare the machine would be typed into another program.
        let is_waiting = station.task.as_ref().is_some_and(|task| task.instruction.is_some());
        if is_waiting || !station.mirror.tell(command, &station.connection) {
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

    pub(super) fn start_on_heard(&mut self, task: (Task, Request)) -> Result<()> {
        self.check_heard()?;
        if let Some(station) = self.heard_mut() {
            station.start(task);
        }
        Ok(())
    }

    /// Starts something at each chosen station. One that is busy holds up no other.
    pub(super) fn start_on_chosen(&mut self, start: impl Fn(&mut Station)) -> Result<()> {
        self.check_chosen()?;
        for station in &mut self.all {
            if station.is_chosen && !station.is_busy() {
                start(station);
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

    /// `notice`, with the station's number if there is more than one.
    fn about(&self, index: usize, mut notice: Notice) -> Notice {
        if let Some(station) = self.all.get(index).filter(|_| self.are_several()) {
            notice.text = format!("Station {}: {}", station.number, notice.text);
        }
        notice
    }
}

fn server_has_line(opening: &str) -> String {
    format!("{opening} server has the line. {} stops it.", key_name(Action::Serve))
}
