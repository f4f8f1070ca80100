//! A transfer under way as the screen knows it, and what becomes of its result.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow};

use super::unsaved::Unsaved;
use crate::job::{Chatting, Detaching, Receiving, Sending, Serving, detecting};
use crate::store::Profile;
use crate::store::files::{Existing, name_of};
use crate::transfer::detect::Finding;
use crate::transfer::zmodem::Call;
use crate::transfer::{Enter, Job, Method, Outcome, Progress, Prompt, Report};
use crate::ui::base::Notice;

/// How many of a file's remarks are repeated with the result.
const REMARKS_SHOWN: usize = 3;

pub struct Task {
    pub title: String,
    pub prompt: Option<Prompt>,
    pub progress: Option<Progress>,
    pub allows_keys: bool,
    /// How many prompts it has shown.
    prompts: usize,
    /// To be said again with the result, which would otherwise hide them.
    notes: Vec<String>,
    /// The chat whose settings it has taken off the line.
    pub(super) paused_chat: Option<Arc<Chatting>>,
    kind: Kind,
}

enum Kind {
    Send(Arc<Sending>),
    Receive(Box<Receiving>, Existing),
    Chat(Arc<Chatting>),
    Detect,
    Detach,
    Serve(Box<Serving>),
}

/// What a link's event leaves for the rest of the screen.
pub enum NextStep {
    /// A listing or a BASIC program has been saved here.
    Listing(PathBuf),
    Unsaved(Unsaved),
    Found(Finding),
    /// The machine that is heard has started ZMODEM by itself.
    Called(Call),
    /// The machine's screen cannot be shown.
    NoMirror,
    /// The chat program has started on a machine.
    Chat(Arc<Chatting>),
}

impl Task {
    fn new(title: String, kind: Kind) -> Self {
        Self {
            title,
            prompt: None,
            progress: None,
            allows_keys: false,
            prompts: 0,
            notes: Vec::new(),
            paused_chat: None,
            kind,
        }
    }

    pub fn send(sending: &Arc<Sending>) -> (Self, Job) {
        let task = Self::new(format!("Send {}", sending.name), Kind::Send(sending.clone()));
        let notes = sending.remarks.iter().take(REMARKS_SHOWN).cloned().collect();
        (Self { notes, ..task }, sending.job())
    }

    pub fn receive(receiving: Receiving, existing: Existing, method: Method) -> (Self, Job) {
        let job = receiving.job();
        let title = format!("Receive {}", name_of(&receiving.path));
        // The user may have to type LIST to a machine that takes its commands from us.
        let allows_keys = !method.is_binary();
        (
            Self { allows_keys, ..Self::new(title, Kind::Receive(Box::new(receiving), existing)) },
            job,
        )
    }

    pub fn serve(folder: &Path, serving: &Serving) -> (Self, Job) {
        (
            Self::new(format!("Serve {}", name_of(folder)), Kind::Serve(serving.clone().into())),
            serving.job(),
        )
    }

    pub fn detect(profile: &Profile) -> (Self, Job) {
        (Self::new("Detect".into(), Kind::Detect), detecting(profile))
    }

    pub fn detach(detaching: Detaching) -> (Self, Job) {
        (Self::new("Detach".into(), Kind::Detach), detaching.job())
    }

    pub fn chat(chatting: &Arc<Chatting>) -> (Self, Job) {
        (Self::new("Chat".into(), Kind::Chat(chatting.clone())), chatting.job())
    }

    /// The warning that it waits for the user to agree to.
    pub fn warning(&self) -> Option<&str> {
        let prompt = self.prompt.as_ref().filter(|prompt| prompt.enter == Enter::ToAgree)?;
        Some(&prompt.lead)
    }

    pub fn is_chat(&self) -> bool {
        matches!(self.kind, Kind::Chat(_))
    }

    pub fn is_send(&self) -> bool {
        matches!(self.kind, Kind::Send(_))
    }

    /// The name of the file, if this is a send that waits for the user to prepare the machine.
    pub fn waiting_send(&self) -> Option<&str> {
        let (Kind::Send(sending), Some(prompt)) = (&self.kind, &self.prompt) else { return None };
        // A later prompt with nothing to type only tells how the start is going.
        (self.prompts == 1 || !prompt.lines.is_empty()).then_some(&sending.name)
    }

    pub fn moves_files(&self) -> bool {
        !matches!(self.kind, Kind::Chat(_) | Kind::Detach | Kind::Detect)
    }

    pub fn is_server(&self) -> bool {
        matches!(self.kind, Kind::Serve(_))
    }

    /// Takes note of `report`, and gives back what belongs in a server's log.
    pub fn report(&mut self, report: Report) -> Option<Notice> {
        match report {
            Report::Prompt(prompt) => {
                self.prompt = Some(prompt);
                self.prompts += 1;
                self.progress = None;
            }
            Report::Progress(progress) => {
                self.prompt = None;
                self.progress = Some(progress);
            }
            Report::Note(note) if self.is_server() => return Some(Notice::warning(note)),
            Report::Note(note) => self.notes.push(note),
            Report::LogEntry(Ok(entry)) => return Some(Notice::info(entry)),
            Report::LogEntry(Err(why)) => return Some(Notice::error(&why)),
            Report::Sight(_) => {}
        }
        None
    }

    /// Saves what was received, and says how the transfer went.
    pub fn finish(mut self, outcome: &Outcome) -> (Notice, Option<NextStep>) {
        let mut next_step = None;
        let notice = match self.conclude(outcome, &mut next_step) {
            Ok(sentence) if self.notes.is_empty() => Notice::info(sentence),
            Ok(sentence) => Notice::warning(format!("{sentence}\n{}", self.notes.join("\n"))),
            Err(error) if self.notes.is_empty() => Notice::error(&error),
            Err(error) => Notice::error(&anyhow!("{error:#}\n{}", self.notes.join("\n"))),
        };
        (notice, next_step)
    }

    fn conclude(&mut self, outcome: &Outcome, next_step: &mut Option<NextStep>) -> Result<String> {
        match &self.kind {
            Kind::Send(sending) => sending.conclude(outcome),
            &Kind::Receive(ref receiving, existing) => {
                let received = receiving.conclude(outcome)?;
                self.notes.extend_from_slice(&received.remarks);
                let saved = receiving.save(&received);
                *next_step = match saved {
                    Ok(_) => received.is_listing.then(|| NextStep::Listing(receiving.path.clone())),
                    Err(_) => Some(NextStep::Unsaved(Unsaved {
                        path: receiving.path.clone(),
                        existing,
                        bytes: received.bytes,
                    })),
                };
                saved
            }
            Kind::Serve(serving) => {
                Ok(format!("The server has stopped{}.", serving.conclude(outcome)))
            }
            Kind::Chat(chatting) => {
                *next_step = outcome.result.is_ok().then(|| NextStep::Chat(chatting.clone()));
                chatting.conclude(outcome)
            }
            Kind::Detach => Detaching::conclude(outcome),
            Kind::Detect => {
                let done = outcome.explained().map_err(|why| anyhow!(why))?;
                let found = done.finding.clone().ok_or_else(|| anyhow!("cannot tell"))?;
                let Finding { line, charset } = &found;
                let sentence = format!(
                    "Found {line}, probably in the {charset} character set. Enter applies it."
                );
                *next_step = Some(NextStep::Found(found));
                Ok(sentence)
            }
        }
    }
}
