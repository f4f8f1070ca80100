//! lrzsz and G-Kermit, through a relay that damages data and delays, repeats and drops answers.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crate::support::*;

/// Two are of one length, so that only their bytes tell them apart.
const FILES: [(&str, usize); 4] = [("a", 2560), ("b", 300), ("c", 300), ("d", 0)];
/// A timeout takes real seconds, so each transfer meets few mishaps, and they all run at once.
const SEEDS: u64 = 4;

#[derive(Clone, Copy)]
enum Mishap {
    Delay,
    Repeat,
    Drop,
    /// Of one byte.
    Damage,
}

/// Like [`relay`], but each of `mishaps` befalls the read that holds the byte at its offset.
fn harming(
    mut from: impl Read + Send + 'static,
    mut to: impl Write + Send + 'static,
    mishaps: Vec<(usize, Mishap)>,
) {
    thread::spawn(move || {
        let (mut buffer, mut offset) = ([0; 4096], 0);
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            let mut copies = 1;
            for (at, mishap) in &mishaps {
                match mishap {
                    _ if !(offset..offset + count).contains(at) => {}
                    Mishap::Delay => thread::sleep(Duration::from_secs(4)),
                    Mishap::Repeat => copies *= 2,
                    Mishap::Drop => copies = 0,
                    Mishap::Damage => buffer[at - offset] ^= 4,
                }
            }
            offset += count;
            if to.write_all(&buffer[..count].repeat(copies)).is_err() {
                break;
            }
        }
    });
}

/// Has `files` in `out`, each with bytes of its own, and an empty folder `in`.
fn sandbox(files: &[(&str, usize)], random: &mut fastrand::Rng) -> Sandbox {
    let sandbox = Sandbox::new();
    for &(name, size) in files {
        sandbox.write(&format!("out/{name}"), Vec::from_iter((0..size).map(|_| random.u8(..))));
    }
    std::fs::create_dir(sandbox.path("in")).unwrap();
    sandbox
}

/// Runs vonal against the program `theirs`. Gives how vonal ended, and the peer, which may go on.
fn exchange(
    sandbox: &Sandbox,
    (ours, theirs): (&str, &str),
    to_them: Vec<(usize, Mishap)>,
    to_us: Vec<(usize, Mishap)>,
) -> (Ended, Guard) {
    let (wire, far) = (Wire::new(), Wire::new());
    let mut script = sandbox.start(&format!("{ours} -b 115200 --port {}", wire.path));
    script.hear("Start the");
    let mut words = theirs.split(' ');
    let mut command = Command::new(words.next().unwrap());
    let folder = sandbox.path(if ours.starts_with("send") { "in" } else { "out" });
    command.args(words).current_dir(folder).stderr(Stdio::null());
    // G-Kermit wants a terminal. lrzsz flushes one, and on a pty that drops bytes under way.
    if theirs.starts_with("gkermit") {
        command.stdin(far.slave()).stdout(far.slave());
    } else {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
    }
    let mut peer = Guard(command.spawn().unwrap_or_else(|error| panic!("{theirs}: {error}")));
    let master = |wire: &Wire| -> File { wire.master.try_clone().unwrap() };
    if let (Some(input), Some(output)) = (peer.0.stdin.take(), peer.0.stdout.take()) {
        harming(master(&wire), input, to_them);
        harming(output, master(&wire), to_us);
    } else {
        harming(master(&wire), master(&far), to_them);
        harming(master(&far), master(&wire), to_us);
    }
    // A few timeouts in a row outlast the usual wait for the end.
    let deadline = Instant::now() + Duration::from_secs(120);
    while script.child.0.try_wait().unwrap().is_none() && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(50));
    }
    (script.finish(), peer)
}

/// Says whether vonal succeeded. The receiver says about `answers` bytes in all.
fn round(method: &str, theirs: &str, answers: usize, is_out: bool, seed: u64) -> bool {
    let mut random = fastrand::Rng::with_seed(seed);
    let files = if method == "xmodem" { &FILES[..1] } else { &FILES };
    let sandbox = sandbox(files, &mut random);
    let ours = match is_out {
        true => files.iter().fold("send".into(), |all, (name, _)| format!("{all} out/{name}")),
        false => format!("receive in/{}", if method == "xmodem" { "a" } else { "" }),
    };
    let ours = format!("{ours} --method {method}");
    // sx and sb take a repeated ACK for the next block's, and then a receiver can only give up.
    let is_spared = !is_out && matches!(method, "xmodem" | "ymodem") && seed & 1 == 0;
    let repeat = if is_spared { Mishap::Delay } else { Mishap::Repeat };
    let to_sender = [Mishap::Delay, repeat, repeat, Mishap::Drop];
    let to_sender = to_sender.map(|mishap| (random.usize(..answers), mishap)).to_vec();
    let to_receiver = vec![(random.usize(200..2500), Mishap::Damage)];
    let (to_them, to_us) = if is_out { (to_receiver, to_sender) } else { (to_sender, to_receiver) };
    let (ended, mut peer) = exchange(&sandbox, (&ours, theirs), to_them, to_us);
    let is_success = ended.code == Some(0);
    for (name, _) in files {
        let sent = sandbox.read(&format!("out/{name}"));
        let saved = || std::fs::read(sandbox.path(&format!("in/{name}"))).ok();
        if is_out && is_success {
            // The peer may write its last file only as it ends.
            let mut has_ended = || peer.0.try_wait().unwrap().is_some();
            let is_written = || (saved().as_ref() == Some(&sent) || has_ended()).then_some(());
            eventually(is_written, || format!("{name} by {theirs}, seed {seed}"));
        }
        // A peer leaves the start of a file that broke off under its name.
        let is_right = match saved() {
            Some(saved) => saved == sent || (is_out && !is_success && sent.starts_with(&saved)),
            None => !is_success,
        };
        assert!(is_right, "{name} by {theirs}, seed {seed}: {ended:?}");
    }
    is_success
}

#[test]
#[ignore = "needs lrzsz and gkermit"]
fn each_file_has_its_own_bytes_whatever_becomes_of_the_answers() {
    let base: u64 = std::env::var("PROPTEST_RNG_SEED").map_or(0, |seed| seed.parse().unwrap());
    let ways = [
        ("xmodem", "rx -c a", 20, true),
        ("xmodem", "sx a", 20, false),
        ("ymodem", "rb", 26, true),
        ("ymodem", "sb -k a b c d", 26, false),
        ("zmodem", "rz", 200, true),
        ("zmodem", "sz a b c d", 200, false),
        ("kermit", "gkermit -q -i -P -r", 180, true),
        ("kermit", "gkermit -q -i -P -s a b c d", 150, false),
    ];
    let running = ways.map(|(method, theirs, answers, is_out)| {
        let start = |seed| thread::spawn(move || round(method, theirs, answers, is_out, seed));
        (theirs, Vec::from_iter((0..SEEDS).map(|round| base.wrapping_add(round)).map(start)))
    });
    for (theirs, rounds) in running {
        let results = Vec::from_iter(rounds.into_iter().map(|round| round.join().unwrap()));
        assert!(results.iter().filter(|&&is_success| is_success).count() >= 2, "{theirs}");
    }
}

#[test]
#[ignore = "needs lrzsz"]
fn a_late_refusal_by_rz_costs_only_that_file() {
    let sandbox = sandbox(&FILES, &mut fastrand::Rng::with_seed(0));
    sandbox.write("in/a", "old");
    // Its first answer to an offer follows two invitations of 21 bytes.
    let ours = "send out/a out/b out/c --method zmodem";
    let (ended, _peer) = exchange(&sandbox, (ours, "rz"), Vec::new(), vec![(50, Mishap::Delay)]);
    ended.fails(1, "only b, c arrived: the receiver refused a,");
    assert_eq!(sandbox.text("in/a"), "old");
    for name in ["b", "c"] {
        assert!(sandbox.read(&format!("in/{name}")) == sandbox.read(&format!("out/{name}")));
    }
}
