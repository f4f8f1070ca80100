//! Text that is sent as it comes, for as long as it comes.

use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::Duration;

use super::{Error, Event, Note, Result};
use crate::wire::{self, Burst, Reporter, View, Wire};

/// More input is taken only while less than this is waiting to leave.
const MOST_QUEUED: usize = 1024;

/// Sends `input` until its sender is dropped, and then waits for `silence`. A hang-up is a good
/// end too. Whoever changes `input` must wake the link.
pub async fn run(
    wire: &Wire,
    reporter: &Reporter<Event>,
    input: &Receiver<Vec<Burst>>,
    silence: Duration,
) -> Result<()> {
    let mut has_unsent = false;
    let exchange = async {
        send(wire, input, &mut has_unsent).await?;
        await_connection(wire).await?;
        while wire.byte(silence + wire.frames(4)).await?.is_some() {
            wire.discard_input();
        }
        Ok(())
    };
    match exchange.await {
        Err(Error::Wire(wire::Error::HungUp | wire::Error::Reset { .. })) => {
            if has_unsent {
                reporter.note(Note::HangUpCutInput);
            }
            Ok(())
        }
        result => result,
    }
}

async fn send(wire: &Wire, input: &Receiver<Vec<Burst>>, has_unsent: &mut bool) -> Result<()> {
    loop {
        let next = wire.until(None, || {
            // A fault empties the queue, and that is no progress.
            if wire.has_fault() {
                return None;
            }
            let View { queued, drained, .. } = wire.view();
            *has_unsent = queued > 0;
            match (queued < MOST_QUEUED).then(|| input.try_recv())? {
                Ok(bursts) => Some(Some(bursts)),
                Err(TryRecvError::Disconnected) if drained => Some(None),
                Err(_) => None,
            }
        });
        let Some(bursts) = next.await?.flatten() else { return Ok(()) };
        bursts.into_iter().for_each(|burst| wire.queue(burst));
    }
}

/// A port that nobody has called yet is not a machine that has fallen silent.
async fn await_connection(wire: &Wire) -> Result<()> {
    let timeout = wire.view().timeout;
    let is_up = wire.wait(Some(timeout), || wire.view().is_up).await?;
    if is_up { Ok(()) } else { Err(Error::NoConnection(timeout)) }
}
