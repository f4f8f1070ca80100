//! Sending a file again at each save.

use std::fmt::Display;
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Result, anyhow};

use super::error::{Interrupted, explain, is_cancelled};
use super::output::{print, print_part, say};
use super::runner::{Message, Stations, Step};
use crate::agent::{Capability, Command, Reason, Reply};
use crate::charset::{Control, Decoder, Symbol};
use crate::job::{Event, Job, SendOptions, Sending, Setup, Ticket, Work};
use crate::link::{self, Direction};
use crate::message::{Enter, Instruction, stamped};
use crate::profile::{Profile, Refusal};
use crate::protocol::Method;
use crate::store::Watcher;

/// What the file held at one save.
struct Version {
    bytes: Vec<u8>,
    sending: Sending,
}

/// What one station has been sent, is being sent, and is to be sent next.
struct Queue {
    arrived: Option<Rc<Version>>,
    under_way: Option<(Rc<Version>, Ticket<<Sending as Job>::Value>)>,
    next: Option<Rc<Version>>,
    /// The file has been saved since the send that is under way was started.
    is_outdated: bool,
    /// For what its console prints.
    decoder: Decoder,
}

struct Watch<'a> {
    name: String,
    entry: Option<String>,
    profile: Profile,
    options: SendOptions,
    stations: &'a mut Stations,
    queues: Vec<Queue>,
}

/// Sends `file` to every station, and again at each save until it is interrupted.
pub fn prepare(
    setup: Setup,
    file: &Path,
    entry: Option<String>,
    options: SendOptions,
) -> Result<Step> {
    let (profile, name) = (setup.profile.clone(), file.display().to_string());
    options.check(&profile)?;
    let (watcher, bytes) = Watcher::new(file.into(), Instant::now())?;
    Ok(Step::new(setup, move |stations| {
        stations.begin(|| None)?;
        if stations.all.iter().all(|station| station.connection.is_none()) {
            return stations.verdict();
        }
        say(format_args!("Watching {name}: each save sends it. Ctrl+C stops."));
        advice(&profile).filter(|_| options.method == Method::Program).into_iter().for_each(say);
        if profile.console {
            stations.inbox.listen()?;
        }
        let queue = |_| Queue {
            arrived: None,
            under_way: None,
            next: None,
            is_outdated: false,
            decoder: Decoder::new(profile.full_charset()),
        };
        let queues = stations.all.iter().map(queue).collect();
        Watch { name, entry, profile, options, stations, queues }.run(watcher, bytes)
    }))
}

/// Why the user has to type a line at each save, if they have to.
fn advice(profile: &Profile) -> Option<String> {
    let Err(Refusal::Unsupported { machine, lack }) = profile.require(Capability::Stay) else {
        return None;
    };
    let need = format!("Each send needs a line typed on the {machine}");
    match lack.reason {
        // vonal types it.
        _ if profile.console => None,
        Reason::ResidentOff => Some(format!("{need}. With --resident on, only the first does.")),
        reason => Some(format!("{need}, since {reason}.")),
    }
}

impl Watch<'_> {
    fn run(mut self, mut watcher: Watcher, bytes: Vec<u8>) -> Result<()> {
        self.take_save(Ok(bytes));
        loop {
            match self.stations.inbox.next(Some(watcher.deadline())) {
                Some(Message::Interrupt) => return self.stop(),
                Some(Message::Line(line)) => self.take_line(&line),
                Some(Message::Station(index, event)) => self.hear(index, event)?,
                Some(Message::Input) | None => {}
            }
            if let Some(save) = watcher.poll(Instant::now()) {
                self.take_save(save);
            }
        }
    }

    fn take_save(&mut self, save: Result<Vec<u8>>) {
        let version = save.and_then(|bytes| {
            let file = self.options.open(&self.name, bytes, self.entry.as_deref())?;
            let bytes = file.bytes.clone();
            let sending = Sending::of_file(file, &self.profile, self.options)?;
            Ok(Rc::new(Version { bytes, sending }))
        });
        for index in 0..self.queues.len() {
            self.queues[index].next = version.as_ref().ok().cloned();
            self.queues[index].is_outdated = true;
            self.cancel_if_outdated(index);
        }
        let version = match version {
            Ok(version) => version,
            Err(error) => {
                let left = stamped("", "Nothing was sent. Waiting for the next save.");
                return self.tell(format!("{}\n{left}", explain(&error)));
            }
        };
        version.sending.remarks.iter().for_each(|remark| self.tell(remark));
        self.stations.shown.clear();
        for index in 0..self.queues.len() {
            if !self.stations.all[index].is_running {
                self.start_next(index);
            }
        }
    }

    /// A send that still waits for the machine gives way to a newer save.
    fn cancel_if_outdated(&mut self, index: usize) {
        let station = &mut self.stations.all[index];
        // A prompt that asks nothing of the user may stand while a machine's agent is being sent.
        let has_not_begun = |prompt: &mut Instruction| {
            self.options.method.is_verbatim()
                || prompt.enter != Enter::No
                || !prompt.lines.is_empty()
        };
        if self.queues[index].is_outdated && station.instruction.take_if(has_not_begun).is_some() {
            station.command(Command::Cancel);
        }
    }

    fn start_next(&mut self, index: usize) {
        let (queue, station) = (&mut self.queues[index], &mut self.stations.all[index]);
        let Some(version) = queue.next.take().filter(|_| station.connection.is_some()) else {
            return;
        };
        // With --run, saving is also the way to start the program again.
        if !self.options.run && queue.arrived.as_ref().is_some_and(|old| old.bytes == version.bytes)
        {
            let unchanged =
                format!("{} has not changed, so it was not sent again.", version.sending.name);
            return station.above_bars(|| say(stamped(&station.label, &unchanged)));
        }
        let Work { request, ticket } = version.sending.work();
        station.begin(Command::Run(request));
        (queue.under_way, queue.is_outdated) = (Some((version, ticket)), false);
    }

    fn hear(&mut self, index: usize, event: Event) -> Result<()> {
        // A console's program has no other screen than ours.
        if let Event::Link(link::Event::Traffic(traffic)) = &event
            && self.profile.console
            && traffic.is_text
            && traffic.direction == Direction::In
        {
            let mut text = String::new();
            self.queues[index].decoder.feed(&traffic.bytes, |symbol| match symbol {
                Symbol::Char(c) => text.push(c),
                Symbol::Control(Control::NewLine) => text.push('\n'),
                _ => {}
            });
            _ = print_part(text);
        }
        self.stations.show(index, event)?;
        if !self.stations.all[index].is_running {
            self.conclude(index);
            self.start_next(index);
        }
        self.cancel_if_outdated(index);
        Ok(())
    }

    fn conclude(&mut self, index: usize) {
        let (queue, station) = (&mut self.queues[index], &self.stations.all[index]);
        let Some((version, ticket)) = queue.under_way.take() else { return };
        let Some(outcome) = ticket.take() else { return };
        let sent = version.sending.conclude(outcome);
        let is_superseded = queue.next.is_some() && sent.as_ref().is_err_and(is_cancelled);
        station.above_bars(|| match &sent {
            // The watch goes on whether or not anybody reads of it.
            Ok(sent) => _ = print(stamped(&station.label, &sent.to_string())),
            Err(_) if is_superseded => {}
            Err(error) => say(stamped(&station.label, &explain(error))),
        });
        queue.arrived = sent.is_ok_and(|sent| !sent.delivery.is_unanswered).then_some(version);
        if !is_superseded && queue.next.is_some() {
            self.stations.shown.clear();
        }
    }

    /// Enter is for a send that waits for it. On a console, other lines answer the program's INPUT.
    fn take_line(&self, line: &str) {
        for station in &self.stations.all {
            let takes_enter =
                station.instruction.as_ref().is_some_and(|prompt| prompt.enter != Enter::No);
            let is_free = !station.is_running || (takes_enter && !line.is_empty());
            station.command(match self.profile.console && is_free {
                true => link::Command::Send(Sending::lines(&format!("{line}\n"), &self.profile).0),
                false => Command::Reply(Reply::Yes).into(),
            });
        }
    }

    fn tell(&self, text: impl Display) {
        if let Some(station) = self.stations.all.first() {
            station.above_bars(|| say(text));
        }
    }

    /// Cancels what is under way, and says how that leaves each machine.
    fn stop(mut self) -> Result<()> {
        self.queues.iter_mut().for_each(|queue| queue.next = None);
        self.stations.command_all(|| Command::Cancel);
        while self.stations.are_running() {
            if let Some(Message::Station(index, event)) = self.stations.inbox.next(None) {
                self.hear(index, event)?;
            }
        }
        Err(anyhow!("{} is no longer watched", self.name).context(Interrupted))
    }
}
