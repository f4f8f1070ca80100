//! What a machine's own folder does to get an agent in.

use std::fmt::Debug;
use std::time::Duration;

use async_trait::async_trait;

use super::{Boot, CommodoreAgent, Resident};
use crate::agent::{Context, Purpose, Result};
use crate::wire::Wire;

pub const TRIES: usize = 8;
/// How long a first stage may take to answer.
pub const FIRST_ANSWER: Duration = Duration::from_secs(1);

/// How far the typed line has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// It is given this many tries, which may take ten seconds each.
    Greeted { tries: usize },
    /// What was to wake an agent has started its first stage.
    FirstStage,
}

#[async_trait(?Send)]
pub trait Loader: Debug + Sync {
    /// Starts an agent after the typed line: the resident one if that can be done.
    async fn install(
        &self,
        cx: &Context,
        boot: Boot,
        purpose: Purpose,
        arrival: Arrival,
    ) -> Result<CommodoreAgent>;

    /// Puts this release's agent in place of an `old` one. The program's variables are lost.
    async fn replace(&self, old: Resident) -> Result<CommodoreAgent>;
}

/// Waits for `answer` after our own bytes have left, whatever noise comes before it. The error is
/// what came instead.
pub async fn hear(wire: &Wire, answer: u8, timeout: Duration) -> Result<Result<(), Vec<u8>>> {
    let mut heard = Vec::new();
    let mut has_come = || {
        heard.extend(wire.take_input());
        heard.last() == Some(&answer)
    };
    wire.wait(None, || wire.view().queued == 0).await?;
    let has_come = wire.wait(Some(timeout + wire.frames(4)), &mut has_come).await?;
    Ok(if has_come { Ok(()) } else { Err(heard) })
}
