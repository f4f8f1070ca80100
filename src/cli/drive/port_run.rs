//! What is shown of one port: its progress, its prompts and its notes.

use anyhow::{Error, Result, anyhow};
use indicatif::{MultiProgress, ProgressBar};

use super::asker::Asker;
use crate::cli::output::{print, say, show, warn};
use crate::job::stamped;
use crate::link::{Command, Event, Link};
use crate::transfer::{Enter, Job, Outcome, Progress, Prompt, Report};

const BAR: usize = 20;

pub struct PortRun {
    /// What its lines begin with, which is nothing if it is the only one.
    pub label: String,
    /// `None` if the port did not open.
    pub link: Option<Link>,
    pub is_running: bool,
    /// What its job waits for.
    pub prompt: Option<Prompt>,
    pub error: Option<Error>,
    bar: ProgressBar,
    /// The bars of all the ports.
    bars: MultiProgress,
    has_told_hold: bool,
}

impl PortRun {
    pub fn new(label: String, bar: ProgressBar, bars: MultiProgress) -> Self {
        Self {
            label,
            link: None,
            is_running: false,
            prompt: None,
            error: None,
            bar,
            bars,
            has_told_hold: false,
        }
    }

    pub fn command(&self, command: Command) {
        if let Some(link) = &self.link {
            link.command(command);
        }
    }

    pub fn start(&mut self, job: Job) {
        self.is_running = self.link.is_some();
        self.has_told_hold = false;
        self.bar.reset();
        self.command(Command::Start(job));
    }

    /// Takes the bars down while `write` runs. Their own `suspend` panics on a closed terminal.
    pub fn above_bars<T>(&self, write: impl FnOnce() -> T) -> T {
        let _ = self.bars.clear();
        let result = write();
        self.bar.force_draw();
        result
    }

    /// Gives the outcome if its job has ended.
    pub fn hear(&mut self, event: Event, asker: &mut Asker) -> Result<Option<Outcome>> {
        self.prompt = match &event {
            Event::Report(Report::Prompt(prompt)) => Some(prompt.clone()),
            Event::Report(Report::Progress(_)) | Event::Finished(_) => None,
            _ => self.prompt.take(),
        };
        let Self { label, bar, .. } = &*self;
        match event {
            Event::Traffic(_) | Event::Charset(_) | Event::Attachment(_) => {}
            Event::Finished(outcome) => {
                show(bar, "");
                bar.finish_and_clear();
                self.is_running = false;
                return Ok(Some(outcome));
            }
            Event::Report(Report::Sight(_)) | Event::Background(_) | Event::BackgroundEnded(_) => {}
            Event::Status(status) => {
                if let Some(hold) = status.hold {
                    show(bar, format_args!("Output is held: {hold}"));
                    // Without a terminal there is no bar, so say it once.
                    if bar.is_hidden() && !self.has_told_hold {
                        say(format_args!("{label}{}", bar.message()));
                    }
                    self.has_told_hold = true;
                }
            }
            Event::Note(note) | Event::Report(Report::Note(note)) => {
                self.above_bars(|| warn(format_args!("{label}{note}")))
            }
            Event::Trouble(trouble) => {
                self.above_bars(|| warn(format_args!("{label}{trouble}")));
                self.error.get_or_insert(anyhow!(trouble));
            }
            // The server goes on whether or not anybody reads its log.
            Event::Report(Report::LogEntry(Ok(entry))) => {
                _ = self.above_bars(|| print(stamped(label, &entry)))
            }
            Event::Report(Report::LogEntry(Err(entry))) => {
                self.above_bars(|| say(stamped(label, &entry)))
            }
            Event::Report(Report::Prompt(prompt)) => {
                show(bar, "");
                if prompt.enter == Enter::ToBegin && !asker.can_ask {
                    self.command(Command::Proceed);
                    self.prompt = None;
                }
                self.above_bars(|| asker.ask(prompt))?;
            }
            Event::Report(Report::Progress(progress)) => show(bar, meter(progress)),
        }
        Ok(None)
    }

    pub fn fail(&mut self, error: Error) {
        if !self.label.is_empty() {
            self.above_bars(|| say(format_args!("{}{error:#}", self.label)));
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
