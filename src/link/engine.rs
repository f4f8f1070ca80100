use std::io;
use std::time::Duration;

use super::busy::Busy;
use super::flow::{FlowControl, Mode};
use super::pacer::Pacer;
use super::running::{Ending, Running};
use super::{Command, Config, Direction, Event, Hold, Status, Traffic};
use crate::line::Settings;
use crate::port::{Console, Port, Wake};
use crate::screen::Size;
use crate::transfer::{Attachment, Done, Failure, Job, Report, Request, Transfer, View, seconds};

const RECONNECT_EVERY: Duration = Duration::from_millis(500);
const POLL_LINES_EVERY: Duration = Duration::from_millis(50);
const RETRY_OUTPUT_EVERY: Duration = Duration::from_millis(2);
/// Shorter holds on output are normal, so the user is not told of them.
const REPORT_HOLD_AFTER: Duration = Duration::from_millis(250);
const BREAK_LENGTH: Duration = Duration::from_millis(250);
/// More queued bytes than this are a backlog, as after a paste.
const BACKLOG_THRESHOLD: usize = 16;

/// A link without its thread and its clock, so that tests can run it on a virtual one.
///
/// Give it commands, take a [`turn`](Self::turn), hand on its [`events`](Self::events), and sleep
/// until the turn's deadline or until the port has news.
pub struct Engine {
    port: Box<dyn Port>,
    config: Config,
    pacer: Pacer,
    flow: FlowControl,
    status: Status,
    /// The status as last announced.
    announced: Option<Status>,
    running: Option<Running>,
    attachment: Option<Attachment>,
    busy: Busy,
    window: Size,
    reconnect_at: Duration,
    /// Why output has been stuck, and since when.
    stuck: Option<(Hold, Duration)>,
    /// When the pacer asked to be woken, unless output is stuck.
    output_due: Option<Duration>,
    break_ends: Option<Duration>,
    /// Set until the user has been warned of a handshake on a port without modem lines.
    may_warn_of_handshake: bool,
    events: Vec<Event>,
}

impl Engine {
    pub fn new(port: Box<dyn Port>, config: Config) -> Self {
        Self {
            port,
            pacer: Pacer::new(config.clone()),
            flow: FlowControl::new(&config),
            status: Status::new(config.line),
            config,
            announced: None,
            running: None,
            attachment: None,
            busy: Busy::default(),
            window: Console::default().size,
            reconnect_at: Duration::ZERO,
            stuck: None,
            output_due: None,
            break_ends: None,
            may_warn_of_handshake: true,
            events: Vec::new(),
        }
    }

    pub fn handle_command(&mut self, command: Command, now: Duration) {
        let command = match &mut self.running {
            Some(run) => run.intercept(command),
            None => Some(command),
        };
        let Some(command) = command else { return };
        match command {
            Command::Send(bursts) => {
                // Several lines at once are a paste.
                if bursts.len() > 1 {
                    self.pacer.begin_text();
                }
                for burst in bursts {
                    self.pacer.push(burst);
                }
            }
            Command::Start(job) => self.start(job, false, now),
            Command::StartBackground(job) => self.start(job, true, now),
            Command::Tell(order) => {
                if let Some(run) = &mut self.running {
                    run.transfer.tell(order);
                }
            }
            Command::Proceed => {
                if let Some(run) = &mut self.running {
                    run.transfer.proceed();
                }
            }
            Command::Recall(attachment) => self.attachment = Some(attachment),
            Command::Resize(size) => {
                self.window = size;
                self.set_console();
            }
            Command::SetOutputs(outputs) => {
                self.status.outputs = outputs;
                self.port.set_outputs(outputs);
            }
            Command::Break if self.port.set_break(true, now) => {
                self.break_ends = Some(now + BREAK_LENGTH)
            }
            Command::Break => {
                self.events.push(Event::Note(format!("{} cannot send a break", self.port.name())))
            }
            Command::Cancel => {
                // The XOFF may have been noise, and then no XON will ever come.
                self.flow.resume();
                self.drop_output();
                self.finish(Err(Failure::Cancelled), now);
            }
            Command::Configure(config) => {
                let is_new = (config.line, config.flow) != (self.config.line, self.config.flow);
                if is_new || config.charset != self.config.charset {
                    let mode = self.flow.mode;
                    self.flow = FlowControl::new(&config);
                    self.flow.mode = mode;
                }
                self.events.push(Event::Charset(config.charset.clone()));
                self.pacer.configure(config.clone());
                self.config = config;
                self.set_console();
                if is_new {
                    self.may_warn_of_handshake = true;
                    self.status.line = self.config.line;
                    self.configure_port();
                }
            }
        }
    }

    fn start(&mut self, job: Job, is_background: bool, now: Duration) {
        self.finish(Err(Failure::Cancelled), now);
        self.pacer.begin_text();
        let transfer = Transfer::start(job, self.view(now), self.attachment().cloned());
        self.running = Some(Running::new(transfer, is_background, now));
        // The transfer runs before the next read, to set the rate and binary mode for it.
        self.connect(now);
        self.status.inputs = self.port.inputs();
        self.run_transfer(now);
    }

    fn is_in_background(&self) -> bool {
        self.running.as_ref().is_some_and(Running::is_background)
    }

    /// Does all that can be done at `now`, and says when to come back at the latest.
    pub fn turn(&mut self, now: Duration) -> Option<Duration> {
        self.connect(now);
        if self.break_ends.take_if(|at| *at <= now).is_some() {
            self.port.set_break(false, now);
        }
        // While its output is held, a job in the background would never get round to leaving.
        if self.status.hold.is_some() && self.running.as_ref().is_some_and(Running::is_leaving) {
            self.finish(Err(Failure::Cancelled), now);
        }
        let more_to_read = self.read(now);
        self.status.inputs = self.port.inputs();
        self.status.errors = self.port.errors();
        self.run_transfer(now);
        if let Some(lateness) = now.checked_sub(self.output_due.unwrap_or(now)) {
            self.pacer.set_lateness(lateness);
        }
        if self.write(now) {
            self.run_transfer(now);
        }
        self.output_due = self.pacer.deadline().filter(|&at| at > now && self.stuck.is_none());
        self.events.extend(self.port.news().into_iter().map(Event::Note));
        self.announce_status(now);
        if more_to_read { Some(now) } else { self.deadline(now) }
    }

    pub fn events(&mut self) -> impl Iterator<Item = Event> {
        self.events.drain(..)
    }

    pub fn wake(&self) -> Wake<'_> {
        self.port.wake()
    }

    fn connect(&mut self, now: Duration) {
        // A listening port wakes us when it has a caller. The others have to be tried.
        if !self.port.is_up() && (self.port.wake().source.is_some() || now >= self.reconnect_at) {
            self.port.reconnect();
            self.reconnect_at = now + RECONNECT_EVERY;
        }
        if self.port.is_up() && !self.status.up {
            self.status.up = true;
            self.configure_port();
            self.set_console();
            self.port.set_outputs(self.status.outputs);
        }
    }

    fn set_console(&mut self) {
        let Config { terminal, size, ends_lines_with_cr_lf, .. } = self.config;
        let size = size.unwrap_or(self.window);
        self.port.set_console(Console { terminal, size, ends_lines_with_cr_lf });
    }

    fn configure_port(&mut self) {
        match self.port.configure(self.status.line, self.config.flow) {
            Ok(notes) => self.events.extend(notes.into_iter().map(Event::Note)),
            Err(error) => self.fail(format!("{error:#}").into()),
        }
    }

    /// Changes the line for a transfer, without the port's notes on approximated settings.
    fn set_line(&mut self, line: Settings) {
        if std::mem::replace(&mut self.status.line, line) != line {
            self.pacer.configure(Config { line, ..self.config.clone() });
            if let Err(error) = self.port.configure(line, self.config.flow) {
                self.fail(format!("{error:#}").into());
            }
        }
    }

    /// Says whether there may be more to read.
    fn read(&mut self, now: Duration) -> bool {
        let mut buffer = [0; 4096];
        let count = self.port.read(&mut buffer, now).unwrap_or_else(|error| {
            self.disconnect(&error, now);
            0
        });
        let bytes = &mut buffer[..count];
        let mask = self.status.line.format.mask();
        for byte in bytes.iter_mut() {
            *byte &= mask;
        }
        let mut rest = &*bytes;
        while !rest.is_empty() {
            let signal = self.flow.find_signal(rest);
            let (data, after) = rest.split_at(signal.unwrap_or(rest.len()));
            let (signal, after) = after.split_at(signal.map_or(0, |_| 1));
            self.record(Direction::In, data, self.flow.mode == Mode::Text, now);
            self.record(Direction::In, signal, false, now);
            self.hear(data, now);
            if let Some(answer) = self.flow.keyboard.as_mut().map(|keyboard| keyboard.take_answer())
            {
                self.send_unpaced(&answer, now);
            }
            rest = after;
        }
        // Also when nothing came, so that the pacer notices an overdue answer.
        self.hear(&[], now);
        count == buffer.len()
    }

    fn hear(&mut self, data: &[u8], now: Duration) {
        self.busy.hear(data);
        if let Some(run) = &mut self.running {
            run.transfer.hear(data);
        }
        if let Err(reason) = self.pacer.hear(data, now) {
            self.fail(reason.into());
        }
    }

    fn record(&mut self, direction: Direction, bytes: &[u8], is_text: bool, at: Duration) {
        if !bytes.is_empty() && !self.is_in_background() {
            self.events.push(Event::Traffic(Traffic {
                direction,
                at,
                bytes: bytes.to_vec(),
                is_text,
            }));
        }
    }

    /// Writes what is due. Says whether the transfer has something new to look at.
    fn write(&mut self, now: Duration) -> bool {
        let queued = self.pacer.queued();
        let mut hold = None;
        while let Some((due, is_text)) = self.pacer.due(now) {
            let format = self.status.line.format;
            let bytes: Vec<u8> = due.iter().map(|byte| byte & format.mask()).collect();
            let marked: Vec<u8> = bytes.iter().map(|&byte| format.with_mark(byte)).collect();
            hold = (!self.status.up)
                .then_some(Hold::Down)
                .or(self.break_ends.map(|_| Hold::Break))
                .or(self.flow.hold(self.status.inputs));
            if hold.is_some() {
                break;
            }
            match self.port.write(&marked, now) {
                Ok(0) => hold = Some(Hold::Port),
                Ok(count) => {
                    self.pacer.took(count, now);
                    if let Some(keyboard) = &mut self.flow.keyboard {
                        keyboard.sent(&bytes[..count]);
                    }
                    self.stuck = None;
                    self.record(Direction::Out, &bytes[..count], is_text, now);
                    continue;
                }
                Err(error) => self.disconnect(&error, now),
            }
            break;
        }
        let flow = self.config.flow;
        let has_written = self.pacer.queued() != queued;
        if has_written
            && flow.is_handshake()
            && self.status.inputs.is_none()
            && std::mem::take(&mut self.may_warn_of_handshake)
        {
            self.events.push(Event::Note(format!(
                "{} has no modem lines, so {flow} cannot hold output",
                self.port.name()
            )));
        }
        if self.running.is_some() && self.is_sent(now) && self.port.is_backed_up() {
            hold = Some(Hold::Port);
        }
        self.stuck = hold.map(|hold| (hold, self.stuck.map_or(now, |(_, since)| since)));
        let Config { patience, .. } = self.config;
        match self.stuck.filter(|(_, since)| self.running.is_some() && now >= *since + patience) {
            Some((hold, _)) => {
                self.fail(
                    format!("timed out: no output could leave for {}: {hold}", seconds(patience))
                        .into(),
                );
                true
            }
            None => has_written,
        }
    }

    fn run_transfer(&mut self, now: Duration) {
        let view = self.view(now);
        let Some(run) = &mut self.running else { return };
        let result = run.transfer.poll(view);
        let progress = run.transfer.progress();
        if let Some(progress) = run.take_report(now) {
            self.events.push(run.event(Report::Progress(progress)));
        }
        for request in run.transfer.requests() {
            match request {
                Request::Send(burst) => self.pacer.push(burst),
                Request::Binary(true) => self.flow.mode = Mode::Binary,
                Request::Binary(false) => self.flow.mode = Mode::Text,
                Request::ObeyXoff => self.flow.mode = Mode::Escaped,
                Request::CloseOutput if self.port.close_output() => {}
                Request::CloseOutput => {
                    if let Some(run) = &mut self.running {
                        run.transfer.interrupt(Failure::HungUp);
                    }
                    return self.run_transfer(now);
                }
                Request::Line(line) => self.set_line(line),
                Request::BusyUntil(sign) => self.busy = Busy::until(sign),
                Request::Attach(attachment) => {
                    self.attachment.clone_from(&attachment);
                    self.events.push(Event::Attachment(attachment));
                }
                Request::Report(report) => {
                    let Some(run) = &mut self.running else { continue };
                    // Progress that is still to be reported would take the prompt down.
                    if matches!(report, Report::Prompt(_)) {
                        run.reported = progress;
                    }
                    self.events.push(run.event(report));
                }
            }
        }
        if let Some(result) = result {
            self.finish(result, now);
        }
    }

    fn finish(&mut self, result: Result<Done, Failure>, now: Duration) {
        let Some(run) = self.running.take() else { return };
        if result.is_err() {
            self.drop_output();
        }
        let Ending { event, last_bytes, waiting } = run.finish(result);
        self.send_unpaced(&last_bytes, now);
        self.flow.mode = Mode::Text;
        self.set_line(self.config.line);
        self.events.push(event);
        for command in waiting {
            self.handle_command(command, now);
        }
    }

    /// Sends a protocol's few bytes at once, past the pacer and whatever holds it.
    fn send_unpaced(&mut self, bytes: &[u8], now: Duration) {
        if self.status.up && !bytes.is_empty() {
            let count = self.port.write(bytes, now).unwrap_or(0).min(bytes.len());
            self.record(Direction::Out, &bytes[..count], false, now);
        }
    }

    fn attachment(&self) -> Option<&Attachment> {
        self.attachment.as_ref().filter(|agent| Some(agent.machine) == self.config.machine)
    }

    fn is_sent(&self, now: Duration) -> bool {
        self.pacer.drained_at().is_some_and(|at| at <= now)
    }

    fn view(&self, now: Duration) -> View {
        let drained = self.running.is_some() && self.is_sent(now) && !self.port.is_backed_up();
        View {
            now,
            line: self.status.line,
            queued: self.pacer.queued(),
            drained,
            handshake: self.flow.handshake(self.status.inputs),
            is_up: self.port.is_up(),
            can_change_rate: self.port.can_change_rate(),
            patience: self.config.patience,
            is_machine_busy: self.busy.lasts(),
        }
    }

    fn disconnect(&mut self, error: &io::Error, now: Duration) {
        self.status.up = false;
        self.reconnect_at = now + RECONNECT_EVERY;
        let reason = format!("{} was disconnected: {error}", self.port.name());
        self.fail(match error.kind() {
            io::ErrorKind::UnexpectedEof => Failure::HungUp,
            io::ErrorKind::ConnectionReset
            | io::ErrorKind::ConnectionAborted
            | io::ErrorKind::BrokenPipe => Failure::Reset(reason),
            _ => reason.into(),
        });
    }

    /// Drops the output, and reports `failure` to the transfer, or to the user if none is running.
    fn fail(&mut self, failure: Failure) {
        self.drop_output();
        match &mut self.running {
            Some(run) => run.transfer.interrupt(failure),
            None => self.events.push(Event::Trouble(failure.to_string())),
        }
    }

    fn drop_output(&mut self) {
        self.pacer.clear();
        self.port.discard();
        self.stuck = None;
    }

    fn announce_status(&mut self, now: Duration) {
        let lasting = |&(hold, since): &(Hold, Duration)| {
            hold == Hold::Down || now >= since + REPORT_HOLD_AFTER
        };
        self.status.hold = self.stuck.filter(lasting).map(|(hold, _)| hold);
        let queued = if self.is_in_background() { 0 } else { self.pacer.queued() };
        self.status.backlog = queued > BACKLOG_THRESHOLD || (self.status.backlog && queued > 0);
        self.status.is_attached = self.attachment().is_some();
        if self.announced.replace(self.status) != Some(self.status) {
            self.events.push(Event::Status(self.status));
        }
    }

    fn deadline(&self, now: Duration) -> Option<Duration> {
        let wake = self.port.wake();
        let output = match self.stuck {
            None => self.pacer.deadline(),
            Some((Hold::Down | Hold::Xoff | Hold::KeyboardStopped, since))
                if self.status.hold.is_some() =>
            {
                self.running.as_ref().map(|_| since + self.config.patience)
            }
            Some(_) if self.status.hold.is_some() => Some(now + RETRY_OUTPUT_EVERY * 5),
            Some(_) => Some(now + RETRY_OUTPUT_EVERY),
        };
        let transfer = self.running.iter().flat_map(|run| {
            let report = run.report_deadline();
            [run.transfer.deadline(), report, self.pacer.drained_at().filter(|&at| at > now)]
        });
        let lines = wake.polled_lines.then_some(now + POLL_LINES_EVERY);
        let reconnect = (!self.status.up && wake.source.is_none()).then_some(self.reconnect_at);
        transfer.chain([output, self.break_ends, wake.at, lines, reconnect]).flatten().min()
    }
}
