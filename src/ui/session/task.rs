//! A job under way as the screen knows it, and what becomes of its result.

use std::fmt::Display;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;

use crate::agent::Request;
use crate::job::{ChatStart, Chatting, Detecting, Job, Receiving, Sending, Unsaved, Work};
use crate::message::{Enter, Instruction, Voice};
use crate::protocol::detect::Finding;
use crate::protocol::zmodem::Call;
use crate::store::files::name_of;
use crate::ui::base::Notice;
use crate::wire::Progress;

/// How many of a file's remarks are repeated with the result.
const REMARKS_SHOWN: usize = 3;

pub struct Task {
    pub title: String,
    pub kind: Kind,
    pub instruction: Option<Instruction>,
    pub progress: Option<Progress>,
    /// To be said again with the result, which would otherwise hide them.
    pub(super) notes: Vec<String>,
    /// How many instructions it has shown.
    instructions: usize,
    conclude: Conclude,
}

/// Gives the words for the result, once the job's outcome has come.
type Conclude = Box<dyn FnOnce(&mut Ending) -> Option<Result<String>>>;

#[derive(PartialEq, Eq)]
pub enum Kind {
    /// Of the file with this name.
    Send(String),
    Receive {
        allows_keys: bool,
    },
    Chat,
    /// It moves no file.
    Command,
}

/// What a task leaves behind, beside the words for its result.
#[derive(Default)]
pub(super) struct Ending {
    /// It failed before it had moved a byte, so the machine is as it was.
    pub never_began: bool,
    pub next_step: Option<NextStep>,
    notes: Vec<String>,
}

/// What a connection's event leaves for the rest of the screen.
pub enum NextStep {
    /// A listing or a BASIC program has been saved here.
    Listing(PathBuf),
    Unsaved(Rc<Unsaved>),
    Found(Finding),
    /// The machine that is heard has started ZMODEM by itself.
    Called(Call),
    /// The machine's screen cannot be shown.
    NoMirror,
    /// The chat program has started on a machine.
    Chat(Arc<Chatting>),
    /// The server has written this into the windows.
    Logged(Notice),
}

impl Task {
    /// `done` words the result of a job that has succeeded.
    fn new<J: Job + 'static>(
        title: String,
        kind: Kind,
        job: Arc<J>,
        done: impl FnOnce(Arc<J>, J::Done, &mut Ending) -> String + 'static,
    ) -> (Self, Request) {
        let Work { request, ticket } = job.work();
        let conclude = Box::new(move |ending: &mut Ending| {
            let outcome = ticket.take()?;
            ending.never_began = outcome.as_ref().is_err_and(|failure| failure.progress.is_none());
            Some(job.conclude(outcome).map(|result| done(job, result, ending)))
        });
        let (instruction, progress, notes, instructions) = Default::default();
        (Self { title, kind, instruction, progress, notes, instructions, conclude }, request)
    }

    pub fn command<J>(title: &str, job: &Arc<J>) -> (Self, Request)
    where
        J: Job<Done: Display> + 'static,
    {
        Self::new(title.into(), Kind::Command, job.clone(), |_, done, _| done.to_string())
    }

    pub fn send(sending: &Arc<Sending>) -> (Self, Request) {
        let (title, kind) = (format!("Send {}", sending.title()), Kind::Send(sending.title()));
        let (mut task, request) =
            Self::new(title, kind, sending.clone(), |_, sent, _| sent.to_string());
        task.notes.extend(sending.remarks.iter().take(REMARKS_SHOWN).map(ToString::to_string));
        (task, request)
    }

    pub fn receive(receiving: Receiving) -> (Self, Request) {
        let title = format!("Receive {}", name_of(&receiving.path));
        // The user may have to type LIST to a machine that takes its commands from us.
        let kind = Kind::Receive { allows_keys: !receiving.method.is_binary() };
        Self::new(title, kind, receiving.into(), |receiving, received, ending| {
            ending.notes.extend(received.warnings());
            ending.next_step =
                received.is_listing.then(|| NextStep::Listing(receiving.path.clone()));
            received.to_string()
        })
    }

    pub fn detect(detecting: Detecting) -> (Self, Request) {
        Self::new("Detect".into(), Kind::Command, detecting.into(), |_, found, ending| {
            let Finding { line, charset } = &found;
            let sentence =
                format!("Found {line}, probably in the {charset} character set. Enter applies it.");
            ending.next_step = Some(NextStep::Found(found));
            sentence
        })
    }

    pub fn chat(chatting: &Arc<Chatting>) -> (Self, Request) {
        Self::new("Chat".into(), Kind::Chat, chatting.clone(), |chatting, start, ending| {
            ending.never_began = start == ChatStart::Declined;
            ending.next_step = (!ending.never_began).then_some(NextStep::Chat(chatting));
            start.to_string()
        })
    }

    /// The warning that it waits for the user to agree to.
    pub fn warning(&self) -> Option<&str> {
        let asked = self.instruction.as_ref().filter(|asked| asked.enter == Enter::ToAgree)?;
        Some(&asked.lead)
    }

    /// The name of the file, if this is a send that waits for the user to prepare the machine.
    pub fn waiting_send(&self) -> Option<&str> {
        let (Kind::Send(name), Some(shown)) = (&self.kind, &self.instruction) else { return None };
        // A later one with nothing to type only tells how the start is going.
        (self.instructions == 1 || !shown.lines.is_empty()).then_some(name)
    }

    pub(super) fn instruct(&mut self, instruction: Instruction) {
        (self.instruction, self.progress) = (Some(instruction), None);
        self.instructions += 1;
    }

    /// Saves what was received, and says how the job went.
    pub(super) fn finish(self, voice: Voice) -> Option<(Notice, Ending)> {
        let mut ending = Ending { notes: self.notes, ..Ending::default() };
        let mut notice = match (self.conclude)(&mut ending)? {
            Ok(sentence) if ending.notes.is_empty() => Notice::info(sentence),
            Ok(sentence) => Notice::warning(sentence),
            Err(error) => {
                let notice = Notice::error(&voice.explain(&error));
                ending.next_step = error.downcast().ok().map(Rc::new).map(NextStep::Unsaved);
                notice
            }
        };
        notice.text.extend(ending.notes.iter().flat_map(|note| ["\n", note]));
        Some((notice, ending))
    }
}
