use std::fs;

mod peers;

use super::xmodem::Other;
use super::*;
use crate::transfer::CheckKind;

pub(super) struct Moved {
    pub sent: Outcome,
    pub received: Outcome,
    pub file: Option<Vec<u8>>,
    /// How many bytes the rig's own end sent.
    traffic: usize,
}

/// Sends `data` between two vonals, to a folder where an earlier try left `partial`.
pub(super) fn moved(mut rig: Rig, data: &[u8], partial: &[u8], is_out: bool) -> Moved {
    let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("file.partial"), partial).unwrap();
    let receiving = Receiving::prepare(folder.path(), Existing::Keep, Method::Zmodem, &profile);
    let jobs = (sending(data, Method::Zmodem, &profile).job(), receiving.unwrap().job());
    let (ours, theirs) = if is_out { jobs } else { (jobs.1, jobs.0) };
    let mut other = Other::start(&rig, &profile, theirs);
    let ours = rig.run(ours, &mut other);
    rig.advance(MS * 600_000, &mut other);
    let theirs = other.outcome.unwrap();
    let (sent, received) = if is_out { (ours, theirs) } else { (theirs, ours) };
    let file = fs::read(folder.path().join("file")).ok();
    Moved { sent, received, file, traffic: rig.far.heard().len() }
}

fn rig() -> Rig {
    Rig::new(&profile("plain", ""))
}

fn random(size: usize, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..size).map(|_| random.u8(..)).collect()
}

#[test]
fn a_long_file_fills_the_line() {
    let data = random(30_000, 1);
    let Moved { sent, file, .. } = moved(rig(), &data, &[], true);
    assert!(file == Some(data));
    assert!(30_000.0 / 960.0 / sent.time.as_secs_f64() > 0.95, "{:?}", sent.time);
}

#[test]
fn only_a_files_own_partial_is_resumed() {
    let data = random(3000, 2);
    let mut last_differs = data[..2000].to_vec();
    last_differs[1999] ^= 1;
    let longer = [&data[..], b"x"].concat();
    for (partial, left) in
        [(&data[..2000], 1000), (&data, 0), (&last_differs, 3000), (&longer, 3000)]
    {
        let Moved { sent, received, file, traffic } = moved(rig(), &data, partial, true);
        assert!(file.as_ref() == Some(&data) && (left..left + 350).contains(&traffic), "{traffic}");
        for outcome in [sent, received] {
            assert_eq!(outcome.explained().unwrap().check.kind(), CheckKind::Crc);
        }
    }
}

#[test]
fn a_noisy_line_costs_retries_and_the_file_still_arrives() {
    for seed in 0..20 {
        let (rig, data) = (rig(), random(6000, seed));
        rig.far.add_noise(seed, 1000, 0);
        rig.far.outgoing().noise.iter_mut().for_each(|noise| noise.rarity = 150);
        let Moved { sent, received, file, .. } = moved(rig, &data, &[], true);
        assert!(file == Some(data), "{seed}: {:?} {:?}", sent.result, received.result);
    }
}

#[test]
fn a_cancel_tells_the_other_end() {
    let profile = profile("plain", "");
    for is_out in [true, false] {
        let jobs = (
            sending(random(9000, 3), Method::Zmodem, &profile).job(),
            receiving(Method::Zmodem, &profile),
        );
        let (ours, theirs) = if is_out { jobs } else { (jobs.1, jobs.0) };
        let mut rig = rig();
        let mut other = Other::start(&rig, &profile, theirs);
        rig.command(Command::Start(ours));
        rig.advance(MS * 3000, &mut other);
        rig.command(Command::Cancel);
        rig.advance(MS, &mut other).unwrap();
        rig.advance(MS * 1000, &mut other);
        assert!(failure(&other.outcome.unwrap()).contains("the other end cancelled"));
    }
}
