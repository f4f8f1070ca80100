use std::os::unix::fs::symlink;

use rustix::process::Signal;

use crate::support::*;

fn ports(wires: &[Wire]) -> String {
    wires.iter().map(|wire| format!(" --port {}", wire.path)).collect()
}

#[test]
fn the_server_keeps_earlier_versions_and_stays_within_its_folder() {
    let (sandbox, mut wires) = (Sandbox::new(), [Wire::new(), Wire::new()]);
    let (tiny, accents) = (data("tvc/02_tiny.save6.bin"), data("tvc/03_accents.save6.bin"));
    sandbox.write("disk/game.bas", data("tvc/02_tiny.bas"));
    sandbox.write("secret.cas", &tiny);
    symlink(sandbox.path("secret.cas"), sandbox.path("disk/link.cas")).unwrap();
    let server = sandbox.start(&format!("serve disk -p tvc --fast-baud none{}", ports(&wires)));
    server.hear("PRINT#6:\"LOAD GAME\":LOAD#6");

    // The one that stops in the middle of its program holds up nobody.
    wires[0].send([b"SAVE SLOW", &tiny[..18]].concat());
    let wire = &mut wires[1];
    for name in ["LINK", "../SECRET", "/ETC/PASSWD"] {
        wire.send(format!("LOAD {name}"));
        assert_ne!(wire.take(16)[0], 0);
    }
    for (name, stream) in
        [("GAME", &tiny), ("@:game", &accents), ("LINK", &accents), ("../SECRET", &accents)]
    {
        wire.send([format!("SAVE {name}").as_bytes(), stream].concat());
    }
    wire.send("LOAD GAME");
    wire.expect(&accents);
    assert_eq!(sandbox.read("disk/game.cas.old")[128..], tiny);
    assert_eq!(sandbox.read("disk/unnamed.cas")[128..], accents);
    assert_eq!(
        (sandbox.read("secret.cas"), sandbox.read("disk/game.bas")),
        (tiny, data("tvc/02_tiny.bas"))
    );
    signal(server.child.0.id(), Signal::INT);
    let ended = server.finish();
    assert!(ended.out.contains("SAVE GAME: saved game.cas"), "{ended:?}");
    ended.fails(130, "LOAD LINK: there is no link.cas");
    sandbox.run("serve nowhere -p tvc --port loopback").fails(1, "cannot serve nowhere");
}

#[test]
fn a_program_goes_to_every_station_that_is_there_with_a_result_for_each() {
    let (sandbox, mut wires) = (Sandbox::new(), [Wire::new(), Wire::new(), Wire::new()]);
    let stream = data("tvc/02_tiny.save6.bin");
    let script = sandbox.start(&format!(
        "send {DATA}/tvc/02_tiny.bas -p tvc --fast-baud none --verify --port gone{}",
        ports(&wires)
    ));
    // All have it before any has answered.
    wires.iter_mut().for_each(|wire| wire.expect(&stream));
    wires[0].send(&stream);
    wires[1].send(data("tvc/03_accents.save6.bin"));
    wires[2].send(&stream);
    assert!(script.hear(&format!("{}: ", wires[1].path)).contains("verifying failed"));
    let ended = script.finish();
    assert!(
        [0, 2].iter().all(|&n| ended.out.contains(&format!("{}: Sent", wires[n].path))),
        "{ended:?}"
    );
    ended.fails(1, "2 of 4 stations");

    sandbox.run(&format!("send x{}", " --port loopback".repeat(17))).fails(2, "at most 16");
    sandbox.run("send x --port a --port a").fails(2, "twice");
    sandbox.run("receive x --port a --port b").fails(2, "more than one --port");
}

#[test]
fn the_terminal_sends_to_a_set_and_keeps_what_the_others_say() {
    let (sandbox, mut wires) = (Sandbox::new(), [Wire::new(), Wire::new(), Wire::new()]);
    sandbox.write("a.txt", "text\n");
    let mut terminal = sandbox.terminal(&ports(&wires));
    terminal.see("▸[0]idle [1]idle [2]idle").see("OUT 24,248").see("OUT 20,0").press("a");
    wires.iter_mut().for_each(|wire| wire.expect("a"));
    wires[2].send("kept for later");
    terminal.see("[2]new").command('n').press(DOWN).press(" ").press(DOWN).press(ENTER);
    terminal
        .see("[0]idle  1 idle▸[2]idle")
        .see("OUT 24,250")
        .see("OUT 20,2")
        .see_received("kept for later");
    terminal
        .command('s')
        .press("a.txt\r")
        .see("2 done")
        .command('n')
        .see("Sent a.txt")
        .press("a")
        .escape()
        .press("z");
    for (wire, heard) in wires.iter_mut().zip(["text\r\nz", "z", "text\r\nz"]) {
        wire.expect(heard);
    }
}

#[test]
fn the_terminal_serves_a_folder_until_it_is_told_to_stop() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("disk/game.bas", data("tvc/02_tiny.bas"));
    let mut terminal = sandbox.terminal(&format!("-p tvc --fast-baud none --port {}", wire.path));
    terminal.command('v').press("disk\r").see("game.bas").press(ENTER).see("Serve disk");
    wire.send("LOAD GAME");
    wire.expect(data("tvc/02_tiny.save6.bin"));
    terminal
        .see_received("LOAD GAME: sent game.bas")
        .see("PRINT#6:\"SAVE GAME\"")
        .escape()
        .see("has stopped")
        .see("1200 8N2");
}

#[test]
fn the_server_goes_on_beside_the_editor_and_a_cancelled_send() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("disk/game.bas", data("tvc/02_tiny.bas"));
    let mut terminal = sandbox.terminal(&format!("-p tvc --fast-baud none --port {}", wire.path));
    terminal.command('v').press("disk\r").see("game.bas").press(ENTER).see("LOAD GAME");
    terminal.see("Serving").press("a").see("the server has the line. Ctrl+T v stops it");
    terminal.command('e').press("10 REM\r\x07").see("Type this on the TVC");
    terminal.escape().see("cancelled").see("Serving");
    wire.send("LOAD GAME");
    wire.expect(data("tvc/02_tiny.save6.bin"));
    terminal.see("LOAD GAME: sent game.bas").see("10 REM");
    terminal.command('v').see("has stopped").see_no("Serving").command('e').press("b");
    wire.expect("b");
}

#[test]
fn serving_from_the_editor_stays_there_and_tells_the_way_to_the_instruction() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    sandbox.write("disk/game.bas", data("tvc/02_tiny.bas"));
    let mut terminal = sandbox.terminal(&format!("-p tvc --fast-baud none --port {}", wire.path));
    terminal.command('e').press("10 REM MINE").command('v').press("disk\r").see("game.bas");
    terminal.press(ENTER).see("F4 shows what to type").see("10 REM MINE");
    terminal.command('e').see("LOAD GAME").press("\x07").see("Typed keys are not sent");
}

#[test]
fn keys_go_as_scan_codes_and_the_monitor_names_what_comes_back() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.txt", "z\n");
    sandbox.run(&format!("send a.txt --method keys --layout hu --port {}", wire.path)).ok();
    wire.expect(b"\x35\xf0\x35\x5a\xf0\x5a");

    let mut terminal = sandbox.terminal(&format!("-p at-keyboard --port {}", wire.path));
    terminal.see("8O1").press("A\x03").press(UP);
    wire.expect(b"\x12\x1c\xf0\x1c\xf0\x12\x14\x21\xf0\x21\xf0\x14\xe0\x75\xe0\xf0\x75");
    wire.send(b"\x33\xf0\x33\x43\xf0\x43\xff");
    wire.expect(b"\xfa\xaa");
    terminal.see_received("hi").command('m').see("release H I").see("reset").see("ack test ok");
}

#[test]
fn ranges_and_machines_are_checked_before_anybody_types_a_line() {
    let sandbox = Sandbox::new();
    sandbox.write("two", "ab");
    for (args, why) in [
        ("memory read 0xFFFF 2 out -p c64", "past the end"),
        ("memory read 64000 1000 out -p plus4", "$FD00-$FEFF"),
        ("memory write $0340 two -p c64", "overwrite the agent"),
        ("memory write 0xCFFF two -p c64", "ends at $CFFF"),
        ("memory read 0xFFFF 2 out -p tvc", "past the end"),
        ("memory write 0x19EE two -p tvc --force", "below $19EF"),
        ("memory write 0xBFFF two -p tvc22", "ends at $BFFF"),
        ("memory read 0 1 out -p tvc --fast-baud none", "--fast-baud"),
        ("memory read 0 1 out", "-p tvc, -p tvc22, -p c64 or -p plus4"),
        ("screen -p tvc", "vonal screen FILE.png"),
        ("screen --send two -p tvc", "as text on a TVC"),
        ("screen a.jpg -p tvc", "should end in .png"),
        ("screen a.png --palette 1,2,3 -p tvc", "two or four numbers"),
        ("screen a.png -p c64", "printed as text"),
        ("variable a -p tvc", "cannot reach the variables on a TVC"),
        ("variable a -p c64 --resident off", "use --resident on"),
        ("variable a% 1.5 -p plus4", "whole number"),
    ] {
        sandbox.run(&format!("{args} --port loopback")).fails(2, why);
    }
    sandbox.write("old.png", "");
    sandbox.run("screen old.png -p tvc --port loopback").fails(1, "--force");
    assert!(sandbox.run("registers --from OUT␣40,201").ok().contains("lines 1, 2, 4 and 5"));
    assert!(sandbox.run("registers --slot 1 --send-to 1,2,4,5").ok().starts_with("OUT 40,201\n"));
}
