//! Standard input and output joined to the line.
//!
//! Reading and printing each have a thread. So the slower side holds up the faster, and a signal is
//! heard even while both are stuck.

mod input;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use std::{io, thread};

use anyhow::{Context, Result, bail};
use indicatif::ProgressDrawTarget;

use super::error::Interrupted;
use super::link_args::LinkArgs;
use super::output::print_part;
use super::plain_text::PlainText;
use super::runner::{Message, Stations, Step};
use crate::agent::{Command, Reply};
use crate::job::{Job, Piping, Work};
use crate::store::Home;

/// How often a signal is looked for while standard output takes nothing.
const STUCK: Duration = Duration::from_millis(100);

pub fn prepare(link: LinkArgs, home: &Home) -> Result<Step> {
    Ok(Step::new(link.resolve_with_port(home)?, run))
}

fn run(stations: &mut Stations) -> Result<()> {
    let profile = stations.setup.profile.clone();
    let mut plain = PlainText::new(profile.full_charset());
    let (piping, feeder) = Piping::prepare(&profile);
    let Work { request, ticket } = piping.work();
    let mut first = Some(Command::Run(request));
    // A bar would stand in the middle of the machine's text.
    stations.bars.set_draw_target(ProgressDrawTarget::hidden());
    stations.begin(|| first.take())?;
    if !stations.are_running() {
        return stations.verdict();
    }

    let (sender, (failer, failed)) = (stations.inbox.sender.clone(), channel());
    thread::Builder::new().name("input".into()).spawn(move || {
        let wake = || sender.send(Message::Input).is_ok();
        match input::read(io::stdin(), &profile, |bursts| feeder.send(bursts).is_ok() && wake()) {
            Ok(()) => drop(feeder),
            Err(error) => _ = failer.send(error),
        }
        wake();
    })?;

    let ((printer, texts), (acknowledger, printed)) = (channel::<String>(), channel());
    let output = move || texts.iter().try_for_each(|text| acknowledger.send(print_part(text)));
    thread::Builder::new().name("output".into()).spawn(output)?;
    let print = |text, stations: &Stations| {
        printer.send(text)?;
        loop {
            match printed.recv_timeout(STUCK) {
                _ if stations.inbox.is_interrupted() => bail!(Interrupted),
                Err(RecvTimeoutError::Timeout) => {}
                result => return result?,
            }
        }
    };

    while stations.are_running() {
        match stations.inbox.next(None) {
            Some(Message::Station(index, event)) => match plain.take(&event) {
                Some(text) => print(text, stations)?,
                None => stations.show(index, event)?,
            },
            Some(Message::Interrupt) => bail!(Interrupted),
            _ => match failed.try_recv() {
                Ok(error) => return Err(error).context("cannot read standard input"),
                // Any command makes the job look at its input.
                Err(_) => stations.command_all(|| Command::Reply(Reply::Yes)),
            },
        }
    }
    print(plain.finish(), stations)?;
    ticket.take().transpose()?;
    stations.verdict()
}
