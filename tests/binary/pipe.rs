use std::io::{ErrorKind, Read, Write};
use std::process::Stdio;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::support::*;

#[test]
fn text_is_translated_both_ways_and_silence_ends_it() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let args = format!("pipe --charset tvc --newline cr --silence 2 --port {}", wire.path);
    let script = sandbox.start_with(&args, "Győr\r\nb\n€");
    wire.expect(b"Gy\x95r\rb\rEUR");
    wire.send(b"Gy\x95r\r\nok");
    let ended = script.finish();
    assert!(ended.err.contains("€ as EUR"), "{ended:?}");
    assert_eq!(ended.ok(), "Győr\nok\n");
}

#[test]
fn it_waits_for_paced_output_that_outlasts_the_silence() {
    let (sandbox, began) = (Sandbox::new(), Instant::now());
    let args = "pipe --port loopback --line-delay 200 --silence 0.05";
    let ended = sandbox.start_with(args, "a\nb\nc\n").finish();
    assert!(began.elapsed() >= Duration::from_millis(600) && ended.err.is_empty());
    assert_eq!(ended.ok(), "a\nb\nc\n");
}

#[test]
fn a_missing_prompt_fails_and_names_the_line() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    let args = format!("pipe --wait-prompt > --timeout 0.1 --port {}", wire.path);
    sandbox.start_with(&args, "a\nb\n").finish().fails(1, "no prompt `>` after line 1");
}

#[test]
fn half_a_line_passes_at_once_and_a_closed_output_ends_it() {
    let sandbox = Sandbox::new();
    let mut child = Guard(sandbox.spawn("pipe --port loopback", Stdio::piped()));
    let (mut input, mut output) = (child.0.stdin.take().unwrap(), child.0.stdout.take().unwrap());
    let mut heard = [0; 2];
    input.write_all(b"A>").and_then(|()| output.read_exact(&mut heard)).unwrap();
    assert_eq!(&heard, b"A>");
    drop(output);
    let status = eventually(
        || {
            _ = input.write_all(b"more\n");
            child.0.try_wait().unwrap()
        },
        || "the end".into(),
    );
    assert_eq!(status.code(), Some(0));
}

#[test]
fn a_hang_up_ends_it_though_the_input_is_open() {
    let (sandbox, (server, address)) = (Sandbox::new(), Server::new());
    let script = sandbox.start_reading(&format!("pipe --port tcp://{address}"), Stdio::piped());
    server.answer().write_all(b"\x1b[31mBye\x1b[0m\r\n").unwrap();
    assert_eq!(script.finish().ok(), "Bye\n");
}

#[test]
fn a_hang_up_before_the_input_has_gone_is_told() {
    let (sandbox, (server, address)) = (Sandbox::new(), Server::new());
    let args = format!("pipe --line-delay 60000 --port tcp://{address}");
    let script = sandbox.start_with(&args, "a\nb\n");
    // Closing with a byte unread resets the connection.
    server.answer().peek(&mut [0]).unwrap();
    script.finish().fails(0, "before all of the input was sent");
}

#[test]
fn neither_side_is_read_without_bound_and_ctrl_c_still_ends_it() {
    let (sandbox, (server, address)) = (Sandbox::new(), Server::new());
    let (mut input, theirs) = std::os::unix::net::UnixStream::pair().unwrap();
    let args = format!("pipe -b 300 --port tcp://{address}");
    let mut child = Guard(sandbox.spawn(&args, std::os::fd::OwnedFd::from(theirs)));
    let (mut call, stall) = (server.answer(), Some(Duration::from_millis(500)));
    call.set_write_timeout(stall).and(input.set_write_timeout(stall)).unwrap();
    let megabyte = b"1234567\n".repeat(1 << 17);
    for to in [&mut input as &mut dyn Write, &mut call] {
        let refusal = (0..64).find_map(|_| to.write_all(&megabyte).err());
        assert_eq!(refusal.map(|error| error.kind()), Some(ErrorKind::WouldBlock));
    }
    signal(child.0.id(), Signal::INT);
    assert_eq!(eventually(|| child.0.try_wait().unwrap(), || "the end".into()).code(), Some(130));
    let said = std::io::read_to_string(child.0.stderr.take().unwrap()).unwrap();
    assert!(said.ends_with("vonal: interrupted\n"), "{said}");
}
