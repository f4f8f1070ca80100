use anyhow::{Error, Result, anyhow};
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use super::inbox::{Inbox, Message};
use super::station::Station;
use crate::agent::{Command, Reply};
use crate::cli::error::{Interrupted, is_cancelled, voice};
use crate::cli::output::{Styled, labelled, print_styled, say};
use crate::job::{Event, Job, Setup, Work};
use crate::message::{Enter, Instruction};
use crate::prose::{self, Piece};

/// The ports that subcommands run over. They open with the first work that is begun, so that it
/// hears their very first byte, and stay open until this is dropped.
pub struct Stations {
    // Dropped first, which frees a link that is waiting to deliver.
    pub inbox: Inbox,
    /// Empty until the ports are opened.
    pub all: Vec<Station>,
    pub setup: Setup,
    /// Each instruction is shown once, however many stations give it, until this is cleared.
    pub shown: Vec<Instruction>,
    pub bars: MultiProgress,
}

impl Stations {
    pub fn new(setup: Setup) -> Result<Self> {
        let (all, shown) = Default::default();
        Ok(Self { inbox: Inbox::new()?, all, setup, shown, bars: MultiProgress::new() })
    }

    /// Runs `job` on every station at once, and prints what `report` makes of each result.
    pub fn run<J: Job, T: Into<Styled>>(
        &mut self,
        job: &J,
        mut report: impl FnMut(J::Done) -> Result<T>,
    ) -> Result<()> {
        let mut tickets = Vec::new();
        self.begin(|| {
            let Work { request, ticket } = job.work();
            tickets.push(ticket);
            Some(Command::Run(request))
        })?;
        let conclude = |index: usize, station: &Station| {
            let Some(outcome) = tickets[index].take() else { return Ok(()) };
            let done = job.conclude(outcome).and_then(&mut report);
            let printed = done.and_then(|text| print_styled(&station.label, text));
            printed.map_err(
                |error| if is_cancelled(&error) { error.context(Interrupted) } else { error },
            )
        };
        self.finish(|| Command::Cancel, conclude)
    }

    /// Gives each station in turn the `command` that starts its job or its server, if it has one.
    pub fn begin(&mut self, mut command: impl FnMut() -> Option<Command>) -> Result<()> {
        self.shown.clear();
        if self.all.is_empty() {
            return self.open(command);
        }
        for station in &mut self.all {
            command().into_iter().for_each(|command| station.begin(command));
        }
        Ok(())
    }

    /// A port that does not open has failed, and holds up no other.
    fn open(&mut self, mut first: impl FnMut() -> Option<Command>) -> Result<()> {
        let Self { setup, bars, all, inbox, .. } = self;
        let style = ProgressStyle::with_template("{prefix}{wide_msg}")?;
        let (sender, mut has_work) = (inbox.sender.clone(), false);
        let connections = setup.open(
            |_| first().inspect(|_| has_work = true),
            move |index, event| _ = sender.send(Message::Station(index, event)),
        );
        for (address, connection) in setup.ports.iter().zip(connections) {
            let name = connection.as_ref().map_or(address.to_string(), |it| it.name().into());
            if connection.is_ok() && address.is_called() {
                say(format_args!("Waiting on {name}"));
            }
            let label = if setup.ports.len() > 1 { format!("{name}: ") } else { String::new() };
            let bar = labelled(ProgressBar::no_length().with_style(style.clone()), &label);
            let mut station = Station::new(label, bars.add(bar), bars.clone());
            match connection {
                Ok(it) => (station.connection, station.is_running) = (Some(it), has_work),
                Err(error) => station.fail(error),
            }
            all.push(station);
        }
        Ok(())
    }

    /// Waits for the work that has been begun, which Ctrl+C ends with `stop`. As each station ends,
    /// `conclude` is given it with its index.
    pub fn finish(
        &mut self,
        stop: fn() -> Command,
        mut conclude: impl FnMut(usize, &Station) -> Result<()>,
    ) -> Result<()> {
        while self.are_running() {
            match self.inbox.next(None) {
                Some(Message::Line(_)) => self.command_all(|| Command::Reply(Reply::Yes)),
                Some(Message::Interrupt) => self.command_all(stop),
                Some(Message::Station(index, event)) if self.all[index].is_running => {
                    self.show(index, event)?;
                    let station = &mut self.all[index];
                    if !station.is_running
                        && let Err(error) = station.above_bars(|| conclude(index, station))
                    {
                        station.fail(error);
                    }
                }
                _ => {}
            }
        }
        self.verdict()
    }

    /// Fails if any station has.
    pub fn verdict(&mut self) -> Result<()> {
        let count = self.all.len();
        let mut errors = Vec::from_iter(self.all.iter_mut().filter_map(|it| it.error.take()));
        if count == 1 || errors.is_empty() {
            return errors.pop().map_or(Ok(()), Err);
        }
        let error = anyhow!("{} of {count} stations did not finish", errors.len());
        let is_interrupted = errors.iter().any(Error::is::<Interrupted>);
        Err(if is_interrupted { error.context(Interrupted) } else { error })
    }

    pub fn are_running(&self) -> bool {
        self.all.iter().any(|station| station.is_running)
    }

    /// To each station that is running.
    pub fn command_all(&self, command: fn() -> Command) {
        self.all.iter().filter(|it| it.is_running).for_each(|it| it.command(command()));
    }

    /// Shows what the station at `index` tells.
    pub fn show(&mut self, index: usize, event: Event) -> Result<()> {
        let (profile, has_keyboard) = (&self.setup.profile, self.inbox.has_keyboard);
        let machine = profile.basic.map(|dialect| dialect.machine()).or(profile.machine);
        let station = &mut self.all[index];
        let Some(instruction) = station.show(event, voice(machine)) else { return Ok(()) };
        if instruction.enter == Enter::ToBegin && !has_keyboard {
            station.command(Command::Reply(Reply::Yes));
            station.instruction = None;
        }
        if self.shown.contains(&instruction) {
            return Ok(());
        }
        station.above_bars(|| say(printed(&instruction, has_keyboard)));
        if instruction.enter != Enter::No {
            self.inbox.listen()?;
        }
        self.shown.push(instruction);
        Ok(())
    }

    /// Whether the user, who must have a keyboard, says yes to `question`.
    pub fn confirm(&mut self, question: &str) -> Result<bool> {
        say(format_args!("{question} [y/N]"));
        self.inbox.listen()?;
        loop {
            match self.inbox.next(None) {
                Some(Message::Line(line)) => return Ok(line.trim().starts_with(['y', 'Y'])),
                Some(Message::Interrupt) => return Err(Interrupted.into()),
                Some(Message::Input) | None => return Ok(false),
                Some(Message::Station(..)) => {}
            }
        }
    }
}

/// `instruction` with whatever is to be typed at the left margin, between empty rows.
fn printed(instruction: &Instruction, has_keyboard: bool) -> String {
    let closing = instruction.closing(has_keyboard);
    let lines = instruction.lines.iter().map(|line| Piece::Verbatim(line));
    let (mut text, mut was_typed) = (String::new(), false);
    for piece in prose::pieces(&instruction.lead).chain(lines).chain(prose::pieces(&closing)) {
        let (Piece::Heading(row) | Piece::Verbatim(row) | Piece::Paragraph(row)) = piece;
        let is_typed = matches!(piece, Piece::Verbatim(_));
        text.extend([if is_typed == was_typed { "" } else { "\n" }, row, "\n"]);
        was_typed = is_typed;
    }
    text.trim_end().into()
}

#[test]
fn every_line_to_type_is_printed_alike() {
    let (lead, lines) = ("First:\n    A\nThen:".into(), vec!["B".into(), "C".into()]);
    let instruction = Instruction { lead, lines, then: "Done.".into(), enter: Enter::No };
    assert_eq!(printed(&instruction, true), "First:\n\nA\n\nThen:\n\nB\nC\n\nDone.");
}
