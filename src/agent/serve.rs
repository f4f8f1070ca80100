//! The PC as any machine's drive: the answers to a call of its agent's, and to a printed request.

use super::load::load_through;
use super::save::fetch;
use super::{
    Agent, Answer, Asked, BasicError, Call, Contact, Context, DriveRequest, Error, Exit,
    LoadOptions, LogEntry, Purpose, RangeError, Result, ServeError, Served, Target, TypedRequest,
    Verb, span,
};
use crate::basic::Program;
use crate::drive::{Device, Dos, Loaded, Saved};
use crate::wire::Stage;

/// How much of a request the log repeats.
const MOST_QUOTED: usize = 40;

/// A failure, and what the machine is to say about it if it can still be told.
struct Refusal(ServeError, BasicError);

pub struct Answering<'a> {
    pub cx: &'a Context,
    pub target: &'a dyn Target,
    pub dos: &'a Dos,
}

impl Answering<'_> {
    pub async fn call(&self, mut agent: Box<dyn Agent>, call: Call) -> LogEntry {
        let Call { name, unit, .. } = &call;
        let (verb, answer) = match call.request.clone() {
            DriveRequest::Load { at } => ("LOAD", self.load(&mut *agent, &call, at).await),
            DriveRequest::Verify { at } => ("VERIFY", self.verify(&mut *agent, &call, at).await),
            DriveRequest::Save(range) => {
                ("SAVE", self.save(&mut *agent, &call, range.start, range.len()).await)
            }
        };
        let result = match answer {
            Ok((served, answer)) => told(served, agent.leave(Exit::Answer(answer)).await),
            Err(Refusal(error, said)) => {
                refuse(agent, error, Exit::Answer(Answer::Refused(said))).await
            }
        };
        LogEntry { asked: Asked::Text(format!("{verb}\"{name}\",{unit}")), result }
    }

    fn find(&self, device: Device, name: &str) -> Result<Loaded, Refusal> {
        let found = self.dos.load(device, name);
        found.map_err(|why| Refusal(ServeError::Drive(why), BasicError::FileNotFound))
    }

    fn keep(&self, device: Device, name: &str, program: &Program) -> Result<Saved, Refusal> {
        let saved = self.dos.save(device, name, program);
        saved.map_err(|why| Refusal(ServeError::Drive(why), BasicError::DeviceNotPresent))
    }

    async fn load(
        &self,
        agent: &mut dyn Agent,
        call: &Call,
        at: Option<u16>,
    ) -> Result<(Result<Served, ServeError>, Answer), Refusal> {
        let Loaded { program, file } = self.find(call.device, &call.name)?;
        let (at, size) = (at.unwrap_or(program.address()), program.image().len());
        let wanted = span(at, size);
        let fits = match agent.occupies(&wanted) {
            true => Err(RangeError::Agent { wanted: wanted.clone() }),
            false => self.target.memory().check_writable(at, size),
        };
        fits.map_err(|why| Refusal(why.into(), BasicError::OutOfMemory))?;
        // A program that loads a part may well want another.
        if program.is_basic()
            && !call.is_from_program
            && let Some(reason) = self.target.clash(&program, at)
        {
            agent.dismiss(Some(reason)).await?;
        }
        agent.write_program(at, &program).await?;
        let sent = Served::Sent { file, size, is_unanswered: false };
        Ok((Ok(sent), Answer::Read { end: wanted.end as u16, differs: false }))
    }

    async fn verify(
        &self,
        agent: &mut dyn Agent,
        call: &Call,
        at: Option<u16>,
    ) -> Result<(Result<Served, ServeError>, Answer), Refusal> {
        let Loaded { program, file } = self.find(call.device, &call.name)?;
        let at = at.unwrap_or(program.address());
        let lines = self.target.lines(program.image()).filter(|_| program.is_basic());
        let image = lines.map_or_else(|| program.image().to_vec(), |lines| lines.linked(at));
        let result = match self.target.memory().check_readable(at, image.len()) {
            Err(why) => Err(why.into()),
            Ok(())
                if image.is_empty() || agent.require_patch()?.holds(at, &image, false).await? =>
            {
                Ok(Served::Matches { file })
            }
            Ok(()) => Err(ServeError::Differs { file }),
        };
        let (end, differs) = (at.wrapping_add(image.len() as u16), result.is_err());
        Ok((result, Answer::Read { end, differs }))
    }

    async fn save(
        &self,
        agent: &mut dyn Agent,
        call: &Call,
        at: u16,
        length: usize,
    ) -> Result<(Result<Served, ServeError>, Answer), Refusal> {
        self.target.memory().check_readable(at, length)?;
        let mut image = Vec::new();
        agent.read_into(at.into(), length, &mut image, Some(Stage::Receiving)).await?;
        let program = Program::new(self.target.dialect(), at, image);
        Ok((Ok(Served::Saved(self.keep(call.device, &call.name, &program)?)), Answer::Saved))
    }

    pub async fn request(&self, request: &TypedRequest) -> LogEntry {
        let result = match request.meaning() {
            Some((Verb::Load, name)) => self.load_as_asked(request, name).await,
            Some((Verb::Save, name)) => self.save_as_asked(request, name).await,
            None => Err(ServeError::BadRequest),
        };
        LogEntry { asked: asked(request), result }
    }

    async fn load_as_asked(
        &self,
        request: &TypedRequest,
        name: &str,
    ) -> Result<Served, ServeError> {
        let Self { cx, target, .. } = *self;
        let found = self.find(Device::PRINTED, name).and_then(|loaded| {
            let room = target.check_room(&loaded.program);
            room.map(|()| loaded).map_err(|why| Refusal(why.into(), BasicError::FileNotFound))
        });
        let Loaded { program, file } = match found {
            Ok(loaded) => loaded,
            Err(Refusal(error, said)) => {
                return target.refuse(cx, request, said).await.map_err(Into::into).and(Err(error));
            }
        };
        let contact = target.admit(cx, request, Purpose::Load).await?;
        let delivery = load_through(cx, target, contact, &program, LoadOptions::default()).await?;
        Ok(Served::Sent {
            file,
            size: program.image().len(),
            is_unanswered: delivery.is_unanswered,
        })
    }

    async fn save_as_asked(
        &self,
        request: &TypedRequest,
        name: &str,
    ) -> Result<Served, ServeError> {
        let (Self { cx, target, dos }, mut part) = (self, Vec::new());
        let keep = |fetched: Result<Program>, part: &[u8]| match fetched {
            Ok(program) => self.keep(Device::PRINTED, name, &program).map(Served::Saved),
            Err(error) if part.is_empty() => Err(error.into()),
            Err(error) => {
                let kept = dos.save_part(Device::PRINTED, name, part);
                Err(Refusal(ServeError::BrokenOff(error, kept), BasicError::DeviceNotPresent))
            }
        };
        match target.admit(cx, request, Purpose::Save).await? {
            Contact::Rom(rom) => {
                let fetched = rom.save(&mut part).await.map(|(program, _)| program);
                keep(fetched, &part).map_err(|refusal| refusal.0)
            }
            Contact::Agent(mut agent) => {
                let fetched = fetch(cx, *target, &mut *agent, &mut part).await;
                match keep(fetched, &part) {
                    Ok(saved) => told(Ok(saved), agent.leave(Exit::Resume).await),
                    Err(Refusal(error, said)) => refuse(agent, error, Exit::Error(said)).await,
                }
            }
        }
    }
}

impl<E: Into<Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(ServeError::Agent(error.into()), BasicError::DeviceNotPresent)
    }
}

pub fn asked(request: &TypedRequest) -> Asked {
    Asked::Text(request.text.chars().take(MOST_QUOTED).collect())
}

/// `result`, unless the machine could not be told of it.
fn told(result: Result<Served, ServeError>, telling: Result<()>) -> Result<Served, ServeError> {
    match (result, telling) {
        (result, Ok(())) => result,
        (Ok(Served::Saved(saved)), Err(error)) => Err(ServeError::Untold(saved, error)),
        (_, Err(error)) => Err(error.into()),
    }
}

async fn refuse(
    agent: Box<dyn Agent>,
    error: ServeError,
    exit: Exit,
) -> Result<Served, ServeError> {
    if !matches!(&error, ServeError::Agent(why) | ServeError::BrokenOff(why, _) if !why.is_refusal())
    {
        // A machine that misses the refusal gives up by itself, and the log is to have the first cause.
        let _ = agent.leave(exit).await;
    }
    Err(error)
}
