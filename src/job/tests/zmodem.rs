use std::fs;

mod peers;

use super::batches::saved;
use super::*;
use crate::wire::CheckKind;

pub(super) struct Moved {
    pub sent: Outcome<Delivery>,
    pub received: Result<Check, String>,
    pub file: Option<Vec<u8>>,
    /// How many bytes the rig's own end sent.
    traffic: usize,
}

/// Sends `data` between two vonals, to a folder where an earlier try left `partial`.
pub(super) fn moved(mut rig: Rig, data: &[u8], partial: &[u8], is_out: bool) -> Moved {
    let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("file.partial"), partial).unwrap();
    let receiving =
        Receiving::prepare(folder.path(), Existing::Keep, Method::Zmodem, &profile).unwrap();
    let (sent, received) =
        rig.exchange(&profile, &sending(data, Method::Zmodem, &profile), &receiving, is_out);
    let received = saved(&receiving, received);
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
    let time = sent.unwrap().summary.time;
    assert!(30_000.0 / 960.0 / time.as_secs_f64() > 0.95, "{time:?}");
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
        for check in [super::sent(&sent), received] {
            assert_eq!(check.map(Check::kind), Ok(CheckKind::Crc));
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
        assert!(file == Some(data), "{seed}: {sent:?} {received:?}");
    }
}

#[test]
fn a_cancel_tells_the_other_end() {
    let profile = profile("plain", "");
    let sending = sending(random(9000, 3), Method::Zmodem, &profile);
    let receiving = receiving(Method::Zmodem, &profile);
    fn told<B: Job<Value: std::fmt::Debug>>(
        profile: &Profile,
        ours: &impl Job,
        theirs: &B,
    ) -> String {
        let mut rig = rig();
        let (mut other, ticket) = Other::start(&rig, profile, theirs);
        rig.start(ours);
        rig.advance(MS * 3000, &mut other);
        rig.command(Command::Cancel);
        assert!(rig.advance(MS, &mut other));
        rig.advance(MS * 1000, &mut other);
        failure(&ticket.take().unwrap())
    }
    for why in [told(&profile, &sending, &receiving), told(&profile, &receiving, &sending)] {
        assert!(why.contains("the other end cancelled"), "{why}");
    }
}
