use std::io::{Read, Write};

use rustix::process::Signal;

use crate::support::*;

#[test]
fn a_listing_is_sent_and_a_rom_capture_is_received_as_text() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let link = format!("-p tvc -b 9600 --method text --port {}", wire.path);
    sandbox.write("out.bas", "10 PRINT \"Győr\"\n");
    assert!(sandbox.run(&format!("send out.bas {link}")).ok().contains("unchecked"));
    wire.expect(b"10 PRINT \"Gy\x95r\"\r\n");

    let capture = std::fs::read(format!("{DATA}/tvc/03_accents.llist6.bin")).unwrap();
    wire.send(&capture);
    sandbox.run(&format!("receive in.bas --silence 0.5 --log raw {link}")).ok();
    let typed = std::fs::read_to_string(format!("{DATA}/tvc/03_accents.bas")).unwrap();
    assert!(sandbox.text("in.bas").contains(typed.lines().next().unwrap()));
    assert_eq!(sandbox.read("raw"), capture);
}

#[test]
fn a_file_is_replaced_only_with_force() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.txt", "old");
    let args = format!("receive a.txt --end-mark . --port {}", wire.path);
    sandbox.run(&args).fails(1, "--force");
    wire.send("new.");
    sandbox.run(&format!("{args} --force")).ok();
    assert_eq!(sandbox.text("a.txt"), "new\n");
    sandbox.run("receive no/folder/a.txt --port loopback").fails(1, "cannot write");
}

#[test]
fn an_interrupted_send_says_how_far_it_got() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.bin", [b'x'; 10_000]);
    let script = sandbox.start(&format!("send a.bin --method raw -b 300 --port {}", wire.path));
    wire.expect("xxx");
    signal(script.child.0.id(), Signal::INT);
    script.finish().fails(130, "of 10000 bytes");
}

#[test]
fn the_screen_sends_receives_and_cancels() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("games/hello.txt", "hello\n");
    sandbox.write("games/long.txt", "long\n".repeat(100_000));
    let mut terminal = sandbox.terminal(&format!("--end-mark ' --port {}", wire.path));
    terminal.command('s').press("gam\r").see("long.txt").press("hel\r").see("Sent hello.txt");
    wire.expect("hello\r\n'");

    terminal.command('r').press("hello.txt\r").see("That file exists").press(ENTER).see("Waiting");
    wire.send("new text'");
    terminal.see("Received");
    assert_eq!(sandbox.text("games/hello.txt"), "new text\n");

    terminal.command('s').press("long\r").see("B/s").see("left").escape().see("cancelled");
}

#[test]
fn what_the_machine_answers_is_shown_with_its_line() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.txt", "10 DIM A(9999)\n");
    let link = format!("--wait-prompt > --port {}", wire.path);
    let script = sandbox.start(&format!("send a.txt {link}"));
    wire.expect("10 DIM A(9999)\r\n");
    wire.send("?OM Error\r\n>");
    script.finish().fails(1, "line 1 (BASIC line 10) with `?OM Error`");

    let mut terminal = sandbox.terminal(&link);
    terminal.command('s').press("a.txt\r");
    wire.expect("10 DIM A(9999)\r\n");
    wire.send("?OM Error\r\nOk\r\n>");
    terminal.see("was not sent").see("(BASIC line 10) the machine said `Ok`");
}

#[test]
fn a_text_or_a_program_never_replaces_an_archive() {
    let (sandbox, empty_zip) = (Sandbox::new(), [&b"PK\x05\x06"[..], &[0; 18]].concat());
    sandbox.write("games.zip", &empty_zip);
    for options in ["", "--force", "-p c64 --force"] {
        let ended = sandbox.run(&format!("receive games.zip {options} --port loopback"));
        ended.fails(1, "a disk image or an archive");
    }
    assert_eq!(sandbox.read("games.zip"), empty_zip);
}

#[test]
fn characters_that_spell_an_escape_go_back_as_characters() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    wire.send("a{$03}b\x03\r\n.");
    sandbox.run(&format!("receive a.txt --end-mark . --port {}", wire.path)).ok();
    sandbox.run(&format!("send a.txt --port {}", wire.path)).ok();
    wire.expect("a{$03}b\x03\r\n");
}

#[test]
fn a_slow_network_peer_that_echoes_gets_all_of_a_raw_send() {
    let (sandbox, (server, address)) = (Sandbox::new(), Server::new());
    sandbox.write("a.bin", [b'x'; 4000]);
    let script =
        sandbox.start(&format!("send a.bin --method raw -b 921600 --port tcp://{address}"));
    let (mut call, mut buffer, mut total) = (server.answer(), [0; 40], 0);
    while let count @ 1.. = call.read(&mut buffer).unwrap() {
        call.write_all(&buffer[..count]).unwrap();
        total += count;
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    drop(call);
    assert!(total == 4000 && script.finish().ok().contains("4000 bytes"));
}

#[test]
fn a_network_peer_that_hangs_up_on_unread_bytes_fails_a_raw_send() {
    let (sandbox, (server, address)) = (Sandbox::new(), Server::new());
    sandbox.write("a.bin", "abc");
    let script = sandbox.start(&format!("send a.bin --method raw --port tcp://{address}"));
    server.answer().peek(&mut [0]).unwrap();
    script.finish().fails(1, "a.bin was not sent");
}
