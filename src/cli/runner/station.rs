//! One port, and what is shown of it: its progress and its notes.

use anyhow::Error;
use indicatif::{MultiProgress, ProgressBar};

use crate::agent;
use crate::cli::error::explain;
use crate::cli::output::{print, say, show, warn};
use crate::job::{Connection, Event};
use crate::link::{self, Command};
use crate::message::{Instruction, Voice, stamped};
use crate::protocol;
use crate::wire::Progress;

const BAR: usize = 20;

pub struct Station {
    /// What its lines begin with, which is nothing if it is the only one.
    pub label: String,
    /// `None` if the port did not open.
    pub connection: Option<Connection>,
    /// Whether it has a job or a server that has not ended.
    pub is_running: bool,
    /// What its job waits for.
    pub instruction: Option<Instruction>,
    pub error: Option<Error>,
    bar: ProgressBar,
    /// The bars of all the stations.
    bars: MultiProgress,
    has_told_hold: bool,
}

impl Station {
    pub fn new(label: String, bar: ProgressBar, bars: MultiProgress) -> Self {
        let (connection, is_running, instruction, error, has_told_hold) = Default::default();
        Self { label, connection, is_running, instruction, error, bar, bars, has_told_hold }
    }

    pub fn command(&self, command: impl Into<Command>) {
        if let Some(connection) = &self.connection {
            connection.command(command);
        }
    }

    /// Gives `command`, which starts a job or a server.
    pub fn begin(&mut self, command: agent::Command) {
        (self.is_running, self.has_told_hold) = (self.connection.is_some(), false);
        self.bar.reset();
        self.command(command);
    }

    /// Takes the bars down while `write` runs. Their own `suspend` panics on a closed terminal.
    pub fn above_bars<T>(&self, write: impl FnOnce() -> T) -> T {
        let _ = self.bars.clear();
        let result = write();
        self.bar.force_draw();
        result
    }

    /// Shows `event`, unless it is a prompt: that it gives as an instruction.
    pub fn show(&mut self, event: Event, voice: Voice) -> Option<Instruction> {
        match event {
            Event::Session(event) => {
                self.instruction = Some(self.show_session(event, voice)?);
                show(&self.bar, "");
                return self.instruction.clone();
            }
            Event::Link(link::Event::Progress(progress)) => {
                self.instruction = None;
                show(&self.bar, meter(progress));
            }
            Event::Link(link::Event::Status(link::Status { hold: Some(hold), .. })) => {
                show(&self.bar, format_args!("Output is held: {hold}"));
                // Without a terminal there is no bar, so say it once.
                if !std::mem::replace(&mut self.has_told_hold, true) && self.bar.is_hidden() {
                    say(format_args!("{}{}", self.label, self.bar.message()));
                }
            }
            Event::Link(link::Event::Note(note)) => self.warn(note),
            Event::Link(link::Event::Trouble(error)) => self.trouble(error.into()),
            Event::Link(_) => {}
            Event::Unlogged(error) => self.trouble(error),
            Event::Unremembered(error) => {
                self.warn(format_args!("The next run will not know of the agent: {error:#}"));
            }
        }
        None
    }

    fn show_session(&mut self, event: agent::Event, voice: Voice) -> Option<Instruction> {
        use agent::Event;
        match event {
            Event::Prompt(prompt) => return Some(voice.instruction(&prompt)),
            Event::Protocol(protocol::Event::Prompt(prompt)) => return Some((&prompt).into()),
            Event::Note(note) => self.warn(voice.note(&note)),
            Event::Protocol(protocol::Event::Note(note)) => self.warn(note),
            Event::Log(entry) => self.above_bars(|| match voice.log_entry(&entry) {
                // The server goes on whether or not anybody reads its log.
                Ok(entry) => _ = print(stamped(&self.label, &entry)),
                Err(entry) => say(stamped(&self.label, &entry)),
            }),
            Event::Finished | Event::ServerStopped => {
                show(&self.bar, "");
                self.bar.finish_and_clear();
                (self.is_running, self.instruction) = (false, None);
            }
            Event::Began | Event::Record(_) | Event::Mirror(_) => {}
        }
        None
    }

    fn warn(&self, text: impl std::fmt::Display) {
        self.above_bars(|| warn(format_args!("{}{text}", self.label)));
    }

    /// The work goes on, but will count as failed.
    fn trouble(&mut self, error: Error) {
        self.warn(explain(&error));
        self.error.get_or_insert(error);
    }

    pub fn fail(&mut self, error: Error) {
        if !self.label.is_empty() {
            self.above_bars(|| say(format_args!("{}{}", self.label, explain(&error))));
        }
        self.error = Some(error);
    }
}

fn meter(progress: Progress) -> String {
    let bar = progress.fraction().map(|fraction| {
        let filled = (fraction * BAR as f64) as usize;
        format!("{}{} ", "█".repeat(filled), "░".repeat(BAR - filled))
    });
    format!("{} {}{progress}", progress.stage, bar.unwrap_or_default())
}
