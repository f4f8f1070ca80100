//! Starting transfers from the screen, and what becomes of their results.

use std::path::Path;
use std::rc::Rc;

use anyhow::Result;

use super::app::{App, Dialog, Notice};
use super::pane::picker::{Picker, Purpose};
use crate::link::{Command, Receiving, SendOptions, Sending};
use crate::store::files::{self, Existing};
use crate::transfer::{Method, Outcome, Progress, Prompt, Report};

/// A transfer under way, as the screen knows it.
pub struct Task {
    pub title: String,
    pub prompt: Option<Prompt>,
    pub progress: Option<Progress>,
    pub allows_keys: bool,
    /// To be said again with the result, which would otherwise hide them.
    notes: Vec<String>,
    kind: Kind,
}

enum Kind {
    Send(Rc<Sending>),
    Receive(Box<Receiving>),
}

impl Task {
    fn new(title: String, kind: Kind) -> Self {
        Self { title, prompt: None, progress: None, allows_keys: false, notes: Vec::new(), kind }
    }

    pub fn report(&mut self, report: Report) {
        match report {
            Report::Prompt(prompt) => (self.prompt, self.progress) = (Some(prompt), None),
            Report::Progress(progress) => (self.prompt, self.progress) = (None, Some(progress)),
            Report::Note(note) => self.notes.push(note),
        }
    }
}

impl App {
    pub(super) fn pick_file(&mut self, purpose: Purpose) {
        if self.stations.is_empty() {
            self.tell(Notice::warning("Connect to a port first."));
        } else if self.stations.iter().any(|station| station.is_busy()) {
            self.tell(Notice::warning("The line is busy. Wait, or cancel with Esc."));
        } else {
            let options =
                SendOptions { method: self.setup.profile.method, ..SendOptions::default() };
            self.dialog = Some(Dialog::Picker(Picker::new(purpose, &self.folder, options)));
        }
    }

    pub(super) fn send_file(&mut self, path: &Path, options: SendOptions) -> Result<()> {
        let name = file_name(path);
        let sending =
            Rc::new(Sending::prepare(&name, files::read(path)?, &self.setup.profile, options)?);
        for station in &mut self.stations {
            let mut task =
                Task::new(format!("Send {name} · {}", options.method), Kind::Send(sending.clone()));
            task.notes.clone_from(&sending.warnings);
            station.task = Some(task);
            station.link.command(Command::Start(sending.job()));
        }
        if !sending.warnings.is_empty() {
            self.tell(Notice::warning(sending.warnings.join("\n")));
        }
        Ok(())
    }

    pub(super) fn receive_file(
        &mut self,
        path: &Path,
        existing: Existing,
        method: Method,
    ) -> Result<()> {
        let receiving = Receiving::prepare(path, existing, method, &self.setup.profile)?;
        if let Some(station) = self.stations.get_mut(self.listening) {
            station.link.command(Command::Start(receiving.job(self.setup.patience)));
            let title = format!("Receive {} · {method}", file_name(path));
            let task = Task::new(title, Kind::Receive(Box::new(receiving)));
            // The user may have to type LIST to a machine that takes its commands from us.
            station.task =
                Some(Task { allows_keys: matches!(method, Method::Text | Method::Raw), ..task });
        }
        Ok(())
    }

    pub(super) fn finish_task(&mut self, task: Task, outcome: &Outcome) {
        let result = match &task.kind {
            Kind::Send(sending) => sending.conclude(outcome),
            Kind::Receive(receiving) => {
                receiving.conclude(outcome).and_then(|file| receiving.save(&file))
            }
        };
        self.tell(match result {
            Ok(sentence) if task.notes.is_empty() => Notice::info(sentence),
            Ok(sentence) => Notice::warning(format!("{sentence}\n{}", task.notes.join("\n"))),
            Err(error) => Notice::error(&error),
        });
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
