mod harmed;

use std::process::{Command, Stdio};

use crate::support::*;

const SIZES: [(&str, usize); 3] = [("a.bin", 40_001), ("empty", 0), ("c.txt", 128)];

fn bytes(size: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1988);
    (0..size).map(|_| random.u8(..)).collect()
}

/// Moves the files of `out` into `in`, with one of lrzsz's programs running in `in`.
fn with_lrzsz(ours: &str, theirs: &[&str]) -> (Sandbox, String) {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    for (name, size) in SIZES {
        sandbox.write(&format!("out/{name}"), bytes(size));
    }
    sandbox.write("in/old", "old");
    sandbox.write("out/old", "new");
    let script = sandbox.start(&format!("{ours} --method ymodem -b 921600 --port {}", wire.path));
    script.hear("Start the");
    let mut command = Command::new(theirs[0]);
    command.args(&theirs[1..]).current_dir(sandbox.path("in"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut peer = command.spawn().unwrap_or_else(|error| panic!("{error}; install lrzsz"));
    relay(wire.master.try_clone().unwrap(), peer.stdin.take().unwrap());
    relay(peer.stdout.take().unwrap(), wire.master.try_clone().unwrap());
    let said = script.finish().ok();
    assert!(peer.wait().unwrap().success());
    for (name, size) in SIZES {
        assert!(sandbox.read(&format!("in/{name}")) == bytes(size), "{name}");
    }
    (sandbox, said)
}

#[test]
#[ignore = "needs lrzsz"]
fn lrzsz_takes_a_ymodem_batch() {
    let (_, said) = with_lrzsz("send out/a.bin out/empty out/c.txt", &["rb"]);
    assert!(said.starts_with("Sent 3 files: 40129 bytes"), "{said}");
}

#[test]
#[ignore = "needs lrzsz"]
fn a_ymodem_batch_from_lrzsz_stays_in_its_folder_and_replaces_nothing() {
    let theirs = ["sb", "-kf", "../out/a.bin", "../out/empty", "../out/c.txt", "../out/old"];
    let (sandbox, said) = with_lrzsz("receive in", &theirs);
    assert_eq!([sandbox.text("in/old"), sandbox.text("in/old-2")], ["old", "new"]);
    assert!(said.contains("Received in/old-2 (sent as \"../out/old\"): 3 bytes"), "{said}");
}

#[test]
#[ignore = "needs lrzsz"]
fn what_lrzsz_reads_from_a_pipe_arrives_although_it_announces_no_bytes() {
    for (method, sender) in [("ymodem", "sb"), ("zmodem", "sz")] {
        let (sandbox, wire) = (Sandbox::new(), Wire::new());
        let link = format!("--method {method} -b 921600 --port {}", wire.path);
        let script = sandbox.start(&format!("receive got {link}"));
        script.hear("Start the");
        let mut command = Command::new("bash");
        command.args(["-c", &format!("exec {sender} <(seq 2000)")]).stderr(Stdio::null());
        let mut peer = Guard(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        relay(wire.master.try_clone().unwrap(), peer.0.stdin.take().unwrap());
        relay(peer.0.stdout.take().unwrap(), wire.master.try_clone().unwrap());
        assert!(script.finish().ok().contains("8893 bytes"));
        assert_eq!(sandbox.text("got"), String::from_iter((1..=2000).map(|n| format!("{n}\n"))));
    }
}

#[test]
fn what_cannot_be_a_batch_is_refused_before_anything_is_sent() {
    let sandbox = Sandbox::new();
    for name in ["a", "b", "in/a", "in/B", "kör", "kor"] {
        sandbox.write(name, "1");
    }
    for (args, code, why) in [
        ("send a b --method xmodem", 2, "xmodem sends one file at a time; for several, use ymodem"),
        ("send a b --method ymodem --watch", 2, "--watch takes one file"),
        ("send a b --method ymodem --entry x", 2, "--entry takes one file"),
        ("send a missing --method ymodem", 1, "cannot read missing"),
        ("send a in/a --method ymodem", 1, "two of the files are called a"),
        ("send kör kor --method zmodem", 1, "kör and kor would both arrive as kor"),
        ("send b in/B --method kermit", 1, "b and B would both arrive as B"),
        ("receive in --method raw", 1, "in is a folder, and raw carries no names"),
    ] {
        sandbox.run(&format!("{args} --port loopback")).fails(code, why);
    }
}
