use std::io;
use std::time::Duration;

use super::claim::Holder;
use super::flow::{FlowControl, Mode};
use super::pacer::Pacer;
use super::throttle::Throttle;
use super::{Command, Config, Direction, Event, Note, Status, Traffic};
use crate::line::Settings;
use crate::port::{Console, Port, Wake};
use crate::screen::Size;
use crate::wire::{Claim, Error, Hold, Request, Running, Task, View};

const RECONNECT_EVERY: Duration = Duration::from_millis(500);
const POLL_LINES_EVERY: Duration = Duration::from_millis(50);
const RETRY_OUTPUT_EVERY: Duration = Duration::from_millis(2);
const LONGEST_RETRY: Duration = Duration::from_millis(500);
/// Work in the background may sit out a shorter hold on its output while others wait.
const GIVE_WAY_AFTER: Duration = Duration::from_millis(500);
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
    task: Running,
    holder: Holder,
    progress: Throttle,
    /// Whether the port may still hold bytes that it has taken.
    is_backed_up: bool,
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
    pub fn new(port: Box<dyn Port>, config: Config, task: Task) -> Self {
        let view = View {
            now: Duration::ZERO,
            line: config.line,
            usual_line: config.line,
            queued: 0,
            drained: true,
            handshake: None,
            is_up: port.is_up(),
            can_change_rate: port.can_change_rate(),
            timeout: config.timeout,
            is_wanted: false,
        };
        Self {
            port,
            pacer: Pacer::new(config.clone()),
            flow: FlowControl::new(&config),
            status: Status::new(config.line),
            config,
            announced: None,
            task: task.start(view),
            holder: Holder::default(),
            progress: Throttle::default(),
            is_backed_up: false,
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
        let Some(command) = self.holder.admit(command) else { return };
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
            Command::Task(command) => {
                self.task.tell(command);
                // The task runs before the next read, to set the rate and binary mode for it.
                self.connect(now);
                self.status.inputs = self.port.inputs();
                self.run_task(now);
            }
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
            Command::Break => self.note(Note::CannotBreak { port: self.port.name() }),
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

    /// Does all that can be done at `now`, and says when to come back at the latest.
    pub fn turn(&mut self, now: Duration) -> Option<Duration> {
        self.connect(now);
        if self.break_ends.take_if(|at| *at <= now).is_some() {
            self.port.set_break(false, now);
        }
        if self.give_way_at().is_some_and(|at| at <= now) {
            self.drop_output();
            self.task.cancel();
        }
        let more_to_read = self.read(now);
        self.status.inputs = self.port.inputs();
        self.status.errors = self.port.errors();
        self.run_task(now);
        if let Some(lateness) = now.checked_sub(self.output_due.unwrap_or(now)) {
            self.pacer.set_lateness(lateness);
        }
        if self.write(now) {
            self.run_task(now);
        }
        self.output_due = self.pacer.deadline().filter(|&at| at > now && self.stuck.is_none());
        self.events.extend(self.port.take_notes().into_iter().map(Note::Port).map(Event::Note));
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
            Ok(notes) => self.events.extend(notes.into_iter().map(Note::Port).map(Event::Note)),
            Err(error) => self.fail(Error::Refused(format!("{error:#}"))),
        }
    }

    /// Changes the line for a transfer, without the port's notes on approximated settings.
    fn set_line(&mut self, line: Settings) {
        if std::mem::replace(&mut self.status.line, line) != line {
            self.pacer.configure(Config { line, ..self.config.clone() });
            if let Err(error) = self.port.configure(line, self.config.flow) {
                self.fail(Error::Refused(format!("{error:#}")));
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
        self.task.hear(data);
        if let Err(error) = self.pacer.hear(data, now) {
            self.fail(error);
        }
    }

    fn note(&mut self, note: Note) {
        self.events.push(Event::Note(note));
    }

    fn record(&mut self, direction: Direction, bytes: &[u8], is_text: bool, at: Duration) {
        if !bytes.is_empty() && self.holder.is_logged() {
            self.events.push(Event::Traffic(Traffic {
                direction,
                at,
                bytes: bytes.to_vec(),
                is_text,
            }));
        }
    }

    /// Writes what is due. Says whether the task has something new to look at.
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
                    (self.stuck, self.is_backed_up) = (None, true);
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
            self.note(Note::NoModemLines { port: self.port.name(), flow });
        }
        if self.holder.is_claimed() && self.is_sent(now) && self.is_backed_up {
            hold = Some(Hold::Port);
        }
        self.stuck = hold.map(|hold| (hold, self.stuck.map_or(now, |(_, since)| since)));
        match hold.filter(|_| self.time_out_at().is_some_and(|at| at <= now)) {
            Some(hold) => {
                self.fail(Error::Held { hold, waited: self.config.timeout });
                true
            }
            None => has_written,
        }
    }

    /// When output that is stuck fails whatever claims the line.
    fn time_out_at(&self) -> Option<Duration> {
        let (_, since) = self.stuck.filter(|_| self.holder.is_claimed())?;
        Some(since + self.config.timeout)
    }

    /// When to cancel work in the background whose output is stuck, since something may be waiting
    /// for it to end.
    fn give_way_at(&self) -> Option<Duration> {
        let (_, since) = self.stuck.filter(|_| self.holder.may_be_awaited())?;
        Some(since + GIVE_WAY_AFTER)
    }

    /// Polls the task until it has seen what came of all its requests.
    fn run_task(&mut self, now: Duration) {
        loop {
            // An idle link asks the port only until its last bytes have gone.
            if self.is_sent(now) && (self.is_backed_up || self.holder.is_claimed()) {
                self.is_backed_up = self.port.is_backed_up();
            }
            let requests = self.task.poll(self.view(now));
            if requests.is_empty() {
                break;
            }
            requests.into_iter().for_each(|request| self.carry_out(request, now));
        }
        self.events.extend(self.progress.take(self.task.progress(), now).map(Event::Progress));
    }

    fn carry_out(&mut self, request: Request, now: Duration) {
        match request {
            Request::Claim(claim) => {
                self.pacer.begin_text();
                self.progress = Throttle::default();
                self.set_claim(Some(claim), now);
            }
            Request::Release => {
                self.flow.mode = Mode::Text;
                self.set_claim(None, now);
            }
            Request::Abort(bytes) => {
                self.drop_output();
                self.send_unpaced(&bytes, now);
            }
            Request::Cancel => {
                // The XOFF may have been noise, and then no XON will ever come.
                self.flow.resume();
                self.drop_output();
                self.holder.drop_deferred_bytes();
            }
            Request::Send(burst) => self.pacer.push(burst),
            Request::Binary(true) => self.flow.mode = Mode::Binary,
            Request::Binary(false) => self.flow.mode = Mode::Text,
            Request::ObeyXoff => self.flow.mode = Mode::Escaped,
            Request::CloseOutput if self.port.close_output() => {}
            Request::CloseOutput => self.task.interrupt(Error::HungUp),
            Request::Line(line) => self.set_line(line),
            Request::Banner(text) => self.note(Note::Banner(text)),
            Request::Event(event) => self.events.push(Event::Task(event)),
        }
    }

    fn set_claim(&mut self, claim: Option<Claim>, now: Duration) {
        let deferred = self.holder.set(claim);
        if claim.is_none() {
            self.set_line(self.config.line);
        }
        deferred.into_iter().for_each(|command| self.handle_command(command, now));
    }

    /// Sends a protocol's few bytes at once, past the pacer and whatever holds it.
    fn send_unpaced(&mut self, bytes: &[u8], now: Duration) {
        if self.status.up && !bytes.is_empty() {
            let count = self.port.write(bytes, now).unwrap_or(0).min(bytes.len());
            self.record(Direction::Out, &bytes[..count], false, now);
        }
    }

    fn is_sent(&self, now: Duration) -> bool {
        self.pacer.drained_at().is_some_and(|at| at <= now)
    }

    fn view(&self, now: Duration) -> View {
        View {
            now,
            line: self.status.line,
            usual_line: self.config.line,
            queued: self.pacer.queued(),
            drained: self.is_sent(now) && !self.is_backed_up,
            handshake: self.flow.handshake(self.status.inputs),
            is_up: self.port.is_up(),
            can_change_rate: self.port.can_change_rate(),
            timeout: self.config.timeout,
            is_wanted: self.holder.is_wanted(),
        }
    }

    fn disconnect(&mut self, error: &io::Error, now: Duration) {
        self.status.up = false;
        self.reconnect_at = now + RECONNECT_EVERY;
        let (port, cause) = (self.port.name(), error.to_string());
        self.fail(match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::HungUp,
            io::ErrorKind::ConnectionReset
            | io::ErrorKind::ConnectionAborted
            | io::ErrorKind::BrokenPipe => Error::Reset { port, cause },
            _ => Error::Disconnected { port, cause },
        });
    }

    /// Drops the output, and reports `error` to whatever claims the line, or else to the user.
    fn fail(&mut self, error: Error) {
        self.drop_output();
        if self.holder.is_claimed() {
            self.task.interrupt(error);
        } else {
            self.events.push(Event::Trouble(error));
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
        let queued = if self.holder.is_background() { 0 } else { self.pacer.queued() };
        self.status.backlog = queued > BACKLOG_THRESHOLD || (self.status.backlog && queued > 0);
        if self.announced.replace(self.status) != Some(self.status) {
            self.events.push(Event::Status(self.status));
        }
    }

    fn deadline(&self, now: Duration) -> Option<Duration> {
        let wake = self.port.wake();
        let output = match self.stuck {
            None => self.pacer.deadline(),
            Some((Hold::Down | Hold::Xoff | Hold::KeyboardStopped, _))
                if self.status.hold.is_some() =>
            {
                self.time_out_at()
            }
            Some(_) if self.status.hold.is_some() => Some(now + RETRY_OUTPUT_EVERY * 5),
            Some(_) => Some(now + RETRY_OUTPUT_EVERY),
        };
        let drained = self.pacer.drained_at().and_then(|at| match now.checked_sub(at) {
            None => Some(at),
            // A port does not say when it has emptied. The longer that takes, the less it is asked.
            Some(late) => {
                self.is_backed_up.then(|| now + late.clamp(RETRY_OUTPUT_EVERY, LONGEST_RETRY))
            }
        });
        let report = self.progress.deadline(self.task.progress());
        let task = [self.task.deadline(), report, drained, self.give_way_at()];
        let lines = wake.polled_lines.then_some(now + POLL_LINES_EVERY);
        let reconnect = (!self.status.up && wake.source.is_none()).then_some(self.reconnect_at);
        task.into_iter().chain([output, self.break_ends, wake.at, lines, reconnect]).flatten().min()
    }
}
