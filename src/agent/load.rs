//! A program into any machine.

use super::edit::edit;
use super::visit::{finish, reach};
use super::{
    Agent, Contact, Context, Delivery, Error, Exit, LoadOptions, Note, Purpose, Result, Target,
    span,
};
use crate::basic::Program;
use crate::wire::{Check, Stage};

pub async fn load(
    cx: &Context,
    target: &dyn Target,
    program: &Program,
    options: LoadOptions,
) -> Result<Delivery> {
    let (contact, _) = reach(cx, target, Purpose::Load).await?;
    load_through(cx, target, contact, program, options).await
}

pub(super) async fn load_through(
    cx: &Context,
    target: &dyn Target,
    contact: Contact,
    program: &Program,
    options: LoadOptions,
) -> Result<Delivery> {
    let options = LoadOptions { run: options.run || program.autorun(), ..options };
    let agent = match contact {
        Contact::Agent(agent) => agent,
        Contact::Rom(rom) => return rom.load(program, options).await,
    };
    let work = async |agent: &mut dyn Agent| {
        let at = place(cx, target, agent, program).await?;
        let image = write(cx, target, agent, at, program).await?;
        let check = if options.verify { verify(agent, at, &image).await? } else { agent.check() };
        let exit = match (program.is_basic(), options.run) {
            (true, run) => Exit::Loaded { program: span(at, image.len()), run },
            (false, true) => Exit::Call(at),
            (false, false) => Exit::Resume,
        };
        Ok(((image, check), exit))
    };
    let ((image, check), _) = finish(agent, work).await?;
    cx.set_erased(false);
    if program.is_basic() {
        cx.change_attachment(target.machine(), |attachment| attachment.program = Some(image));
    }
    Ok(check.into())
}

/// Where `program` is to go.
async fn place(
    cx: &Context,
    target: &dyn Target,
    agent: &mut dyn Agent,
    program: &Program,
) -> Result<u16> {
    let (from, size) = (program.address(), program.image().len());
    if !program.is_basic() {
        return Ok(target.memory().check_writable(from, size).map(|()| from)?);
    }
    let room = target.room(agent).await?;
    let to = room.start as u16;
    if size > room.len() || target.memory().check_writable(to, size).is_err() {
        return Err(Error::NoRoom { size, room: room.len() });
    }
    // What an agent can stay under has no machine code that minds its place.
    if to != from && !program.flaws().is_empty() && target.clash(program, to).is_some() {
        cx.note(Note::Moved { from, to });
    }
    Ok(to)
}

/// Gives what the memory then holds.
async fn write(
    cx: &Context,
    target: &dyn Target,
    agent: &mut dyn Agent,
    at: u16,
    program: &Program,
) -> Result<Vec<u8>> {
    let sent = cx.attachment(target.machine()).and_then(|attachment| attachment.program);
    if let Some(reason) = target.clash(program, at) {
        agent.dismiss(Some(reason)).await?;
    }
    if program.is_basic() {
        cx.set_erased(true);
        if let Some(sent) = sent
            && let Some(image) = edit(cx, target, agent, at, &sent, program.image()).await?
        {
            return Ok(image);
        }
    }
    agent.write_program(at, program).await
}

async fn verify(agent: &mut dyn Agent, at: u16, image: &[u8]) -> Result<Check> {
    let mut copy = Vec::new();
    agent.read_into(at.into(), image.len(), &mut copy, Some(Stage::Verifying)).await?;
    Check::read_back(image, &copy).map_err(Error::VerifyFailed)
}
