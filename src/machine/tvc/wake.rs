//! Waking the agent that has stayed in a TVC.

use std::time::Duration;

use super::agent::TvcAgent;
use super::boot::{Boot, GREETING, MACHINE};
use super::frames::ping;
use super::{image, stream};
use crate::agent::{Agent, Capability, Context, Error, Reason, Result};
use crate::line::Settings;
use crate::wire::{Burst, Pace};

/// What the agent says when it wakes, at the rate of `$BAUD`.
const HELLO: u8 = b'K';
/// How long zeros are sent at one rate.
const CALLING: Duration = Duration::from_millis(200);
/// Zeros this far apart outlast two of the TVC's interrupts, even as few as end a header.
const SPACING: Duration = Duration::from_millis(5);
/// How long the first stage takes to answer, once LOAD#6 has it.
const STARTING: Duration = Duration::from_millis(400);
/// The agent says hello again to each zero that is still on its way.
const LAST_HELLO: Duration = Duration::from_millis(25);

/// The line of the agent that is remembered, which keeps the rate that it came in with. Fails if it
/// cannot be called.
pub fn remembered(cx: &Context, boot: &Boot) -> Result<Option<Settings>> {
    let Some(known) = cx.attachment(MACHINE) else { return Ok(None) };
    let fast = boot.fast_line_on(cx)?;
    Capability::Stay.unless(boot.why_not_resident().filter(|it| *it != Reason::ResidentOff))?;
    if known.build != image::build() {
        return Err(Error::UnknownAgent);
    }
    Ok(Some(Settings { baud: known.fast, ..fast }))
}

/// Calls `tries` times at the typed line's rate, and at that of a chat that may have changed it. If
/// the typed line greets instead, that is left to be read.
pub async fn wake(cx: &Context, boot: Boot, tries: usize) -> Result<Option<Box<dyn Agent>>> {
    let Ok(Some(fast)) = remembered(cx, &boot) else { return Ok(None) };
    let wire = &cx.wire;
    let mut lines = vec![boot.line, wire.view().usual_line];
    lines.dedup();
    wire.set_binary(true);
    wire.discard_input();
    for line in lines.repeat(tries) {
        wire.set_line(line);
        let end = wire.now() + CALLING;
        while wire.now() < end && !has_heard(cx, HELLO) && !has_heard(cx, GREETING[0]) {
            wire.send(&[0; 2]);
            wire.drain().await?;
        }
        if has_heard(cx, HELLO) {
            if let Some(agent) = meet(cx, boot, fast).await? {
                return Ok(Some(agent));
            }
        } else if has_heard(cx, GREETING[0]) {
            break;
        }
    }
    wire.set_line(boot.line);
    Ok(None)
}

/// What is at the other end of a load.
pub enum Found {
    Agent(Box<dyn Agent>),
    /// LOAD#6 had been typed, and its first stage has answered.
    FirstStage,
    Nothing,
}

/// Like [`wake`]. The user may have typed LOAD#6 already, which zeros would end with an error. So
/// the first call is the header of the first stage, which ends in zeros too.
pub async fn wake_to_load(cx: &Context, boot: Boot, tries: usize) -> Result<Found> {
    let Ok(Some(fast)) = remembered(cx, &boot) else { return Ok(Found::Nothing) };
    let (wire, program) = (&cx.wire, image::first_program(boot.fast_line()?.baud));
    wire.discard_input();
    let pace = Pace::Binary(SPACING);
    wire.queue(Burst { bytes: stream::header(&program, true), pace });
    wire.drain().await?;
    if !wire.wait(Some(CALLING / 2), || has_heard(cx, HELLO)).await? {
        stream::queue_body(wire, &program);
        wire.drain().await?;
        wire.wait(Some(STARTING), || has_heard(cx, b'1') || has_heard(cx, HELLO)).await?;
        if wire.peek(2) == b"1" {
            return Ok(Found::FirstStage);
        }
    }
    if has_heard(cx, HELLO)
        && let Some(agent) = meet(cx, boot, fast).await?
    {
        return Ok(Found::Agent(agent));
    }
    Ok(wake(cx, boot, tries).await?.map_or(Found::Nothing, Found::Agent))
}

fn has_heard(cx: &Context, byte: u8) -> bool {
    cx.wire.peek(usize::MAX).contains(&byte)
}

/// Goes up to the agent's rate after its hello.
async fn meet(cx: &Context, boot: Boot, fast: Settings) -> Result<Option<Box<dyn Agent>>> {
    let wire = &cx.wire;
    wire.quiet(LAST_HELLO).await?;
    wire.set_line(fast);
    let Some(state) = ping(wire).await? else { return Ok(None) };
    let mut agent = TvcAgent::new(cx, boot, state, false);
    if boot.why_not_resident().is_some() {
        agent.dismiss(None).await?;
    }
    Ok(Some(Box::new(agent)))
}
