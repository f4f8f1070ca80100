//! A program out of any machine.

use super::visit::{finish, reach};
use super::{Agent, Contact, Context, Error, Exit, Extent, Length, Purpose, Result, Target};
use crate::basic::Program;
use crate::wire::{Check, Stage};

/// How much is read before looking for the end of the lines again.
const STEP: usize = 2048;

/// Fetches BASIC's program. After a failure, `part` has what did arrive in the form of a file.
pub async fn save(
    cx: &Context,
    target: &dyn Target,
    part: &mut Vec<u8>,
) -> Result<(Program, Check)> {
    match reach(cx, target, Purpose::Save).await? {
        (Contact::Rom(rom), _) => rom.save(part).await,
        (Contact::Agent(agent), was_half_loaded) => {
            let work = async |agent: &mut dyn Agent| match was_half_loaded {
                true => Err(Error::HalfLoaded),
                false => Ok((fetch(cx, target, agent, part).await?, Exit::Resume)),
            };
            finish(agent, work).await
        }
    }
}

pub(super) async fn fetch(
    cx: &Context,
    target: &dyn Target,
    agent: &mut dyn Agent,
    part: &mut Vec<u8>,
) -> Result<Program> {
    let (extent, mut image) = (target.extent(agent).await?, Vec::new());
    let read = read(cx, agent, &extent, &mut image).await;
    let program = Program::new(target.dialect(), extent.start, image);
    if !program.image().is_empty() && read != Err(Error::NoProgram) {
        *part = program.to_file();
    }
    read?;
    target.inspect(cx, agent, &program).await.map(|()| program)
}

async fn read(
    cx: &Context,
    agent: &mut dyn Agent,
    extent: &Extent,
    image: &mut Vec<u8>,
) -> Result<()> {
    loop {
        let done = image.len();
        let at = extent.start.wrapping_add(done as u16).into();
        match (extent.length)(image) {
            Length::Endless => return Err(Error::NoProgram),
            Length::Exactly(length) if done == 0 => {
                return agent.read_into(at, length, image, Some(Stage::Receiving)).await;
            }
            Length::Exactly(length) if done >= length => {
                image.truncate(length);
                cx.wire.progress(Stage::Receiving, length, Some(length));
                return Ok(());
            }
            Length::Exactly(end) | Length::UpTo(end) => {
                cx.wire.progress(Stage::Receiving, done, Some(end));
                agent.read_into(at, STEP.min(end - done), image, None).await?;
            }
        }
    }
}
