//! Whatever happens on the line, a checked success means the right bytes.
//!
//! A protocol takes part with a row in [`PROTOCOLS`] for each direction.

mod answers;

use super::batches::{contents, sending_all};
use super::cable::Noise;
use super::loader::{machine, ways};
use super::tvc::{STREAM, captured, tvc};
use super::tvc_loader;
use super::videoton::Videoton;
use super::xmodem::Other;
use super::*;
use crate::transfer::xmodem::Variant::{self, Xmodem, Xmodem1k, Ymodem};
use crate::transfer::{Check, Route, Wait, commodore};

/// Runs one transfer, and gives its outcome and whether the right bytes are where they belong.
type Run = fn(Trial) -> (Outcome, bool);

/// A name, the number of rounds of every harm, how many of those transfers must at least arrive
/// right, and the transfer. A round on a CPU core is slow.
const PROTOCOLS: &[(&str, u64, usize, Run)] = &[
    ("xmodem out", 12, 22, |trial| xmodem(trial, Xmodem, true)),
    ("xmodem in", 12, 22, |trial| xmodem(trial, Xmodem, false)),
    ("xmodem-1k out", 6, 10, |trial| xmodem(trial, Xmodem1k, true)),
    ("xmodem-1k in", 6, 10, |trial| xmodem(trial, Xmodem1k, false)),
    ("ymodem out", 6, 10, |trial| xmodem(trial, Ymodem, true)),
    ("ymodem in", 6, 10, |trial| xmodem(trial, Ymodem, false)),
    ("ymodem batch out", 12, 22, |trial| batch(trial, Method::Xmodem(Ymodem), true)),
    ("ymodem batch in", 12, 22, |trial| batch(trial, Method::Xmodem(Ymodem), false)),
    ("zmodem out", 6, 10, |trial| zmodem(trial, true)),
    ("zmodem in", 6, 10, |trial| zmodem(trial, false)),
    ("zmodem batch out", 6, 10, |trial| batch(trial, Method::Zmodem, true)),
    ("zmodem batch in", 6, 10, |trial| batch(trial, Method::Zmodem, false)),
    ("kermit out", 6, 10, |trial| kermit(trial, "9600 8N1", true)),
    ("kermit in", 6, 10, |trial| kermit(trial, "9600 8N1", false)),
    ("kermit out, 7 bits", 6, 10, |trial| kermit(trial, "9600 7E1", true)),
    ("kermit in, 7 bits", 6, 10, |trial| kermit(trial, "9600 7E1", false)),
    ("text out", 40, 70, |trial| text_out(trial, Wait::Nothing)),
    ("text out, waiting for the echo", 40, 45, |trial| text_out(trial, Wait::Echo)),
    ("text in", 12, 6, |trial| stream_in(trial, Method::Text)),
    ("raw out", 2, 2, raw_out),
    ("raw in", 12, 2, |trial| stream_in(trial, Method::Raw)),
    ("tvc out", 12, 14, |trial| tvc_out(trial, "tvc")),
    ("tvc in", 2, 2, |trial| stream_in(trial, Method::Program)),
    ("tvc console out", 12, 5, |trial| tvc_out(trial, "tvc-console")),
    ("tvc console in", 12, 12, tvc_console_in),
    ("tvc loader out", 2, 2, |trial| tvc_agent(trial, true)),
    ("tvc loader in", 2, 2, |trial| tvc_agent(trial, false)),
    ("plus4 out", 1, 1, |trial| loader(trial, 0, true)),
    ("plus4 in", 1, 1, |trial| loader(trial, 0, false)),
    ("c64 out", 1, 1, |trial| loader(trial, 1, true)),
    ("c64 in", 1, 1, |trial| loader(trial, 1, false)),
    ("memory out", 1, 1, |trial| memory(trial, true)),
    ("memory in", 1, 1, |trial| memory(trial, false)),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Harm {
    None,
    /// Bytes are dropped, flipped, added and delayed, both ways.
    Bytes,
    /// The PC hears a burst of noise first.
    Noise,
    /// One wire or the other falls silent for good.
    Cut,
}

#[derive(Clone, Copy, Debug)]
struct Trial {
    harm: Harm,
    seed: u64,
}

impl Trial {
    /// A rig that harms a transfer of about `size` bytes, but for the first `spared` that the PC sends.
    fn rig(self, profile: &Profile, size: usize, spared: usize) -> Rig {
        let (mut rig, mut random) = (Rig::new(profile), fastrand::Rng::with_seed(self.seed));
        match self.harm {
            Harm::None => {}
            Harm::Bytes => rig.far.add_noise(self.seed, size as u32, spared),
            Harm::Noise => {
                let byte = |_| [random.u8(..), 0x04, 0x06, b'\r'][random.usize(..4)];
                rig.far.put(&Vec::from_iter((0..=self.seed % 5).map(byte)), Duration::ZERO);
            }
            Harm::Cut => {
                let mut wire = if random.bool() { rig.far.incoming() } else { rig.far.outgoing() };
                wire.cut_after = Some(random.usize(..size));
            }
        }
        rig
    }

    fn bytes(self, size: usize) -> Vec<u8> {
        let mut random = fastrand::Rng::with_seed(!self.seed);
        (0..size).map(|_| [random.u8(..), 0x04, 0x01, 0x06][random.usize(..4)]).collect()
    }
}

fn base_seed() -> u64 {
    std::env::var("PROPTEST_RNG_SEED").map_or(0, |seed| seed.parse().unwrap())
}

#[test]
fn a_checked_success_means_the_right_bytes() {
    let base = base_seed();
    for (row, &(name, rounds, floor, run)) in (0..).zip(PROTOCOLS) {
        let (outcome, is_right) = run(Trial { harm: Harm::None, seed: base });
        assert!(outcome.result.is_ok() && is_right, "{name}, unharmed: {:?}", outcome.result);
        let mut arrived = 0;
        for seed in (0..rounds).map(|round| base.wrapping_add(row * 1000 + round)) {
            for harm in [Harm::Bytes, Harm::Noise, Harm::Cut] {
                let (outcome, is_right) = run(Trial { harm, seed });
                arrived += usize::from(outcome.result.is_ok() && is_right);
                let check = outcome.result.map_or(Check::NONE, |done| done.check);
                assert!(is_right || check == Check::NONE, "{name}, {harm:?}, seed {seed}: {check}");
            }
        }
        assert!(arrived >= floor, "{name}: only {arrived} harmed transfers arrived");
    }
}

fn xmodem(trial: Trial, variant: Variant, is_out: bool) -> (Outcome, bool) {
    let (profile, method) = (profile("plain", ""), Method::Xmodem(variant));
    let data = trial.bytes(if variant == Xmodem { 384 } else { 1152 });
    let mut rig = trial.rig(&profile, data.len(), 0);
    let jobs = (sending(data.clone(), method, &profile).job(), receiving(method, &profile));
    let (ours, theirs) = if is_out { jobs } else { (jobs.1, jobs.0) };
    // The answers are few, so they have to be hit more often.
    let answers = if is_out { rig.far.outgoing() } else { rig.far.incoming() };
    if let Some(Noise { rarity, .. }) = &mut { answers }.noise {
        *rarity = 6;
    }
    let mut other = Other::start(&rig, &profile, theirs);
    let outcome = rig.run(ours, &mut other);
    rig.advance(MS * 600_000, &mut other);
    let is_right = data == if is_out { other.outcome.unwrap().data } else { outcome.data.clone() };
    (outcome, is_right)
}

/// However it ends, a file that is saved under its own name is right.
fn batch(trial: Trial, method: Method, is_out: bool) -> (Outcome, bool) {
    let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
    let files =
        [("a", 1100), ("b", 0), ("c", 130)].map(|(name, size)| (name.into(), trial.bytes(size)));
    let mut rig = trial.rig(&profile, 1800, 0);
    let receiving = Receiving::prepare(folder.path(), Existing::Keep, method, &profile).unwrap();
    let jobs = (sending_all(&files, method, &profile).job(), receiving.job());
    let (ours, theirs) = if is_out { jobs } else { (jobs.1, jobs.0) };
    let answers = if is_out { rig.far.outgoing() } else { rig.far.incoming() };
    if let Some(Noise { rarity, .. }) = &mut { answers }.noise {
        *rarity = 12;
    }
    let mut other = Other::start(&rig, &profile, theirs);
    let outcome = rig.run(ours, &mut other);
    rig.advance(MS * 600_000, &mut other);
    let saved = contents(folder.path());
    assert!(saved.iter().all(|file| files.contains(file)), "{method}, {trial:?}");
    (outcome, saved == files)
}

/// The receiver has, by turns, no partial, the file's own, and another file's.
fn zmodem(trial: Trial, is_out: bool) -> (Outcome, bool) {
    let (profile, data) = (profile("plain", ""), trial.bytes(2500));
    let partial = [&[], &data[..700], &data[1..701]][(trial.seed % 3) as usize];
    let rig = trial.rig(&profile, data.len(), 0);
    let moved = super::zmodem::moved(rig, &data, partial, is_out);
    (if is_out { moved.sent } else { moved.received }, moved.file == Some(data))
}

fn kermit(trial: Trial, line: &str, is_out: bool) -> (Outcome, bool) {
    let profile = profile("plain", line);
    let files = vec![("a".into(), trial.bytes(400)), ("b".into(), trial.bytes(50))];
    let mut rig = trial.rig(&profile, 400, 0);
    let answers = if is_out { rig.far.outgoing() } else { rig.far.incoming() };
    if let Some(Noise { rarity, .. }) = &mut { answers }.noise {
        *rarity = 30;
    }
    super::kermit::exchange(&mut rig, &profile, &files, is_out)
}

fn text_out(trial: Trial, wait: Wait) -> (Outcome, bool) {
    const LINES: [&str; 3] = ["10 print \"Hello\"", "20 A=A+1", "30 GOTO 10"];
    let mut profile = profile("plain", "");
    profile.pacing.wait = wait;
    let mut rig = trial.rig(&profile, 50, 0);
    let job = sending(LINES.join("\n"), Method::Text, &profile).job();
    let outcome = rig.run(job, &mut |byte, _| vec![byte]);
    let heard =
        String::from_utf8_lossy(&rig.far.heard()).replace(['\0', '\x0b', '\x11', '\x13'], "");
    // A stray byte between CR and LF is a line of its own, which the user is shown.
    let lines = heard.split(['\r', '\n']).filter(|line| line.chars().count() > 1);
    (outcome, lines.eq(LINES))
}

fn raw_out(trial: Trial) -> (Outcome, bool) {
    let (profile, data) = (profile("plain", ""), trial.bytes(100));
    let mut rig = trial.rig(&profile, data.len(), 0);
    (
        rig.run(sending(data.clone(), Method::Raw, &profile).job(), &mut deaf),
        rig.far.heard() == data,
    )
}

/// From a TVC that sends without being asked.
fn stream_in(trial: Trial, method: Method) -> (Outcome, bool) {
    let profile = profile("tvc", "");
    let mut rig = trial.rig(&profile, STREAM.len(), 0);
    rig.far.put(STREAM, MS * 100);
    let outcome = rig.run(receiving(method, &profile), &mut deaf);
    let is_right = outcome.data == STREAM;
    (outcome, is_right)
}

fn tvc_out(trial: Trial, name: &str) -> (Outcome, bool) {
    let profile = rom_profile(name, "");
    let mut rig = trial.rig(&profile, STREAM.len() * 2, 0);
    let outcome = rig.run(loading(&captured(), &profile, false, true), &mut tvc(profile.console));
    (outcome, rig.far.heard().windows(STREAM.len() - 16).any(|body| body == &STREAM[16..]))
}

fn tvc_console_in(trial: Trial) -> (Outcome, bool) {
    let profile = rom_profile("tvc-console", "");
    let mut saver =
        |byte, _| if byte == b'\r' { [STREAM, b"ok\x0b\r\n"].concat() } else { Vec::new() };
    let mut rig = trial.rig(&profile, STREAM.len() * 2, 0);
    let outcome = rig.run(receiving(Method::Program, &profile), &mut saver);
    let is_right = outcome.data == STREAM;
    (outcome, is_right)
}

fn tvc_agent(trial: Trial, is_out: bool) -> (Outcome, bool) {
    let (profile, program) = (profile("tvc", ""), tvc_loader::with_code(300, trial.seed));
    let mut rig = trial.rig(&profile, 1500, tvc_loader::UNPROTECTED);
    let mut tvc = Videoton::new(0).holding(if is_out { &[0] } else { program.image() });
    let job = match is_out {
        true => loading(&program, &profile, false, false),
        false => receiving(Method::Program, &profile),
    };
    let outcome = tvc_loader::run(&mut rig, job, &mut tvc);
    let is_saved = || {
        Program::from_file(&outcome.data, None).is_ok_and(|saved| saved.image() == program.image())
    };
    let is_right = if is_out { tvc.holds(program.image()) } else { is_saved() };
    (outcome, is_right)
}

/// Nothing can protect the first stage or the starting command.
const UNPROTECTED: usize = 90;

fn loader(trial: Trial, way: usize, is_out: bool) -> (Outcome, bool) {
    let (profile, clock) = &ways()[way];
    let program = program(profile.basic.unwrap(), 500, trial.seed);
    let mut rig = trial.rig(profile, 600, UNPROTECTED);
    if is_out {
        let mut machine = machine(profile, *clock);
        let outcome = rig.run(loading(&program, profile, false, false), &mut machine);
        let is_right = outcome.result.is_ok() && machine.program() == program.image();
        return (outcome, is_right);
    }
    let mut machine = machine(profile, *clock).holding(program.image());
    let outcome = rig.run(receiving(Method::Program, profile), &mut machine);
    let is_right = outcome.data == program.to_file();
    (outcome, is_right)
}

/// Screens and variables move as memory does.
fn memory(trial: Trial, is_out: bool) -> (Outcome, bool) {
    let [(profile, clock), ..] = ways();
    let Ok(Route::Commodore(boot)) = profile.route() else { panic!("no Commodore") };
    let (data, mut machine) = (trial.bytes(500), machine(&profile, clock));
    machine.board().ram[0x8000..][..500].copy_from_slice(&data);
    let bytes = data.clone();
    let job = Job::new(async move |wire| {
        let agent = commodore::start(wire, boot).await?;
        if is_out {
            agent.write_memory(0x9000, &bytes, false).await
        } else {
            agent.read_memory(0x8000, 500).await
        }
    });
    let outcome = trial.rig(&profile, 600, UNPROTECTED).run(job, &mut machine);
    let is_right =
        data == if is_out { &machine.board().ram[0x9000..][..500] } else { &outcome.data[..] };
    (outcome, is_right)
}
