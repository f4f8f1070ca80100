//! A link's engine and its session at one end of the cable, and whatever is at the other.

use std::time::Duration;

use super::cable::{self, End};
use super::{Arrival, Delivery};
use crate::agent::{self, Reply, Session};
use crate::job::{Event, Job, Outcome, Receiving, Sending, Setup, Ticket, Work, link_config};
use crate::link::{self, Engine};
use crate::message::{Enter, Instruction, Voice};
use crate::port::Port;
use crate::profile::Profile;
use crate::protocol;
use crate::wire::Task;

/// Whatever is at the far end of the cable.
pub trait Peer {
    /// Acts at `now`, and says when it next wants to without a byte arriving.
    fn turn(&mut self, end: &mut End, now: Duration) -> Option<Duration>;

    /// Does what its user does on reading `prompt`.
    fn obey(&mut self, _prompt: &agent::Prompt) {}
}

/// A peer that only reacts: it gives its answer to each byte.
impl<F: FnMut(u8, Duration) -> Vec<u8>> Peer for F {
    fn turn(&mut self, end: &mut End, now: Duration) -> Option<Duration> {
        while let Some(byte) = end.take(now) {
            end.put(&self(byte, now), now);
        }
        None
    }
}

pub fn deaf(_: u8, _: Duration) -> Vec<u8> {
    Vec::new()
}

fn engine(end: End, profile: &Profile, task: Task) -> Engine {
    Engine::new(Box::new(end), link_config(profile, Setup::TIMEOUT), task)
}

pub struct Rig {
    pub engine: Engine,
    pub far: End,
    pub now: Duration,
    /// How late each wake-up is, as on a busy computer.
    pub lateness: Duration,
    pub events: Vec<Event>,
    pub voice: Voice,
}

impl Rig {
    pub fn new(profile: &Profile) -> Self {
        Self::with_task(profile, Session::task(None))
    }

    pub fn with_task(profile: &Profile, task: Task) -> Self {
        let (near, mut far) = cable::pair();
        far.configure(profile.line, profile.flow).unwrap();
        let voice = Voice { machine: profile.machine, spell: |remedy| format!("{remedy:?}") };
        let (now, lateness, events) = Default::default();
        Self { engine: engine(near, profile, task), far, now, lateness, events, voice }
    }

    /// Takes a [`link::Command`] or an [`agent::Command`].
    pub fn command(&mut self, command: impl Into<link::Command>) {
        self.engine.handle_command(command.into(), self.now);
    }

    pub fn start<J: Job>(&mut self, job: &J) -> Ticket<J::Value> {
        let Work { request, ticket } = job.work();
        self.command(agent::Command::Run(request));
        ticket
    }

    /// Runs `job` to its end. Like a script, it never waits for Enter.
    pub fn run<J: Job>(&mut self, job: &J, peer: &mut impl Peer) -> Outcome<J::Value> {
        let ticket = self.start(job);
        self.advance(Duration::from_secs(3600), peer);
        ticket.take().expect("the transfer hangs")
    }

    /// Lets `time` pass, or less if a request ends. Says whether one has.
    pub fn advance(&mut self, time: Duration, peer: &mut (impl Peer + ?Sized)) -> bool {
        let end = self.now + time;
        for _ in 0..50_000_000 {
            let peer_wakes = peer.turn(&mut self.far, self.now);
            let mut wakes = self.engine.turn(self.now).map(|at| at + self.lateness);
            let mut has_finished = false;
            for event in Vec::from_iter(self.engine.events().map(Event::from)) {
                if let Event::Session(agent::Event::Prompt(prompt)) = &event {
                    peer.obey(prompt);
                    if self.voice.instruction(prompt).enter == Enter::ToBegin {
                        self.command(agent::Command::Reply(Reply::Yes));
                    }
                    wakes = Some(self.now);
                }
                has_finished |= matches!(event, Event::Session(agent::Event::Finished));
                self.events.push(event);
            }
            if has_finished || self.now >= end {
                return has_finished;
            }
            let next = [wakes, peer_wakes, self.far.wake().at, self.engine.wake().at];
            self.now = next.into_iter().flatten().min().unwrap_or(end).clamp(self.now, end);
        }
        panic!("the engine spins at {:?}", self.now);
    }

    /// The link's last status.
    pub fn status(&self) -> link::Status {
        let statuses = self.events.iter().filter_map(|event| match event {
            Event::Link(link::Event::Status(status)) => Some(*status),
            _ => None,
        });
        { statuses }.next_back().unwrap()
    }

    /// Every note, prompt, trouble and entry of the log so far.
    pub fn said(&self) -> String {
        let shown =
            |Instruction { lead, lines, then, .. }| [lead, lines.join("\n"), then].join("\n");
        let texts = self.events.iter().filter_map(|event| {
            Some(match event {
                Event::Link(link::Event::Note(note)) => note.to_string(),
                Event::Link(link::Event::Trouble(error)) => error.to_string(),
                Event::Session(event) => match event {
                    agent::Event::Note(note) => self.voice.note(note),
                    agent::Event::Prompt(prompt) => shown(self.voice.instruction(prompt)),
                    agent::Event::Log(entry) => {
                        self.voice.log_entry(entry).unwrap_or_else(|why| why)
                    }
                    agent::Event::Protocol(protocol::Event::Note(note)) => note.to_string(),
                    agent::Event::Protocol(protocol::Event::Prompt(prompt)) => shown(prompt.into()),
                    _ => return None,
                },
                _ => return None,
            })
        });
        Vec::from_iter(texts).join("\n")
    }

    /// Runs `sending` and `receiving` until both have ended, with a second vonal at the far end.
    /// That one receives if the transfer `is_out`.
    pub fn exchange(
        &mut self,
        profile: &Profile,
        sending: &Sending,
        receiving: &Receiving,
        is_out: bool,
    ) -> (Outcome<Delivery>, Outcome<Arrival>) {
        if is_out {
            return self.against(profile, sending, receiving);
        }
        let (received, sent) = self.against(profile, receiving, sending);
        (sent, received)
    }

    fn against<A: Job, B: Job>(
        &mut self,
        profile: &Profile,
        ours: &A,
        theirs: &B,
    ) -> (Outcome<A::Value>, Outcome<B::Value>) {
        let (mut other, ticket) = Other::start(self, profile, theirs);
        let outcome = self.run(ours, &mut other);
        self.advance(Duration::from_secs(600), &mut other);
        (outcome, ticket.take().expect("the other end hangs"))
    }
}

/// A second vonal at the far end.
pub struct Other(Engine);

impl Other {
    pub fn start<J: Job>(rig: &Rig, profile: &Profile, job: &J) -> (Self, Ticket<J::Value>) {
        let mut engine = engine(rig.far.clone(), profile, Session::task(None));
        let Work { request, ticket } = job.work();
        engine.handle_command(agent::Command::Run(request).into(), Duration::ZERO);
        (Self(engine), ticket)
    }
}

impl Peer for Other {
    fn turn(&mut self, _: &mut End, now: Duration) -> Option<Duration> {
        let deadline = self.0.turn(now);
        self.0.events().for_each(drop);
        deadline
    }
}
