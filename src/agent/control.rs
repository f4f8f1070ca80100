//! Stopping an attached machine's program, and taking its agent out.

use super::visit::{SETTLING, finish};
use super::{Agent, Capability, Context, Error, Exit, Purpose, Result, Target};

const WAKES: usize = 3;
/// How often the key is pressed before the program is taken to have turned it off.
const PRESSES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    /// The machine has been seen at its prompt since.
    Stopped,
    WasNotRunning,
}

pub async fn stop(cx: &Context, target: &dyn Target) -> Result<Stopped> {
    target.require(Capability::Stop)?;
    if cx.attachment(target.machine()).is_none() {
        return Err(Error::NotAttached);
    }
    for press in 0..=PRESSES {
        let work = async |agent: &mut dyn Agent| match target.is_running(agent).await? {
            true if press == PRESSES => Err(Error::StillRunning),
            true => Ok((true, Exit::Stop)),
            false => Ok((false, Exit::Resume)),
        };
        match finish(wake(cx, target).await?, Exit::Resume, work).await?.0 {
            true => cx.wire.sleep(SETTLING).await?,
            false if press == 0 => return Ok(Stopped::WasNotRunning),
            false => break,
        }
    }
    Ok(Stopped::Stopped)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detached {
    Removed,
    /// No agent is remembered, so nothing was sent.
    NotAttached,
}

/// A running program goes on.
pub async fn detach(cx: &Context, target: &dyn Target) -> Result<Detached> {
    if cx.attachment(target.machine()).is_none() {
        return Ok(Detached::NotAttached);
    }
    let work = async |agent: &mut dyn Agent| Ok((agent.dismiss(None).await?, Exit::Resume));
    finish(wake(cx, target).await?, Exit::Resume, work).await.map(|_| Detached::Removed)
}

async fn wake(cx: &Context, target: &dyn Target) -> Result<Box<dyn Agent>> {
    target.wake(cx, Purpose::Watch, WAKES).await?.ok_or_else(|| {
        cx.forget_agent(target.machine());
        Error::Gone
    })
}
