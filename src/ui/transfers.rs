//! Starting transfers from the screen, and what becomes of their results.

use std::path::Path;
use std::rc::Rc;

use anyhow::{Result, anyhow, bail};

use super::app::{App, Dialog, Notice};
use super::pane::picker::{Picker, Purpose};
use crate::link::{Command, Receiving, SendOptions, Sending, detecting};
use crate::port::Address;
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
    Detect,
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
        match self.check_line() {
            Err(error) if purpose.is_transfer() => self.tell(Notice::error(&error)),
            _ => self.dialog = Some(Dialog::Picker(Picker::new(purpose, self))),
        }
    }

    fn check_line(&self) -> Result<()> {
        if self.stations.is_empty() {
            bail!("There is no port yet; F9 connects to one.");
        } else if self.stations.iter().any(|station| station.is_busy()) {
            bail!("The line is busy. Wait, or cancel with Esc.");
        }
        Ok(())
    }

    /// How a file goes unless the user chooses otherwise.
    pub(super) fn send_options(&self) -> SendOptions {
        // No machine answers on a loopback, and text shows the listing coming back.
        let is_loopback = self.setup.ports == [Address::Loopback];
        SendOptions {
            method: if is_loopback { Method::Text } else { self.setup.profile.method },
            ..SendOptions::default()
        }
    }

    pub(super) fn send_file(&mut self, path: &Path, options: SendOptions) -> Result<()> {
        self.start_sending(Sending::prepare(
            &file_name(path),
            files::read(path)?,
            &self.setup.profile,
            options,
        )?)
    }

    pub(super) fn start_sending(&mut self, sending: Sending) -> Result<()> {
        self.check_line()?;
        let sending = Rc::new(sending);
        for station in &mut self.stations {
            let task = Task::new(format!("Send {}", sending.name), Kind::Send(sending.clone()));
            station.task =
                Some(Task { notes: sending.remarks.iter().take(3).cloned().collect(), ..task });
            station.link.command(Command::Start(sending.job()));
        }
        self.notice = sending.remarks.first().map(Notice::warning);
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
            station.link.command(Command::Start(receiving.job()));
            let title = format!("Receive {}", file_name(path));
            let task = Task::new(title, Kind::Receive(Box::new(receiving)));
            // The user may have to type LIST to a machine that takes its commands from us.
            station.task =
                Some(Task { allows_keys: matches!(method, Method::Text | Method::Raw), ..task });
        }
        Ok(())
    }

    pub(super) fn detect(&mut self) {
        if let Err(error) = self.check_line() {
            self.tell(Notice::error(&error));
        } else if let Some(station) = self.stations.get_mut(self.listening) {
            station.link.command(Command::Start(detecting(&self.setup.profile)));
            (station.task, self.dialog, self.notice) =
                (Some(Task::new("Detect".into(), Kind::Detect)), None, None);
        }
    }

    pub(super) fn apply_finding(&mut self, is_taken: bool) {
        self.notice = None;
        if let Some(finding) = self.finding.take().filter(|_| is_taken) {
            let mut profile = self.setup.profile.clone();
            (profile.line, profile.charset, self.setup.is_chosen) =
                (finding.line, finding.charset, true);
            self.adopt(profile);
        }
    }

    pub(super) fn rescue(&mut self, path: &Path, existing: Existing) -> Result<()> {
        files::write(path, self.unsaved.as_deref().unwrap_or_default(), existing)?;
        self.unsaved = None;
        self.tell(Notice::info(format!("Saved {}", path.display())));
        Ok(())
    }

    pub(super) fn finish_task(&mut self, mut task: Task, outcome: &Outcome) {
        let mut listing = None;
        let result = match &task.kind {
            Kind::Send(sending) => sending.conclude(outcome),
            Kind::Receive(receiving) => receiving.conclude(outcome).and_then(|received| {
                task.notes.extend_from_slice(&received.remarks);
                let saved = receiving.save(&received);
                match saved {
                    Ok(_) => {
                        listing =
                            received.is_listing.then(|| (received.bytes, receiving.path.clone()))
                    }
                    Err(_) => {
                        self.unsaved = Some(received.bytes);
                        self.folder = std::env::current_dir().unwrap_or_default();
                        self.pick_file(Purpose::Rescue);
                    }
                }
                saved
            }),
            Kind::Detect => outcome.explained().map_err(|why| anyhow!(why)).map(|done| {
                self.finding.clone_from(&done.finding);
                let found = done.finding.iter().map(|found| {
                    format!(
                        "Found {}, probably in the {} character set.",
                        found.line, found.charset
                    )
                });
                found.chain([" Enter applies it.".into()]).collect()
            }),
        };
        self.tell(match result {
            Ok(sentence) if task.notes.is_empty() => Notice::info(sentence),
            Ok(sentence) => Notice::warning(format!("{sentence}\n{}", task.notes.join("\n"))),
            Err(error) => Notice::error(&error),
        });
        if let Some((bytes, path)) = listing
            && let Err(error) = self.show_listing(&file_name(&path), &bytes, Some(path))
        {
            self.add_notice(Notice::error(&error));
        }
    }
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
