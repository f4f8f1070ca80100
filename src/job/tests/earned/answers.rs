//! Whole answers are delayed, repeated and dropped, and every file still has its own bytes.

use std::fs;

use super::super::cable::Mishaps;
use super::*;

const ROUNDS: u64 = 40;

/// Moves a batch, or by XMODEM its first file, and says whether both ends succeeded. In every
/// other pair of rounds bytes are damaged too.
fn round(method: Method, is_out: bool, seed: u64) -> bool {
    let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
    // Two are of one length, so that only their bytes tell them apart.
    let sizes = [("a", 1280), ("b", 0), ("c", 300), ("d", 300), ("e", 0)];
    let file = |(at, (name, size)): (u64, (&str, usize))| {
        (name.to_owned(), Trial { harm: Harm::None, seed: seed ^ at << 32 }.bytes(size))
    };
    let count = if method.is_batch() { sizes.len() } else { 1 };
    let files = Vec::from_iter((0..).zip(sizes).take(count).map(file));
    let to = folder.path().join(if method.is_batch() { "" } else { "a" });
    let receiving = Receiving::prepare(&to, Existing::Keep, method, &profile).unwrap();

    let mut rig = Rig::new(&profile);
    if seed & 2 != 0 {
        rig.far.add_noise(seed, 2500, 0);
    }
    let mishaps = Some(Mishaps { random: fastrand::Rng::with_seed(seed), rarity: 4 });
    if is_out { rig.far.outgoing() } else { rig.far.incoming() }.mishaps = mishaps;
    let jobs = (sending_all(&files, method, &profile).job(), receiving.job());
    let (ours, theirs) = if is_out { jobs } else { (jobs.1, jobs.0) };
    let mut other = Other::start(&rig, &profile, theirs);
    let ours = rig.run(ours, &mut other);
    rig.advance(MS * 600_000, &mut other);
    let theirs = other.outcome.unwrap();
    let (sent, received) = if is_out { (ours, theirs) } else { (theirs, ours) };

    let case = format!("{method}, seed {seed}: {:?}, {:?}", sent.result, received.result);
    if !method.is_batch() && (sent.result.is_ok() || received.result.is_ok()) {
        fs::write(to, &received.data).unwrap();
    }
    let saved = contents(folder.path());
    assert!(saved.iter().all(|file| files.contains(file)), "a wrong file by {case}");
    for name in &sent.batch.sent {
        assert!(saved.iter().any(|(saved, _)| saved == name), "{name} is missing by {case}");
    }
    assert!(saved == files || (sent.result.is_err() && received.result.is_err()), "{case}");
    sent.result.is_ok() && received.result.is_ok()
}

fn survives(method: Method, floor: usize) {
    let seeds = (0..ROUNDS).map(|round| base_seed().wrapping_add(round));
    let arrived = seeds.filter(|&seed| round(method, seed & 1 == 0, seed)).count();
    assert!(arrived >= floor, "{method}: only {arrived} of {ROUNDS}");
}

#[test]
fn by_xmodem() {
    survives(Method::Xmodem(Xmodem), 34);
}

#[test]
fn by_ymodem() {
    survives(Method::Xmodem(Ymodem), 35);
}

#[test]
fn by_zmodem() {
    survives(Method::Zmodem, 38);
}

#[test]
fn by_kermit() {
    survives(Method::Kermit, 38);
}
