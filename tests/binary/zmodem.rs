use std::process::{Child, Command, Stdio};

use crate::support::*;

/// What `sz` and `rz` of lrzsz begin with.
const SZ: &[u8] = b"rz\r**\x18B00000000000000\r\x8a\x11";
const RZ: &[u8] = b"**\x18B0100000023be50\r\x8a\x11";

const NAMES: [&str; 3] = ["random.bin", "empty", "values.bin"];

/// Has the files of [`NAMES`] in `out`, and a folder `in`.
fn sandbox() -> Sandbox {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1988));
    sandbox.write("out/random.bin", Vec::from_iter((0..40_001).map(|_| random.u8(..))));
    sandbox.write("out/empty", "");
    let values = (0..=255).flat_map(|byte| [byte, b'@', byte, b'*', 0x18, byte]);
    sandbox.write("out/values.bin", Vec::from_iter(values.chain([0x18; 1100])));
    std::fs::create_dir(sandbox.path("in")).unwrap();
    sandbox
}

/// Through pipes, because lrzsz flushes a terminal, and on a pty that drops bytes under way.
fn lrzsz(sandbox: &Sandbox, wire: &Wire, command: &str) -> Child {
    let mut words = command.split(' ');
    let mut peer = Command::new(words.next().unwrap())
        .args(words)
        .current_dir(sandbox.path(if command.starts_with("rz") { "in" } else { "out" }))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap_or_else(|error| panic!("{command}: {error}; install lrzsz"));
    relay(wire.master.try_clone().unwrap(), peer.stdin.take().unwrap());
    relay(peer.stdout.take().unwrap(), wire.master.try_clone().unwrap());
    peer
}

fn exchange(sandbox: &Sandbox, ours: &str, theirs: &str) -> Ended {
    let wire = Wire::new();
    let link = format!("--method zmodem -b 921600 --flow xon-xoff --port {}", wire.path);
    let script = sandbox.start(&format!("{ours} {link}"));
    script.hear("Start the");
    let mut peer = lrzsz(sandbox, &wire, theirs);
    let ended = script.finish();
    assert!(peer.wait().unwrap().success(), "{theirs}");
    ended
}

fn assert_arrived(sandbox: &Sandbox, names: &[&str]) {
    for name in names {
        let [sent, received] = ["out", "in"].map(|side| sandbox.read(&format!("{side}/{name}")));
        assert!(sent == received, "{name}");
    }
}

#[test]
#[ignore = "needs lrzsz"]
fn lrzsz_receives_a_batch() {
    // Plainly, with every control character escaped, and with made-up CRC errors.
    for theirs in ["rz", "rz -e", "rz --errors 9000"] {
        let sandbox = sandbox();
        let said = exchange(&sandbox, "send out/random.bin out/empty out/values.bin", theirs).ok();
        assert!(said.contains("checked by CRC"), "{said}");
        assert_arrived(&sandbox, &NAMES);
    }
}

#[test]
#[ignore = "needs lrzsz"]
fn lrzsz_sends_a_batch() {
    // Plainly, escaped, with 16-bit CRCs, with a window, and with blocks of 8 KB.
    for theirs in ["sz", "sz -e", "sz -o", "sz -w 2048", "sz --start-8k"] {
        let sandbox = sandbox();
        let said = exchange(&sandbox, "receive in", &format!("{theirs} {}", NAMES.join(" "))).ok();
        assert_eq!(said.matches("checked by CRC").count(), 3, "{said}");
        assert_arrived(&sandbox, &NAMES);
    }
}

#[test]
#[ignore = "needs lrzsz"]
fn lrzsz_resumes_our_partial_only_if_it_is_of_the_same_file() {
    for (from, is_kept) in [(0, false), (1, true)] {
        let sandbox = sandbox();
        sandbox.write("in/random.bin.partial", &sandbox.read("out/random.bin")[from..30_000]);
        let ended = exchange(&sandbox, "receive in", "sz random.bin");
        assert_eq!(ended.err.contains("Resumed random.bin after the 30000 bytes"), !is_kept);
        assert!(ended.ok().contains("checked by CRC"));
        assert_arrived(&sandbox, &["random.bin"]);
        assert_eq!(sandbox.path("in/random.bin.partial").exists(), is_kept);
    }
}

#[test]
#[ignore = "needs lrzsz"]
fn what_lrzsz_already_has_is_not_called_checked_and_a_refusal_is_no_success() {
    let sandbox = sandbox();
    sandbox.write("in/random.bin", [0; 20_480]);
    exchange(&sandbox, "send out/random.bin", "rz").fails(1, "refused random.bin");
    let said = exchange(&sandbox, "send out/random.bin", "rz --resume").ok();
    assert!(said.contains("except for the part that the receiver already had"), "{said}");
    let rest = &sandbox.read("out/random.bin")[20_480..];
    assert!(sandbox.read("in/random.bin") == [&[0; 20_480], rest].concat());
}

#[test]
#[ignore = "needs lrzsz"]
fn the_terminal_receives_what_lrzsz_starts_to_send() {
    let (sandbox, wire) = (sandbox(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("-b 921600 --port {}", wire.path));
    terminal.see("921600");
    let mut peer = lrzsz(&sandbox, &wire, "sz values.bin");
    terminal.see("Receive into").press(ENTER).see("Received").see_no("OO").see_no("**");
    assert!(peer.wait().unwrap().success());
    assert!(sandbox.read("values.bin") == sandbox.read("out/values.bin"));
}

#[test]
fn the_terminal_cancels_a_send_that_is_declined_and_says_how_to_answer_a_receive() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--port {}", wire.path));
    terminal.see("9600");
    wire.send(SZ);
    terminal.see("Receive into").see_no("**").see_no("B00").escape().see_no("Receive into");
    wire.expect([0x18; 5]);
    wire.send(RZ);
    terminal.see("waits for files by ZMODEM").see_no("be50");
    terminal.command('s').see("Method  zmodem");
}
