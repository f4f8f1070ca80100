//! Whole answers are delayed, repeated and dropped, and every file still has its own bytes.

use std::fs;

use super::super::cable::Mishaps;
use super::*;
use crate::job::Cause;
use crate::protocol::Error;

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
    let (out, into) =
        rig.exchange(&profile, &sending_all(&files, method, &profile), &receiving, is_out);
    let (is_sent, is_received) = (sent(&out).is_ok(), into.is_ok());

    let case = format!("{method}, seed {seed}: {:?}, {:?}", sent(&out), into.as_ref().err());
    if !method.is_batch() && (is_sent || is_received) {
        fs::write(to, data(&into)).unwrap();
    }
    let saved = contents(folder.path());
    assert!(saved.iter().all(|file| files.contains(file)), "a wrong file by {case}");
    if let Err(Cause::Protocol(Error::PartlySent { arrived, .. })) =
        out.map_err(|failure| failure.cause)
    {
        for name in arrived {
            assert!(saved.iter().any(|(saved, _)| *saved == name), "{name} is missing by {case}");
        }
    }
    assert!(saved == files || !(is_sent || is_received), "{case}");
    is_sent && is_received
}

fn survives(method: Method, floor: usize) {
    let seeds = (0..ROUNDS).map(|round| base_seed().wrapping_add(round));
    let arrived = seeds.filter(|&seed| round(method, seed & 1 == 0, seed)).count();
    assert!(arrived >= floor, "{method}: only {arrived} of {ROUNDS}");
}

#[test]
fn by_xmodem() {
    survives(Method::Xmodem, 34);
}

#[test]
fn by_ymodem() {
    survives(Method::Ymodem, 35);
}

#[test]
fn by_zmodem() {
    survives(Method::Zmodem, 38);
}

#[test]
fn by_kermit() {
    survives(Method::Kermit, 38);
}
