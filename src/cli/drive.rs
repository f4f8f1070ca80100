//! Running a job without the screen: instructions, progress, Enter and Ctrl+C.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{SyncSender, sync_channel};

use anyhow::{Result, bail};
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use super::output::{say, warn};
use super::{Interrupted, interrupt};
use crate::link::{Command, Event, Link, Setup, Status};
use crate::port::Address;
use crate::transfer::{Enter, Failure, Job, Outcome, Prompt, Report};

enum Message {
    Link(usize, Event),
    Enter,
    Stop,
}

struct Station {
    link: Link,
    bar: ProgressBar,
    status: Option<Status>,
    /// How many prompts it has made.
    prompts: usize,
    is_finished: bool,
}

/// Runs a job on every port of `setup` at once, and calls `conclude` as each of them ends.
pub fn drive(
    setup: &Setup,
    job: impl Fn() -> Job,
    mut conclude: impl FnMut(&Outcome) -> Result<()>,
) -> Result<()> {
    let (outbox, inbox) = sync_channel(1024);
    let stopper = outbox.clone();
    interrupt::on_signal(move || {
        // Once the transfer is over nobody listens, and the signal means what it always does.
        if stopper.send(Message::Stop).is_err() {
            std::process::exit(130);
        }
    })?;
    let bars = MultiProgress::new();
    let mut stations = Vec::new();
    for (index, address) in setup.ports.iter().enumerate() {
        let outbox = outbox.clone();
        let link = setup.open(address, index, Some(job()), move |event| {
            _ = outbox.send(Message::Link(index, event))
        })?;
        if matches!(address, Address::Pty(_) | Address::Listen(_) | Address::Ip232(_)) {
            say(format_args!("Waiting on {}", link.name()));
        }
        let bar =
            bars.add(ProgressBar::no_length().with_style(ProgressStyle::with_template("{msg}")?));
        stations.push(Station { link, bar, status: None, prompts: 0, is_finished: false });
    }

    let can_ask = io::stdin().is_terminal();
    let mut has_told_hold = false;
    let (mut result, mut prompts_shown, mut listens) = (Ok(()), 0, false);
    while stations.iter().any(|station| !station.is_finished) {
        let tell_all =
            |command: fn() -> Command| stations.iter().for_each(|s| s.link.command(command()));
        let (station, event) = match inbox.recv()? {
            Message::Link(index, event) => (&mut stations[index], event),
            Message::Enter => {
                tell_all(|| Command::Proceed);
                continue;
            }
            Message::Stop => {
                tell_all(|| Command::Cancel);
                continue;
            }
        };
        match event {
            _ if station.is_finished => {}
            Event::Traffic(_) => {}
            Event::Status(status) => {
                let before = station.status.replace(status).and_then(|status| status.hold);
                if let Some(hold) = status.hold.filter(|_| before.is_none()) {
                    station.bar.set_message(format!("Output is held: {hold}"));
                    // Without a terminal there is no bar, so say it once.
                    if station.bar.is_hidden() && !std::mem::replace(&mut has_told_hold, true) {
                        say(station.bar.message());
                    }
                }
            }
            Event::Note(note) | Event::Report(Report::Note(note)) => bars.suspend(|| warn(note)),
            Event::Trouble(trouble) => {
                bars.suspend(|| warn(&trouble));
                result = result.and_then(|()| bail!(trouble));
            }
            Event::Report(Report::Prompt(prompt)) => {
                station.prompts += 1;
                station.bar.set_message("");
                if station.prompts > prompts_shown {
                    prompts_shown = station.prompts;
                    bars.suspend(|| show(&prompt, can_ask));
                }
                if prompt.enter == Enter::ToBegin && !can_ask {
                    station.link.command(Command::Proceed);
                } else if prompt.enter != Enter::No
                    && can_ask
                    && !std::mem::replace(&mut listens, true)
                {
                    listen_for_enter(outbox.clone())?;
                }
            }
            Event::Report(Report::Progress(progress)) => {
                let filled = (progress.fraction().unwrap_or(0.0) * 20.0) as usize;
                let bar = progress
                    .total
                    .map(|_| format!("{}{} ", "█".repeat(filled), "░".repeat(20 - filled)));
                station.bar.set_message(format!(
                    "{} {}{progress}",
                    progress.stage,
                    bar.unwrap_or_default()
                ));
            }
            Event::Finished(outcome) => {
                station.is_finished = true;
                station.bar.finish_and_clear();
                result = match (bars.suspend(|| conclude(&outcome)), &outcome.result) {
                    (Err(error), Err(Failure::Cancelled)) => Err(error.context(Interrupted)),
                    (concluded, _) => concluded.and(result),
                };
            }
        }
    }
    // First, so that no link is left waiting to deliver.
    drop(inbox);
    result
}

fn show(prompt: &Prompt, can_ask: bool) {
    say(&prompt.lead);
    if !prompt.lines.is_empty() {
        say(format_args!("\n{}\n", prompt.lines.join("\n")));
    }
    match &*prompt.closing(can_ask) {
        "" => {}
        then => say(then),
    }
}

fn listen_for_enter(outbox: SyncSender<Message>) -> io::Result<()> {
    let listen = move || {
        io::stdin().lines().map_while(Result::ok).for_each(|_| _ = outbox.send(Message::Enter))
    };
    std::thread::Builder::new().name("enter".into()).spawn(listen).map(drop)
}
