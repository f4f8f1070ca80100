//! Whatever happens on the line, a checked success means the right bytes.
//!
//! A protocol takes part with a row in [`PROTOCOLS`] for each direction.

mod answers;

use super::batches::{contents, saved, sending_all};
use super::cable::Noise;
use super::machines::{Bench, unprotected};
use super::tvc_rom::{STREAM, captured, tvc};
use super::*;
use crate::protocol::Method::{Xmodem, Xmodem1k};
use crate::wire::Wait;

/// What a transfer claims or why it failed, and whether the right bytes are where they belong.
type Verdict = (Result<Check, String>, bool);
type Run = fn(Trial) -> Verdict;

/// A name, the number of rounds of every harm, how many of those transfers must at least arrive
/// right, and the transfer. A round on a CPU core is slow.
const PROTOCOLS: &[(&str, u64, usize, Run)] = &[
    ("xmodem out", 12, 22, |trial| xmodem(trial, Xmodem, true)),
    ("xmodem in", 12, 22, |trial| xmodem(trial, Xmodem, false)),
    ("xmodem-1k out", 6, 10, |trial| xmodem(trial, Xmodem1k, true)),
    ("xmodem-1k in", 6, 10, |trial| xmodem(trial, Xmodem1k, false)),
    ("ymodem out", 6, 10, |trial| ymodem(trial, true)),
    ("ymodem in", 6, 10, |trial| ymodem(trial, false)),
    ("ymodem batch out", 12, 22, |trial| batch(trial, Method::Ymodem, true)),
    ("ymodem batch in", 12, 22, |trial| batch(trial, Method::Ymodem, false)),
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
    ("tvc agent out", 2, 2, |trial| agent(trial, "tvc", true)),
    ("tvc agent in", 2, 2, |trial| agent(trial, "tvc", false)),
    ("plus4 out", 1, 1, |trial| agent(trial, "plus4", true)),
    ("plus4 in", 1, 1, |trial| agent(trial, "plus4", false)),
    ("c64 out", 1, 1, |trial| agent(trial, "c64", true)),
    ("c64 in", 1, 1, |trial| agent(trial, "c64", false)),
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
        assert!(outcome.is_ok() && is_right, "{name}, unharmed: {outcome:?}");
        let mut arrived = 0;
        for seed in (0..rounds).map(|round| base.wrapping_add(row * 1000 + round)) {
            for harm in [Harm::Bytes, Harm::Noise, Harm::Cut] {
                let (outcome, is_right) = run(Trial { harm, seed });
                arrived += usize::from(outcome.is_ok() && is_right);
                let check = outcome.unwrap_or(Check::NONE);
                assert!(is_right || check == Check::NONE, "{name}, {harm:?}, seed {seed}: {check}");
            }
        }
        assert!(arrived >= floor, "{name}: only {arrived} harmed transfers arrived");
    }
}

/// For a receive that should have brought `right`.
fn received(outcome: &Outcome<Arrival>, right: &[u8]) -> Verdict {
    let check = outcome.as_ref().map(|finished| match finished.value {
        Arrival::Program(_, check) | Arrival::Padded(_, check) => check,
        _ => Check::NONE,
    });
    (check.map_err(ToString::to_string), data(outcome) == right)
}

fn xmodem(trial: Trial, method: Method, is_out: bool) -> Verdict {
    let profile = profile("plain", "");
    let data = trial.bytes(if method == Xmodem { 384 } else { 1152 });
    let mut rig = trial.rig(&profile, data.len(), 0);
    // The answers are few, so they have to be hit more often.
    let answers = if is_out { rig.far.outgoing() } else { rig.far.incoming() };
    if let Some(Noise { rarity, .. }) = &mut { answers }.noise {
        *rarity = 6;
    }
    let sending = sending(data.clone(), method, &profile);
    let (out, into) = rig.exchange(&profile, &sending, &receiving(method, &profile), is_out);
    let (claim, is_right) = received(&into, &data);
    (if is_out { sent(&out) } else { claim }, is_right)
}

/// However it ends, a file that is saved under its own name is right.
fn batch(trial: Trial, method: Method, is_out: bool) -> Verdict {
    batch_of(trial, method, &[("a", 1100), ("b", 0), ("c", 130)], 1800, 12, is_out)
}

fn ymodem(trial: Trial, is_out: bool) -> Verdict {
    batch_of(trial, Method::Ymodem, &[("file", 1152)], 1152, 6, is_out)
}

/// About `size` bytes cross the line, and one byte of the answers in `answer_rarity` is hit.
fn batch_of(
    trial: Trial,
    method: Method,
    sizes: &[(&str, usize)],
    size: usize,
    answer_rarity: u32,
    is_out: bool,
) -> Verdict {
    let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
    let files = Vec::from_iter(sizes.iter().map(|&(name, size)| (name.into(), trial.bytes(size))));
    let mut rig = trial.rig(&profile, size, 0);
    let receiving = Receiving::prepare(folder.path(), Existing::Keep, method, &profile).unwrap();
    let answers = if is_out { rig.far.outgoing() } else { rig.far.incoming() };
    if let Some(Noise { rarity, .. }) = &mut { answers }.noise {
        *rarity = answer_rarity;
    }
    let sending = sending_all(&files, method, &profile);
    let (out, into) = rig.exchange(&profile, &sending, &receiving, is_out);
    let found = contents(folder.path());
    assert!(found.iter().all(|file| files.contains(file)), "{method}, {trial:?}");
    (if is_out { sent(&out) } else { saved(&receiving, into) }, found == files)
}

/// The receiver has, by turns, no partial, the file's own, and another file's.
fn zmodem(trial: Trial, is_out: bool) -> Verdict {
    let (profile, data) = (profile("plain", ""), trial.bytes(2500));
    let partial = [&[], &data[..700], &data[1..701]][(trial.seed % 3) as usize];
    let rig = trial.rig(&profile, data.len(), 0);
    let moved = super::zmodem::moved(rig, &data, partial, is_out);
    (if is_out { sent(&moved.sent) } else { moved.received }, moved.file == Some(data))
}

fn kermit(trial: Trial, line: &str, is_out: bool) -> Verdict {
    let profile = profile("plain", line);
    let files = vec![("a".into(), trial.bytes(400)), ("b".into(), trial.bytes(50))];
    let mut rig = trial.rig(&profile, 400, 0);
    let answers = if is_out { rig.far.outgoing() } else { rig.far.incoming() };
    if let Some(Noise { rarity, .. }) = &mut { answers }.noise {
        *rarity = 30;
    }
    super::kermit::exchange(&mut rig, &profile, &files, is_out)
}

fn text_out(trial: Trial, wait: Wait) -> Verdict {
    const LINES: [&str; 3] = ["10 print \"Hello\"", "20 A=A+1", "30 GOTO 10"];
    let mut profile = profile("plain", "");
    profile.pacing.wait = wait;
    let mut rig = trial.rig(&profile, 50, 0);
    let job = sending(LINES.join("\n"), Method::Text, &profile);
    let outcome = rig.run(&job, &mut |byte, _| vec![byte]);
    let heard =
        String::from_utf8_lossy(&rig.far.heard()).replace(['\0', '\x0b', '\x11', '\x13'], "");
    // A stray byte between CR and LF is a line of its own, which the user is shown.
    let lines = heard.split(['\r', '\n']).filter(|line| line.chars().count() > 1);
    (sent(&outcome), lines.eq(LINES))
}

fn raw_out(trial: Trial) -> Verdict {
    let (profile, data) = (profile("plain", ""), trial.bytes(100));
    let mut rig = trial.rig(&profile, data.len(), 0);
    (
        sent(&rig.run(&sending(data.clone(), Method::Raw, &profile), &mut deaf)),
        rig.far.heard() == data,
    )
}

/// From a TVC that sends without being asked.
fn stream_in(trial: Trial, method: Method) -> Verdict {
    let profile = profile("tvc", "");
    let mut rig = trial.rig(&profile, STREAM.len(), 0);
    rig.far.put(STREAM, MS * 100);
    let outcome = rig.run(&receiving(method, &profile), &mut deaf);
    let program = captured().to_file();
    received(&outcome, if method == Method::Program { &program } else { STREAM })
}

fn tvc_out(trial: Trial, name: &str) -> Verdict {
    let profile = rom_profile(name, "");
    let mut rig = trial.rig(&profile, STREAM.len() * 2, 0);
    let outcome = rig.run(&loading(&captured(), &profile, false, true), &mut tvc(profile.console));
    (sent(&outcome), rig.far.heard().windows(STREAM.len() - 16).any(|body| body == &STREAM[16..]))
}

fn tvc_console_in(trial: Trial) -> Verdict {
    let profile = rom_profile("tvc-console", "");
    let mut saver =
        |byte, _| if byte == b'\r' { [STREAM, b"ok\x0b\r\n"].concat() } else { Vec::new() };
    let mut rig = trial.rig(&profile, STREAM.len() * 2, 0);
    let outcome = rig.run(&receiving(Method::Program, &profile), &mut saver);
    received(&outcome, &captured().to_file())
}

impl Trial {
    fn bench(self, name: &str, size: usize) -> Bench {
        let profile = profile(name, "");
        Bench { rig: self.rig(&profile, size, unprotected(&profile)), ..Bench::new(&profile) }
    }
}

fn agent(trial: Trial, name: &str, is_out: bool) -> Verdict {
    let mut bench = trial.bench(name, if name == "tvc" { 1500 } else { 600 });
    let program = bench.noise(500, trial.seed);
    if is_out {
        let outcome = bench.load(&program);
        return (sent(&outcome), outcome.is_ok() && bench.machine.program() == program.image());
    }
    received(&bench.holding(&program).save(), &program.to_file())
}

/// Screens and variables move as memory does.
fn memory(trial: Trial, is_out: bool) -> Verdict {
    let (bytes, mut bench) = (trial.bytes(500), trial.bench("plus4", 600));
    if is_out {
        let check = bench.write(0x9000, &bytes).map(|it| it.value).map_err(|why| why.to_string());
        return (check, bench.machine.ram()[0x9000..][..500] == bytes);
    }
    bench.machine.ram()[0x8000..][..500].copy_from_slice(&bytes);
    match bench.read(0x8000, 500).map(|it| it.value) {
        Ok((read, check)) => (Ok(check), read == bytes),
        Err(why) => (Err(why.to_string()), false),
    }
}
