//! Sending a file again at each save.

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Result, anyhow};

use super::error::{Interrupted, explain, is_cancelled};
use super::output::{print, print_part, say};
use super::plain_text::PlainText;
use super::runner::{Message, Stations, Step};
use crate::agent::{Capability, Command, Reason, Reply};
use crate::job::{Event, Job, SendOptions, Sending, Setup, Ticket, Work};
use crate::link;
use crate::message::{Enter, Instruction, stamped};
use crate::profile::{Profile, Refusal};
use crate::protocol::Method;
use crate::store::Watcher;

/// The file to watch, and how it is sent.
pub struct Watched {
    pub path: PathBuf,
    pub entry: Option<String>,
    pub options: SendOptions,
}

/// What the file held at one save.
struct Version {
    bytes: Vec<u8>,
    sending: Sending,
}

/// What one station has been sent, and is being sent.
#[derive(Default)]
struct Sends {
    arrived: Option<Rc<Version>>,
    under_way: Option<(Rc<Version>, Ticket<<Sending as Job>::Value>)>,
    /// The file has been saved since the last send was started.
    is_outdated: bool,
    /// A console's program has no other screen than ours.
    console: Option<PlainText>,
}

struct Watch<'a> {
    file: Watched,
    /// `None` if the last save cannot be sent.
    latest: Option<Rc<Version>>,
    stations: &'a mut Stations,
    sends: Vec<Sends>,
}

/// Sends `file` to every station, and again at each save until it is interrupted.
pub fn prepare(setup: Setup, file: Watched) -> Result<Step> {
    file.options.check(&setup.profile)?;
    let (watcher, bytes) = Watcher::new(file.path.clone(), Instant::now())?;
    Ok(Step::new(setup, move |stations| {
        stations.begin(|| None)?;
        if stations.all.iter().all(|station| station.connection.is_none()) {
            return stations.verdict();
        }
        let (profile, is_program) =
            (&stations.setup.profile, file.options.method == Method::Program);
        say(format_args!("Watching {}: each save sends it. Ctrl+C stops.", file.path.display()));
        advice(profile).filter(|_| is_program).into_iter().for_each(say);
        if profile.console {
            stations.inbox.listen()?;
        }
        let console = || profile.console.then(|| PlainText::new(profile.full_charset()));
        let sends = stations.all.iter().map(|_| Sends { console: console(), ..Sends::default() });
        Watch { file, latest: None, sends: sends.collect(), stations }.run(watcher, bytes)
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
        let mut is_stopping = false;
        while !is_stopping || self.stations.are_running() {
            match self.stations.inbox.next((!is_stopping).then(|| watcher.deadline())) {
                Some(Message::Interrupt) if !is_stopping => {
                    (is_stopping, self.latest) = (true, None);
                    self.stations.command_all(|| Command::Cancel);
                }
                Some(Message::Line(line)) => self.take_line(&line),
                Some(Message::Station(index, event)) => self.hear(index, event)?,
                _ => {}
            }
            if !is_stopping && let Some(save) = watcher.poll(Instant::now()) {
                self.take_save(save);
            }
        }
        Err(anyhow!("{} is no longer watched", self.file.path.display()).context(Interrupted))
    }

    fn take_save(&mut self, save: Result<Vec<u8>>) {
        let Watched { path, entry, options } = &self.file;
        let version = save.and_then(|bytes| {
            let file = options.open(&path.display().to_string(), bytes, entry.as_deref())?;
            let (bytes, profile) = (file.bytes.clone(), &self.stations.setup.profile);
            Ok(Rc::new(Version { bytes, sending: Sending::of_file(file, profile, *options)? }))
        });
        self.stations.all[0].above_bars(|| match &version {
            Ok(version) => version.sending.remarks.iter().for_each(say),
            Err(error) => {
                say(explain(error));
                say(stamped("", "Nothing was sent. Waiting for the next save."));
            }
        });
        self.latest = version.ok();
        self.stations.shown.clear();
        for index in 0..self.sends.len() {
            self.sends[index].is_outdated = true;
            self.catch_up(index);
        }
    }

    /// Starts the latest version, or cancels for it a send that still waits for the machine.
    fn catch_up(&mut self, index: usize) {
        let (sends, station) = (&mut self.sends[index], &mut self.stations.all[index]);
        let SendOptions { method, run, .. } = self.file.options;
        // A prompt that asks nothing of the user may stand while a machine's agent is being sent.
        let has_not_begun = |prompt: &mut Instruction| {
            method.is_verbatim() || prompt.enter != Enter::No || !prompt.lines.is_empty()
        };
        if sends.is_outdated && station.instruction.take_if(has_not_begun).is_some() {
            station.command(Command::Cancel);
        }
        let is_free = !station.is_running && station.connection.is_some();
        let Some(version) = self.latest.as_ref().filter(|_| sends.is_outdated && is_free) else {
            return;
        };
        sends.is_outdated = false;
        // With --run, saving is also the way to start the program again.
        if !run && sends.arrived.as_ref().is_some_and(|old| old.bytes == version.bytes) {
            let unchanged =
                format!("{} has not changed, so it was not sent again.", version.sending.name);
            return station.above_bars(|| say(stamped(&station.label, &unchanged)));
        }
        let Work { request, ticket } = version.sending.work();
        station.begin(Command::Run(request));
        sends.under_way = Some((version.clone(), ticket));
    }

    fn hear(&mut self, index: usize, event: Event) -> Result<()> {
        if let Some(text) = self.sends[index].console.as_mut().and_then(|it| it.take(&event)) {
            _ = print_part(text);
        }
        self.stations.show(index, event)?;
        self.conclude(index);
        self.catch_up(index);
        Ok(())
    }

    fn conclude(&mut self, index: usize) {
        let (sends, station) = (&mut self.sends[index], &self.stations.all[index]);
        let Some((version, ticket)) = sends.under_way.take_if(|_| !station.is_running) else {
            return;
        };
        let Some(sent) = ticket.take().map(|it| version.sending.conclude(it)) else { return };
        let has_next = sends.is_outdated && self.latest.is_some();
        let is_superseded = has_next && sent.as_ref().is_err_and(is_cancelled);
        station.above_bars(|| match &sent {
            // The watch goes on whether or not anybody reads of it.
            Ok(sent) => _ = print(stamped(&station.label, &sent.to_string())),
            Err(_) if is_superseded => {}
            Err(error) => say(stamped(&station.label, &explain(error))),
        });
        sends.arrived = sent.is_ok_and(|sent| !sent.delivery.is_unanswered).then_some(version);
        if has_next && !is_superseded {
            self.stations.shown.clear();
        }
    }

    /// Enter is for a send that waits for it. On a console, other lines answer the program's INPUT.
    fn take_line(&self, line: &str) {
        let profile = &self.stations.setup.profile;
        for station in &self.stations.all {
            let takes_enter = station.instruction.as_ref().is_some_and(|it| it.enter != Enter::No);
            let is_free = !station.is_running || (takes_enter && !line.is_empty());
            station.command(match profile.console && is_free {
                true => link::Command::Send(Sending::lines(&format!("{line}\n"), profile).0),
                false => Command::Reply(Reply::Yes).into(),
            });
        }
    }
}
