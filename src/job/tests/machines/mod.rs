//! The shipped agents on processor cores. A machine takes part with a [`Model`] and a row in [`ways`].

mod attached;
mod chat;
mod commodore;
mod commodores;
mod memory;
mod mirror;
mod programs;
mod serve;
mod tvc;
mod videoton;

use std::ops::Range;

use commodore::Commodore;
use videoton::Videoton;

use super::*;
use crate::agent::{self, Error, Note, Prompt};
use crate::job::{Cause, ReadingMemory, WritingMemory};
use crate::line::Machine;
use crate::wire::CheckKind;

/// A machine, with a user who types each line that a prompt shows.
pub trait Model: Peer {
    fn ram(&mut self) -> &mut [u8];
    /// BASIC's lines.
    fn program(&self) -> &[u8];
    /// Becomes as after a LOAD of `image`.
    fn hold(&mut self, image: &[u8]);
    fn activity(&self) -> Activity;
    /// Whether the machine is its user's again, with or without an agent in it.
    fn is_restored(&self) -> bool;
    /// Whether it has no agent, as after a reset.
    fn is_stock(&self) -> bool;
    /// Presses the reset button, which leaves most of the memory as it is.
    fn reset(&mut self);
    /// Holds down the key that stops a program.
    fn press_stop(&mut self);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Prompt,
    Program,
    /// In the typed line, or in an agent.
    Transfer,
}

const SECOND: Duration = Duration::from_secs(1);
const PAL: f64 = 985_248.0;
const NTSC: f64 = 1_022_727.0;
/// A Plus/4 with its screen on is never slower than this.
const PLUS4: f64 = 886_724.0;
/// An FTDI adapter hands over what it has received this often.
const ADAPTER: Duration = Duration::from_millis(16);

/// The PC and a machine, and the cable between them.
pub struct Bench<M: ?Sized = dyn Model> {
    pub profile: Profile,
    pub rig: Rig,
    pub machine: Box<M>,
}

/// The built-in profile of each machine, whose agent stays.
pub fn usual() -> [Profile; 3] {
    ["tvc", "plus4", "c64"].map(|name| profile(name, ""))
}

/// Each way in: with an agent that stays, then with one that does not, and the C64 through its KERNAL.
fn ways() -> impl Iterator<Item = Profile> {
    let passing = [profile("tvc22", ""), profile("plus4", ""), profile("c64", "9600 8N1")]
        .map(|profile| Profile { resident: false, ..profile });
    let slow = Profile { fast_baud: None, ..profile("c64", "2400 8N2") };
    usual().into_iter().chain(passing).chain([slow])
}

fn is_commodore(profile: &Profile) -> bool {
    profile.machine != Some(Machine::Tvc)
}

impl Bench {
    pub fn new(profile: &Profile) -> Self {
        let Bench { profile, rig, machine } = match is_commodore(profile) {
            true => Bench::commodore(profile).erased(),
            false => Bench::tvc(profile).erased(),
        };
        Self { profile, rig, machine }
    }
}

impl Bench<Commodore> {
    fn commodore(profile: &Profile) -> Self {
        let clock = if profile.machine == Some(Machine::C64) { PAL } else { PLUS4 };
        Self::with(profile, Commodore::new(profile.basic.unwrap().model().unwrap(), clock))
    }
}

impl Bench<Videoton> {
    fn tvc(profile: &Profile) -> Self {
        Self::with(profile, Videoton::new(0))
    }
}

impl<M: Model + 'static> Bench<M> {
    #[expect(clippy::disallowed_macros, reason = "a test that fails says on which machine")]
    fn with(profile: &Profile, machine: M) -> Self {
        println!("{} at {}, resident: {}", profile.name, profile.line, profile.resident);
        Self { profile: profile.clone(), rig: Rig::new(profile), machine: machine.into() }
    }

    fn erased(self) -> Bench {
        Bench { profile: self.profile, rig: self.rig, machine: self.machine }
    }
}

impl<M: Model + ?Sized> Bench<M> {
    pub fn holding(mut self, program: &Program) -> Self {
        self.machine.hold(program.image());
        self
    }

    /// With the agent in, and a session that knows so.
    fn attached(mut self) -> Self {
        self.save().unwrap();
        self.rig.events.clear();
        self
    }

    fn through_adapter(self) -> Self {
        self.rig.far.outgoing().latency = ADAPTER;
        self
    }

    fn advance(&mut self, time: Duration) -> bool {
        self.rig.advance(time, &mut *self.machine)
    }

    /// Goes on in small steps until `is_so`, which must be within ten minutes.
    #[track_caller]
    fn until(&mut self, is_so: impl Fn(&mut Self) -> bool) {
        while !is_so(self) {
            assert!(self.rig.now < SECOND * 600, "it never came to that: {}", self.rig.said());
            self.advance(MS * 5);
        }
    }

    /// Waits for the end of a job, and gives the machine the time to get back to BASIC.
    fn finish<T>(&mut self, ticket: Ticket<T>) -> Outcome<T> {
        let outcome = ticket.take().or_else(|| {
            self.advance(SECOND * 3600);
            ticket.take()
        });
        self.advance(MS * 400);
        outcome.expect("the job hangs")
    }

    pub fn run<J: Job>(&mut self, job: &J) -> Outcome<J::Value> {
        let ticket = self.rig.start(job);
        self.finish(ticket)
    }

    pub fn load(&mut self, program: &Program) -> Outcome<Delivery> {
        self.run(&loading(program, &self.profile, false, false))
    }

    /// Loads and runs `program`, and gives the number of bytes that the PC sent.
    #[track_caller]
    fn start(&mut self, program: &Program) -> usize {
        let before = self.rig.far.heard().len();
        let outcome = self.run(&loading(program, &self.profile, true, false));
        assert_eq!(check(&outcome), CheckKind::Crc);
        assert_eq!(self.state(), (Activity::Program, program.image()));
        self.rig.far.heard().len() - before
    }

    pub fn save(&mut self) -> Outcome<Arrival> {
        self.run(&receiving(Method::Program, &self.profile))
    }

    pub fn read(&mut self, from: u16, length: usize) -> Outcome<(Vec<u8>, Check)> {
        let (target, file) = (self.profile.target().unwrap(), "unused".into());
        self.run(&ReadingMemory { target, from, length, file, existing: Existing::Keep })
    }

    pub fn write(&mut self, at: u16, bytes: &[u8]) -> Outcome<Check> {
        let target = self.profile.target().unwrap();
        self.run(&WritingMemory { target, at, bytes: bytes.into(), is_forced: false })
    }

    fn state(&self) -> (Activity, &[u8]) {
        (self.machine.activity(), self.machine.program())
    }

    fn memory(&mut self, range: Range<usize>) -> &[u8] {
        &self.machine.ram()[range]
    }

    /// About `size` bytes of lines that hardly pack.
    pub fn noise(&self, size: usize, seed: u64) -> Program {
        program(self.profile.basic.unwrap(), size, seed)
    }

    fn listing(&self, lines: &[String]) -> Program {
        Listing::read(&lines.join("\n"), self.profile.basic.unwrap(), None).program().unwrap()
    }

    fn has_no_program(&self) -> bool {
        self.machine.program().iter().all(|&byte| byte == 0)
    }

    fn events(&self) -> impl DoubleEndedIterator<Item = &agent::Event> {
        self.rig.events.iter().filter_map(|event| match event {
            Event::Session(event) => Some(event),
            _ => None,
        })
    }

    fn has_said(&self, words: &str) -> bool {
        self.rig.said().contains(words)
    }

    fn has_noted(&self, note: Note) -> bool {
        self.events().any(|event| *event == agent::Event::Note(note.clone()))
    }

    fn has_prompted(&self, is_it: impl Fn(&Prompt) -> bool) -> bool {
        self.events().any(|event| matches!(event, agent::Event::Prompt(prompt) if is_it(prompt)))
    }

    fn has_asked_for_line(&self) -> bool {
        self.has_prompted(|prompt| matches!(prompt, Prompt::Type { .. }))
    }
}

/// Lines that pack as well as a real program's do.
fn prose(count: usize) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(count as u64);
    let words = ["print", "the", "quick", "brown", "fox", "goto", "jumps", "over", "lazy", "dog"];
    let mut line = |number| {
        let text: Vec<_> = (0..6).map(|_| words[random.usize(..words.len())]).collect();
        format!("{} print \"{}\";{}", number * 10, text.join(" "), random.u8(..))
    };
    (1..=count).map(&mut line).collect()
}

#[track_caller]
fn check(outcome: &Outcome<Delivery>) -> CheckKind {
    sent(outcome).unwrap().kind()
}

#[track_caller]
fn cause<T: std::fmt::Debug>(outcome: &Outcome<T>) -> &Error {
    match &outcome.as_ref().unwrap_err().cause {
        Cause::Agent(error) => error,
        Cause::Protocol(error) => panic!("{error}"),
    }
}

/// How many bytes the PC sends before anything can check them.
pub fn unprotected(profile: &Profile) -> usize {
    if is_commodore(profile) { 90 } else { 160 }
}
