//! How an agent gets into a Plus/4: a first stage runs from the port's ring, and reads the small agent.
//! That then lets the resident one in.

use async_trait::async_trait;

use super::spec::{ASKS, FIRST_STAGE};
use super::strings::free_the_top;
use crate::agent::{Agent, Context, Error, Expected, Note, Purpose, Reason, Result};
use crate::machine::commodore::{
    Arrival, Boot, CommodoreAgent, FIRST_ANSWER, Frames, Image, Loader, Pointers, Resident, TRIES,
    hear,
};
use crate::wire::Wire;

/// What the first stage takes, and the count with which it begins its sum.
const SIZE: usize = 197;
/// The most bytes that a round of the first stage may be out by.
const SLIP: usize = 8;
/// The high byte of the vector through which BASIC takes its next line.
const MAIN_PAGE: u16 = 0x0303;

#[derive(Debug)]
pub struct FromRing;

#[async_trait(?Send)]
impl Loader for FromRing {
    async fn install(
        &self,
        cx: &Context,
        boot: Boot,
        purpose: Purpose,
        arrival: Arrival,
    ) -> Result<CommodoreAgent> {
        let (wire, timeout) = (&cx.wire, FIRST_ANSWER * 3);
        if arrival != Arrival::FirstStage {
            // It waits for three bytes more than its own.
            wire.send(&[FIRST_STAGE, &[0xFF; 3]].concat());
            if let Err(heard) = hear(wire, ASKS, timeout).await? {
                // It may be a server's next request.
                wire.unread(&heard);
                return Err(Error::timeout(Expected::FirstStage, wire.timed_out(timeout, &heard)));
            }
        }
        feed(wire, boot.spec.small.0).await?;
        go_on(cx, boot, purpose, CommodoreAgent::small(cx, boot)).await
    }

    async fn replace(&self, old: Resident) -> Result<CommodoreAgent> {
        let (cx, boot, mut agent) = (old.cx.clone(), old.boot, CommodoreAgent::from(old));
        agent.make_way(None).await?;
        go_on(&cx, boot, Purpose::Load, agent).await
    }
}

/// Gives the small agent to a first stage that has asked for it.
async fn feed(wire: &Wire, small: &[u8]) -> Result<()> {
    let mut agent = small.to_vec();
    agent.resize(SIZE - 1, 0);
    agent.push(agent.iter().fold(SIZE as u8, |rest, byte| rest.wrapping_sub(*byte)));
    for _ in 0..TRIES {
        wire.send(&agent);
        let answer = wire.reply(1, FIRST_ANSWER).await?;
        if answer != [ASKS] && !answer.is_empty() {
            // Skip the second byte of the agent's hello, or what noise has made of it.
            wire.reply(1, FIRST_ANSWER / 4).await?;
            return Ok(());
        }
        // Bytes were lost or added, so the first stage is partway through reading the agent.
        // Pad with zeros until it answers, the last few one at a time.
        if answer == [ASKS] {
            wire.send(&[0; SIZE - SLIP]);
            wire.drain().await?;
        }
        for _ in 0..=SLIP {
            if !wire.reply(1, FIRST_ANSWER / 4).await?.is_empty() {
                break;
            }
            wire.send(&[0]);
        }
    }
    Err(Error::NotStarted)
}

/// Has the `small` agent let the resident one in, if that is to stay, or has to take an old one out.
async fn go_on(
    cx: &Context,
    boot: Boot,
    purpose: Purpose,
    mut small: CommodoreAgent,
) -> Result<CommodoreAgent> {
    let (image, agent): (_, &mut dyn Agent) = (Image::of(&boot), &mut small);
    if boot.why_unreachable(cx).is_some() {
        return Ok(small);
    }
    let pointers = Pointers::read(agent).await?;
    let is_in =
        pointers.top <= image.top && u16::from(agent.peek(MAIN_PAGE).await?) == image.stub >> 8;
    if !is_in {
        if !boot.is_resident {
            return Ok(small);
        } else if !free_the_top(agent, pointers, &image, purpose).await? {
            cx.note(Note::DoesNotStay(Reason::TopInUse));
            return Ok(small);
        }
    }
    agent.poke(image.origin, &image.upload(boot.is_resident)).await?;
    let mut frames = Frames::new(cx, boot, (purpose != Purpose::Watch).then_some(boot.line.baud));
    for _ in 0..TRIES {
        small.enter(image.install).await?;
        // It rings when it listens.
        cx.wire.reply(1, FIRST_ANSWER / 2).await?;
        frames.is_held = true;
        if frames.ping().await?.is_ok() {
            return Ok(Resident::new(frames).into());
        }
    }
    Err(Error::NotStarted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::Options;
    use crate::machine::plus4::SPEC;

    #[test]
    fn each_stage_fits_the_way_that_it_gets_in_and_its_place() {
        assert!((32..=60).contains(&FIRST_STAGE.len()) && !FIRST_STAGE.contains(&0));
        Image::assert_fits(&Boot::new(&SPEC, Options::at(SPEC.dialect, 19200)));
    }
}
