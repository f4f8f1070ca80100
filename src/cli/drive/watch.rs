//! Sending a file again at each save.

use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Result, anyhow};

use super::ports::{Message, Ports};
use super::verdict;
use crate::charset::{Control, Decoder, Symbol};
use crate::cli::Interrupted;
use crate::cli::output::{print, print_part, say};
use crate::job::{SendOptions, Sending, Setup, stamped};
use crate::link::{Command, Direction, Event};
use crate::store::{Profile, Watcher};
use crate::transfer::{Enter, Failure, Method, Outcome, Prompt, Route};

/// What the file held at one save.
struct Version {
    bytes: Vec<u8>,
    sending: Sending,
}

/// What one port has been sent, is being sent, and is to be sent next.
#[derive(Clone, Default)]
struct Queue {
    arrived: Option<Rc<Version>>,
    under_way: Option<Rc<Version>>,
    next: Option<Rc<Version>>,
    /// The file has been saved since the send that is under way was started.
    is_outdated: bool,
}

struct Watch<'a> {
    name: String,
    entry: Option<&'a str>,
    profile: &'a Profile,
    options: SendOptions,
    ports: Ports,
    queues: Vec<Queue>,
    /// For what each port's console prints.
    decoders: Vec<Decoder>,
}

/// Sends `file` to every port of `setup`, and again at each save until it is interrupted.
pub fn watch(setup: &Setup, file: &Path, entry: Option<&str>, options: SendOptions) -> Result<()> {
    let (profile, name) = (&setup.profile, file.display().to_string());
    options.check(profile)?;
    let (mut watcher, bytes) = Watcher::new(file.into(), Instant::now())?;
    let mut ports = Ports::open(setup, || None)?;
    if ports.all.iter().all(|port| port.link.is_none()) {
        return verdict(ports);
    }
    say(format_args!("Watching {name}: each save sends it. Ctrl+C stops."));
    advice(profile, options).into_iter().for_each(say);
    if profile.console {
        ports.asker.listen()?;
    }
    let queues = vec![Queue::default(); ports.all.len()];
    let decoders = ports.all.iter().map(|_| Decoder::new(profile.full_charset())).collect();
    let mut watch = Watch { name, entry, profile, options, ports, queues, decoders };
    watch.take_save(Ok(bytes));
    loop {
        match watch.ports.next(Some(watcher.deadline())) {
            Some(Message::Stop) => return watch.stop(),
            Some(Message::Line(line)) => watch.take_line(&line),
            Some(Message::Link(index, event)) => watch.hear(index, event)?,
            None => {}
        }
        if let Some(save) = watcher.poll(Instant::now()) {
            watch.take_save(save);
        }
    }
}

/// How to be spared a typed line at each save.
fn advice(profile: &Profile, options: SendOptions) -> Option<&'static str> {
    match profile.route().ok().filter(|_| options.method == Method::Program)? {
        Route::Tvc(target) => (!target.is_console).then_some(
            "Each send needs a line typed on the TVC. With -p tvc-console, vonal types it.",
        ),
        Route::Commodore(boot) => (!boot.is_resident).then_some(
            "Each send needs a line typed on the machine. With --resident on, only the first does.",
        ),
    }
}

impl Watch<'_> {
    fn take_save(&mut self, save: Result<Vec<u8>>) {
        let version = save.and_then(|bytes| {
            let file = self.options.open(&self.name, bytes, self.entry)?;
            let bytes = file.bytes.clone();
            let sending = Sending::of_file(file, self.profile, self.options)?;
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
                return self.tell(&format!("{error:#}\n{left}"));
            }
        };
        version.sending.remarks.iter().for_each(|remark| self.tell(remark));
        self.ports.asker.forget();
        for index in 0..self.queues.len() {
            if !self.ports.all[index].is_running {
                self.start_next(index);
            }
        }
    }

    /// A send that still waits for the machine gives way to a newer save.
    fn cancel_if_outdated(&mut self, index: usize) {
        let port = &mut self.ports.all[index];
        // A prompt that asks nothing of the user may stand while a program's loader is being sent.
        let has_not_begun = |prompt: &mut Prompt| {
            self.options.method.is_verbatim()
                || prompt.enter != Enter::No
                || !prompt.lines.is_empty()
        };
        if self.queues[index].is_outdated && port.prompt.take_if(has_not_begun).is_some() {
            port.command(Command::Cancel);
        }
    }

    fn start_next(&mut self, index: usize) {
        let (queue, port) = (&mut self.queues[index], &mut self.ports.all[index]);
        let Some(version) = queue.next.take().filter(|_| port.link.is_some()) else { return };
        // With --run, saving is also the way to start the program again.
        if !self.options.run && queue.arrived.as_ref().is_some_and(|old| old.bytes == version.bytes)
        {
            let unchanged =
                format!("{} has not changed, so it was not sent again.", version.sending.name);
            return port.above_bars(|| say(stamped(&port.label, &unchanged)));
        }
        port.start(version.sending.job());
        (queue.under_way, queue.is_outdated) = (Some(version), false);
    }

    fn hear(&mut self, index: usize, event: Event) -> Result<()> {
        // A console's program has no other screen than ours.
        if let Event::Traffic(traffic) = &event
            && self.profile.console
            && traffic.is_text
            && traffic.direction == Direction::In
        {
            let mut text = String::new();
            self.decoders[index].feed(&traffic.bytes, |symbol| match symbol {
                Symbol::Char(c) => text.push(c),
                Symbol::Control(Control::NewLine) => text.push('\n'),
                _ => {}
            });
            _ = print_part(text);
        }
        if let Some(outcome) = self.ports.hear(index, event)? {
            self.conclude(index, &outcome);
            self.start_next(index);
        }
        self.cancel_if_outdated(index);
        Ok(())
    }

    fn conclude(&mut self, index: usize, outcome: &Outcome) {
        let (queue, port) = (&mut self.queues[index], &self.ports.all[index]);
        let Some(version) = queue.under_way.take() else { return };
        let is_sure = outcome.result.as_ref().is_ok_and(|done| done.doubt.is_none());
        let is_superseded = outcome.result == Err(Failure::Cancelled) && queue.next.is_some();
        port.above_bars(|| match version.sending.conclude(outcome) {
            // The watch goes on whether or not anybody reads of it.
            Ok(sentence) => _ = print(stamped(&port.label, &sentence)),
            Err(_) if is_superseded => {}
            Err(error) => say(stamped(&port.label, &format!("{error:#}"))),
        });
        queue.arrived = is_sure.then_some(version);
        if !is_superseded && queue.next.is_some() {
            self.ports.asker.forget();
        }
    }

    /// Enter is for a send that waits for it. On a console, other lines answer the program's INPUT.
    fn take_line(&self, line: &str) {
        for port in &self.ports.all {
            let takes_enter = port.prompt.as_ref().is_some_and(|prompt| prompt.enter != Enter::No);
            let is_free = !port.is_running || (takes_enter && !line.is_empty());
            port.command(match self.profile.console && is_free {
                true => Command::Send(Sending::lines(&format!("{line}\n"), self.profile).0),
                false => Command::Proceed,
            });
        }
    }

    fn tell(&self, text: &str) {
        if let Some(port) = self.ports.all.first() {
            port.above_bars(|| say(text));
        }
    }

    /// Cancels what is under way, and says how that leaves each machine.
    fn stop(mut self) -> Result<()> {
        self.queues.iter_mut().for_each(|queue| queue.next = None);
        self.ports.command_all(|| Command::Cancel);
        while self.ports.are_running() {
            if let Some(Message::Link(index, event)) = self.ports.next(None) {
                self.hear(index, event)?;
            }
        }
        Err(anyhow!("{} is no longer watched", self.name).context(Interrupted))
    }
}
