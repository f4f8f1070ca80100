//! What is known of a machine's screen, and of the job that mirrors it.

use crate::job::Mirroring;
use crate::link::{Command, Link};
use crate::transfer::{Failure, Order, Progress, Prompt, Report, Sight, Snapshot};
use crate::ui::base::Notice;

#[derive(Default)]
pub struct MirrorState {
    /// The screen as it was last seen.
    pub screen: Option<Box<Snapshot>>,
    /// The machine has stopped answering since.
    pub is_silent: bool,
    pub prompt: Option<Prompt>,
    pub progress: Option<Progress>,
    /// Keys that the job has been given, and has not typed yet.
    pub waiting: usize,
    job: JobState,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum JobState {
    #[default]
    Off,
    Running,
    Leaving,
}

impl MirrorState {
    pub fn has_line(&self) -> bool {
        self.job != JobState::Off
    }

    /// Whether [`screen`](Self::screen) is being kept up to date.
    pub fn is_live(&self) -> bool {
        self.job == JobState::Running && self.screen.is_some() && !self.is_silent
    }

    /// Starts the job if it is `wanted`, and otherwise tells it to leave.
    pub(super) fn follow(&mut self, wanted: Option<Mirroring>, link: &Link) {
        match (self.job, wanted) {
            (JobState::Off, Some(mirroring)) => {
                link.command(Command::StartBackground(mirroring.job()));
                self.job = JobState::Running;
            }
            (JobState::Running, None) => {
                link.command(Command::Tell(Order::Leave));
                self.job = JobState::Leaving;
            }
            _ => {}
        }
    }

    /// Says whether there was a job to give `order` to.
    pub(super) fn tell(&mut self, order: Order, link: &Link) -> bool {
        if self.job != JobState::Running {
            return false;
        }
        if let Order::Type(keys) = &order {
            self.waiting += keys.len();
        }
        link.command(Command::Tell(order));
        true
    }

    /// Takes note of `report`, and gives back what the user is to be told.
    pub fn report(&mut self, report: Report) -> Option<Notice> {
        match report {
            Report::Prompt(prompt) => (self.prompt, self.progress) = (Some(prompt), None),
            Report::Progress(progress) => (self.prompt, self.progress) = (None, Some(progress)),
            Report::Sight(Sight::Screen(screen)) => {
                let Self { waiting, job, .. } = *self;
                *self = Self { screen: Some(screen), waiting, job, ..Self::default() };
            }
            Report::Sight(Sight::Silence) => self.is_silent = true,
            Report::Sight(Sight::Settled(keys)) => self.waiting = self.waiting.saturating_sub(keys),
            Report::Note(note) | Report::LogEntry(Ok(note) | Err(note)) => {
                return Some(Notice::warning(note));
            }
        }
        None
    }

    /// The job has ended. Gives back what the user is to be told.
    pub(super) fn end(&mut self, result: &Result<(), Failure>) -> Option<Notice> {
        let untyped = self.waiting;
        *self = Self { screen: self.screen.take(), ..Self::default() };
        match (result, untyped) {
            (Err(Failure::Other(why)), _) => Some(Notice::error(why)),
            (_, 0) => None,
            (_, 1) => Some(Notice::warning("The last key may not have been typed.")),
            _ => Some(Notice::warning(format!("Up to {untyped} keys were left untyped."))),
        }
    }
}
