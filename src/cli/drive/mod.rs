//! Running jobs without the screen: once on every port, or again at each save of a file.

mod asker;
mod port_run;
mod ports;
mod watch;

use anyhow::{Error, Result, anyhow};

pub use watch::watch;

use super::Interrupted;
use super::output::{Styled, print_styled};
use crate::job::Setup;
use crate::link::Command;
use crate::transfer::{Failure, Job, Outcome};
use ports::{Message, Ports};

/// Runs a job on every port of `setup` at once, and prints what `conclude` makes of each outcome.
pub fn drive<T: Into<Styled>>(
    setup: &Setup,
    job: impl Fn() -> Job,
    mut conclude: impl FnMut(&Outcome) -> Result<T>,
) -> Result<()> {
    let mut ports = Ports::open(setup, || Some(job().before_closing()))?;
    while ports.are_running() {
        match ports.next(None) {
            Some(Message::Line(_)) => ports.command_all(|| Command::Proceed),
            Some(Message::Stop) => ports.command_all(|| Command::Cancel),
            Some(Message::Link(index, event)) if ports.all[index].is_running => {
                let Some(outcome) = ports.hear(index, event)? else { continue };
                let port = &mut ports.all[index];
                let printed = port.above_bars(|| print_styled(&port.label, conclude(&outcome)?));
                match (printed, outcome.result) {
                    (Ok(()), _) => {}
                    (Err(error), Err(Failure::Cancelled)) => port.fail(error.context(Interrupted)),
                    (Err(error), _) => port.fail(error),
                }
            }
            Some(Message::Link(..)) | None => {}
        }
    }
    verdict(ports)
}

/// Closes the ports, and fails if any of them did.
fn verdict(mut ports: Ports) -> Result<()> {
    let count = ports.all.len();
    let mut errors: Vec<_> = ports.all.iter_mut().filter_map(|port| port.error.take()).collect();
    if count == 1 || errors.is_empty() {
        return errors.pop().map_or(Ok(()), Err);
    }
    let error = anyhow!("{} of {count} stations did not finish", errors.len());
    Err(if errors.iter().any(Error::is::<Interrupted>) {
        error.context(Interrupted)
    } else {
        error
    })
}
