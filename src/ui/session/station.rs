use std::sync::Arc;
use std::time::{Duration, Instant};

use super::history::History;
use super::mirror::MirrorState;
use super::task::{Kind, Task};
use crate::agent::{self, Prompt, Record, Request, Server};
use crate::charset::Charset;
use crate::job::{Chatting, Connection, Setup, link_config};
use crate::link::{Command, Direction, Status, Traffic};
use crate::message::{Instruction, Voice, stamped};
use crate::port::Address;
use crate::profile::Profile;
use crate::protocol::detect;
use crate::protocol::zmodem::{Call, Watch};
use crate::screen::{Interpreter, Role, Window, write_text};
use crate::ui::base::{Level, Notice, Signal};
use crate::ui::voice::voice;
use crate::wire::{Burst, Pace, Progress};

/// An escape sequence or a character that pauses for this long is not going to be finished.
const UNFINISHED: Duration = Duration::from_secs(1);

/// How many of the machine's queries are answered in a second.
const ANSWERS_A_SECOND: usize = 32;

/// How many bytes the suspicion of a wrong rate rests on.
const RECENT: usize = 40;

/// Tells a station's events from those of a port that has been closed since.
pub type StationId = usize;

/// One of a station's three windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowId {
    Sent,
    Received,
    /// Both directions, for the one-window layout.
    Both,
}

/// One machine at the end of one port, and what has been said to and by it.
pub struct Station {
    pub id: StationId,
    /// Its place among the ports, from 0 like the multiplexer's lines.
    pub number: usize,
    /// Whether it is sent to.
    pub is_chosen: bool,
    /// Whether it has said anything since it was last listened to.
    pub has_unread: bool,
    /// How its last transfer ended.
    pub result: Option<Notice>,
    pub address: Address,
    pub connection: Connection,
    pub status: Option<Status>,
    pub sent: Side,
    pub received: Side,
    both: Window,
    pub task: Option<Task>,
    /// How many tasks have been withdrawn whose end has yet to be reported.
    withdrawn: usize,
    /// A task has the line, so the prompts and notes that come are its own.
    has_begun: bool,
    pub server: Option<ServerState>,
    /// How many servers have been told to stop, and have yet to say that they have.
    pub(super) servers_stopping: usize,
    pub mirror: MirrorState,
    /// Of the server's or the mirror's work.
    pub standby_progress: Option<Progress>,
    /// What is remembered of the machine on this port.
    pub(super) record: Option<Record>,
    pub history: History,
    /// The last of the text received at the present settings.
    recent: Vec<u8>,
    /// The last second of the link's time in which queries were answered, and how many were.
    answered: (u64, usize),
    watch: Watch,
    /// The user's profile, which applies unless there is a chat.
    profile: Profile,
    timeout: Duration,
    /// The chat program that is believed to run on the machine.
    chat: Option<Arc<Chatting>>,
    /// The one that it has left, which RUN starts again.
    pub(super) left_chat: Option<Arc<Chatting>>,
    /// The one whose settings a task or the server has taken off the line.
    pub(super) paused_chat: Option<Arc<Chatting>>,
}

pub struct ServerState {
    /// The name of what is served.
    pub folder: String,
    pub instruction: Option<Instruction>,
}

/// One direction of the conversation.
pub struct Side {
    window: Window,
    pub count: u64,
    /// Whether any of those bytes were meant for the screen.
    pub has_text: bool,
    interpreter: Interpreter,
    flush_at: Option<Instant>,
}

impl Station {
    pub fn new(
        id: StationId,
        number: usize,
        address: Address,
        connection: Connection,
        setup: &Setup,
    ) -> Self {
        let profile = &setup.profile;
        let (sent, received) =
            (Side::new(Direction::Out, profile), Side::new(Direction::In, profile));
        let mut station = Self {
            id,
            number,
            is_chosen: true,
            has_unread: false,
            result: None,
            address,
            connection,
            status: None,
            sent,
            received,
            both: Window::default(),
            task: None,
            withdrawn: 0,
            has_begun: false,
            server: None,
            servers_stopping: 0,
            mirror: MirrorState::default(),
            standby_progress: None,
            record: None,
            history: History::default(),
            recent: Vec::new(),
            watch: Watch::default(),
            answered: (0, 0),
            profile: profile.clone(),
            timeout: setup.timeout,
            chat: None,
            left_chat: None,
            paused_chat: None,
        };
        station.set_up_windows(profile);
        station
    }

    /// Puts `profile` in force, in place of a chat's settings too.
    pub(super) fn set_profile(&mut self, profile: &Profile) {
        self.profile = profile.clone();
        (self.chat, self.left_chat, self.paused_chat) = (None, None, None);
        // It starts again, with the new settings.
        self.mirror.follow(None, &self.connection);
        self.apply_profile(profile);
    }

    pub(super) fn voice(&self) -> Voice {
        voice(&self.profile)
    }

    pub fn chat(&self) -> Option<&Chatting> {
        self.chat.as_deref()
    }

    pub(super) fn begin_chat(&mut self, chat: Arc<Chatting>) {
        self.apply_profile(chat.profile());
        self.chat = Some(chat);
    }

    /// Goes back to the user's profile, and gives the chat if there was one.
    pub(super) fn end_chat(&mut self) -> Option<Arc<Chatting>> {
        let chat = self.chat.take()?;
        self.apply_profile(&self.profile.clone());
        Some(chat)
    }

    fn pause_chat(&mut self) {
        self.paused_chat = self.end_chat().or(self.paused_chat.take());
        self.left_chat = None;
    }

    pub(super) fn resume_chat(&mut self) {
        let is_free = self.task.is_none() && self.server.is_none();
        if let Some(chat) = self.paused_chat.take_if(|_| is_free) {
            self.begin_chat(chat);
        }
    }

    /// Sends and reads by `profile` from here on.
    fn apply_profile(&mut self, profile: &Profile) {
        self.connection.command(Command::Configure(link_config(profile, self.timeout)));
        self.recent.clear();
        self.sent.interpreter = interpreter(Direction::Out, profile);
        self.received.interpreter = interpreter(Direction::In, profile);
        self.set_up_windows(profile);
    }

    fn set_up_windows(&mut self, profile: &Profile) {
        let mut windows = [&mut self.received.window, &mut self.both];
        for window in &mut windows {
            window.set_up(profile.terminal, profile.size, &profile.charset);
        }
        // The windows learn the terminal's first modes.
        self.received.interpreter.feed(&[], &mut windows);
    }

    pub fn window(&self, id: WindowId) -> &Window {
        match id {
            WindowId::Sent => &self.sent.window,
            WindowId::Received => &self.received.window,
            WindowId::Both => &self.both,
        }
    }

    pub fn window_mut(&mut self, id: WindowId) -> &mut Window {
        match id {
            WindowId::Sent => &mut self.sent.window,
            WindowId::Received => &mut self.received.window,
            WindowId::Both => &mut self.both,
        }
    }

    pub(super) fn scroll_to_end(&mut self) {
        for window in [&mut self.sent.window, &mut self.received.window, &mut self.both] {
            window.scroll(isize::MIN);
        }
    }

    pub(super) fn start(&mut self, (task, request): (Task, Request)) {
        self.pause_chat();
        (self.task, self.result) = (Some(task), None);
        self.connection.command(agent::Command::Run(request));
    }

    pub(super) fn start_server(&mut self, folder: String, server: Server) {
        self.stop_server();
        self.pause_chat();
        (self.server, self.result) = (Some(ServerState { folder, instruction: None }), None);
        self.connection.command(agent::Command::Serve(Some(server)));
    }

    pub(super) fn stop_server(&mut self) {
        if self.server.take().is_some() {
            self.servers_stopping += 1;
            self.connection.command(agent::Command::Serve(None));
        }
    }

    /// The task that the events of this moment are about. A withdrawn one's are dropped.
    pub(super) fn running_task(&mut self) -> Option<&mut Task> {
        self.task.as_mut().filter(|_| self.has_begun && self.withdrawn == 0)
    }

    pub(super) fn begin_task(&mut self) {
        (self.has_begun, self.standby_progress, self.mirror.instruction) = (true, None, None);
    }

    /// Gives the task that has ended, unless it was withdrawn.
    pub(super) fn end_task(&mut self) -> Option<Task> {
        let ended = self.task.take_if(|_| self.withdrawn == 0);
        (self.has_begun, self.withdrawn) = (false, self.withdrawn.saturating_sub(1));
        ended
    }

    /// Hands `prompt` to the task, the server or the mirror, whichever it is from.
    pub(super) fn prompt(&mut self, prompt: &Prompt) {
        let instruction = self.voice().instruction(prompt);
        let is_servers = matches!(prompt, Prompt::Serve { .. } | Prompt::ServeByLine(_));
        self.standby_progress = None;
        if let Some(task) = self.running_task() {
            task.instruct(instruction);
        } else if self.has_begun {
            // It is a withdrawn task's.
        } else if !is_servers && !self.mirror.is_off() {
            self.mirror.instruction = Some(instruction);
        } else if let Some(server) = &mut self.server {
            server.instruction = Some(instruction);
        }
    }

    pub(super) fn set_progress(&mut self, progress: Progress) {
        if let Some(task) = self.running_task() {
            (task.instruction, task.progress) = (None, Some(progress));
        } else if !self.has_begun {
            (self.mirror.instruction, self.standby_progress) = (None, Some(progress));
        }
    }

    /// A task keeps `note` for its result. Any other is given back, to be shown at once.
    pub(super) fn note(&mut self, note: String) -> Option<Notice> {
        match self.running_task() {
            Some(task) => task.notes.push(note),
            None => return Some(Notice::warning(note)),
        }
        None
    }

    /// Cancels a send that still waits for the machine, without a result, and gives its name.
    pub(super) fn withdraw_waiting_send(&mut self) -> Option<String> {
        let name = self.task.as_ref()?.waiting_send()?.to_owned();
        self.connection.command(agent::Command::Cancel);
        self.withdrawn += 1;
        self.task = None;
        self.resume_chat();
        // Cancelling drops whatever output was waiting.
        if let Some(status) = &mut self.status {
            (status.backlog, status.hold) = (false, None);
        }
        Some(name)
    }

    /// Says what it did, which is nothing until the link has reported its lines.
    pub fn signal(&mut self, signal: Signal) -> Option<Notice> {
        let status = self.status.as_mut()?;
        match signal {
            Signal::ToggleDtr => status.outputs.dtr = !status.outputs.dtr,
            Signal::ToggleRts => status.outputs.rts = !status.outputs.rts,
            Signal::Break => {
                self.connection.command(Command::Break);
                return Some(Notice::info("Break."));
            }
        }
        self.connection.command(Command::SetOutputs(status.outputs));
        if status.inputs.is_none() {
            return Some(Notice::warning(format!(
                "{} shows no modem lines.",
                self.connection.name()
            )));
        }
        let [dtr, rts] =
            [status.outputs.dtr, status.outputs.rts].map(|on| if on { "on" } else { "off" });
        Some(Notice::info(format!("DTR is {dtr}, RTS is {rts}.")))
    }

    /// Says if the machine has started ZMODEM, whose header is kept out of the windows.
    pub(super) fn record(&mut self, traffic: &Traffic) -> Option<Call> {
        let side =
            if traffic.direction == Direction::In { &mut self.received } else { &mut self.sent };
        side.count += traffic.bytes.len() as u64;
        let (shown, call) = match traffic.direction {
            Direction::In if traffic.is_text => self.watch.sift(&traffic.bytes),
            _ => (traffic.bytes[..].into(), None),
        };
        if traffic.is_text {
            let answers = side.write(&shown, &mut self.both);
            self.answer(answers, traffic.at);
        }
        if traffic.is_text && traffic.direction == Direction::Out {
            self.received.interpreter.expect_echo(&traffic.bytes);
        }
        if traffic.is_text && traffic.direction == Direction::In {
            self.recent.extend(&shown[shown.len().saturating_sub(RECENT)..]);
            self.recent.drain(..self.recent.len().saturating_sub(RECENT));
        }
        self.history.record(traffic);
        call
    }

    /// Answers never pile up: they are rationed, and dropped while output waits.
    fn answer(&mut self, answers: Vec<Vec<u8>>, at: Duration) {
        let is_waiting = self.status.is_some_and(|status| status.backlog || status.hold.is_some());
        if is_waiting || !self.takes_keys() {
            return;
        }
        if self.answered.0 != at.as_secs() {
            self.answered = (at.as_secs(), 0);
        }
        for bytes in answers.into_iter().take(ANSWERS_A_SECOND - self.answered.1) {
            self.answered.1 += 1;
            self.connection.command(Command::Send(vec![Burst { bytes, pace: Pace::Keys }]));
        }
    }

    /// Writes a line of a server's log where received text goes.
    pub fn log(&mut self, entry: &Notice) {
        let role = if entry.level == Level::Info { Role::Received } else { Role::Unknown };
        let line = format!("{}\n", stamped("", &entry.text));
        write_text(&line, role, &mut [&mut self.received.window, &mut self.both]);
    }

    /// The warning that its transfer waits for the user to agree to.
    pub fn warning(&self) -> Option<&str> {
        self.task.as_ref()?.warning()
    }

    /// Keys would spoil a transfer, unless it is only listening to text. A server has the line at
    /// another rate.
    pub fn takes_keys(&self) -> bool {
        match &self.task {
            Some(task) => task.kind == Kind::Receive { allows_keys: true },
            None => self.server.is_none(),
        }
    }

    /// Whether an agent is believed to be in its machine.
    pub fn is_attached(&self) -> bool {
        let record = self.record.as_ref().filter(|record| record.attachment.is_some());
        record.is_some_and(|record| Some(record.machine) == self.voice().machine)
    }

    pub fn hears_noise(&self, charset: &Charset) -> bool {
        detect::is_noise(&self.recent, charset)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.sent.flush_at.into_iter().chain(self.received.flush_at).min()
    }

    /// Shows what was left unfinished for too long.
    pub fn tick(&mut self, now: Instant) {
        for side in [&mut self.sent, &mut self.received] {
            if side.flush_at.take_if(|at| *at <= now).is_some() {
                side.interpreter.flush(&mut [&mut side.window, &mut self.both]);
            }
        }
    }

    /// Whether a transfer or a long paste has the line.
    pub fn is_busy(&self) -> bool {
        let is_sending = self.status.is_some_and(|status| status.backlog || status.hold.is_some());
        // The mirror and the server give way, so their own output does not count.
        self.task.is_some() || (is_sending && self.mirror.is_off() && self.server.is_none())
    }
}

impl Side {
    fn new(direction: Direction, profile: &Profile) -> Self {
        let interpreter = interpreter(direction, profile);
        Self { window: Window::default(), count: 0, has_text: false, interpreter, flush_at: None }
    }

    /// Gives the answers to the queries in `bytes`.
    fn write(&mut self, bytes: &[u8], both: &mut Window) -> Vec<Vec<u8>> {
        self.has_text |= !bytes.is_empty();
        let answers = self.interpreter.feed(bytes, &mut [&mut self.window, both]);
        self.flush_at = self.interpreter.is_pending().then(|| Instant::now() + UNFINISHED);
        answers
    }
}

fn interpreter(direction: Direction, profile: &Profile) -> Interpreter {
    match direction {
        Direction::Out => Interpreter::of_sent(profile.full_charset(), profile.backspace),
        // A screen that belongs to no machine is a terminal program's.
        Direction::In if profile.size.is_some() && profile.machine.is_none() => {
            Interpreter::of_received(profile.full_charset(), profile.terminal).without_quote_mode()
        }
        Direction::In => Interpreter::of_received(profile.full_charset(), profile.terminal),
    }
}
