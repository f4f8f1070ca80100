//! Stopping an attached machine's program, and taking its agent out.

use super::visit::{SETTLING, finish};
use super::{Agent, Capability, Context, Error, Exit, Purpose, Result, Target, WAKES};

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
    let mut presses = 0;
    for look in 0.. {
        let work = async |agent: &mut dyn Agent| match target.is_running(agent).await? {
            true if presses == PRESSES => Err(Error::StillRunning),
            true => Ok((true, Exit::Stop)),
            false => Ok((false, Exit::Resume)),
        };
        let is_running = finish(wake(cx, target).await?, work).await?.0;
        // At the first look, a program that has just been sent may still be starting.
        if !is_running && look > 0 {
            break;
        }
        presses += usize::from(is_running);
        cx.wire.sleep(SETTLING).await?;
    }
    Ok(if presses == 0 { Stopped::WasNotRunning } else { Stopped::Stopped })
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
    finish(wake(cx, target).await?, work).await.map(|_| Detached::Removed)
}

async fn wake(cx: &Context, target: &dyn Target) -> Result<Box<dyn Agent>> {
    target.wake(cx, Purpose::Watch, WAKES).await?.ok_or_else(|| {
        cx.forget_agent(target.machine());
        Error::Gone
    })
}
