use std::process::{Command, Stdio};

use crate::support::*;

#[test]
fn a_listing_goes_to_a_tvc_as_the_roms_own_stream_and_is_verified() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let stream = data("tvc/03_accents.save6.bin");
    for (saved, code) in [(stream.clone(), 0), (data("tvc/02_tiny.save6.bin"), 1)] {
        let script = sandbox.start(&format!(
            "send {DATA}/tvc/03_accents.bas -p tvc --fast-baud none --verify --port {}",
            wire.path
        ));
        script.hear("\nPOKE 2921,6:POKE 2922,238:LOAD#6");
        wire.expect(&stream);
        script.hear("\nSAVE#6");
        wire.send(saved);
        assert_eq!(script.finish().code, Some(code));
    }
}

#[test]
fn the_extension_decides_how_a_received_program_is_saved() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let stream = data("tvc/02_tiny.save6.bin");
    for name in ["a.bas", "a.cas"] {
        wire.send(&stream);
        sandbox.run(&format!("receive {name} -p tvc --port {}", wire.path)).ok();
    }
    assert_eq!(sandbox.read("a.bas"), data("tvc/02_tiny.bas"));
    assert_eq!(sandbox.read("a.cas")[128..], stream);
    sandbox.run("receive a.prg -p tvc --port loopback").fails(1, "cannot be a .prg");
    sandbox.run("receive b.prg --method program --port loopback").fails(1, "no program transfer");

    wire.send(&stream[..20]);
    sandbox
        .run(&format!("receive a.bas --force --timeout 1 -p tvc --port {}", wire.path))
        .fails(1, "a.bas.partial");
    assert_eq!(
        (sandbox.read("a.bas"), sandbox.read("a.bas.partial")),
        (data("tvc/02_tiny.bas"), stream[..20].to_vec())
    );
}

#[test]
fn the_screen_says_what_to_type_waits_for_enter_and_returns_to_the_chat_rate() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.bas", data("tvc/02_tiny.bas"));
    let mut terminal =
        sandbox.terminal(&format!("a.bas -p tvc --fast-baud none --port {}", wire.path));
    terminal
        .command('s')
        .see("\n   POKE 2921,6:POKE 2922,238:LOAD#6\n")
        .see("4800 8N2")
        .see("↑0")
        .press(ENTER);
    wire.expect(data("tvc/02_tiny.save6.bin"));
    terminal.see("unchecked").see("1200 8N2");
    assert_eq!(wire.modes().output_speed(), 1200);
}

/// Moves a file between vonal and one of lrzsz's programs, whose command is `theirs`.
fn with_lrzsz(ours: &str, theirs: &str) {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    let mut random = fastrand::Rng::with_seed(1988);
    let length = if ours.contains("ymodem") { 40_001 } else { 40_960 };
    let data: Vec<u8> = (0..length).map(|_| random.u8(..)).collect();
    sandbox.write("out/file.bin", &data);
    let script = sandbox.start(&format!("{ours} -b 921600 --flow xon-xoff --port {}", wire.path));
    script.hear("Start the");

    // Through pipes, because lrzsz flushes a terminal, and on a pty that drops bytes under way.
    let mut words = theirs.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command
        .args(words)
        .current_dir(sandbox.path(""))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut peer =
        command.spawn().unwrap_or_else(|error| panic!("{theirs}: {error}; install lrzsz"));
    relay(wire.master.try_clone().unwrap(), peer.stdin.take().unwrap());
    relay(peer.stdout.take().unwrap(), wire.master.try_clone().unwrap());
    assert!(script.finish().ok().contains("checked by"));
    assert!(peer.wait().unwrap().success());
    assert!(sandbox.read("file.bin") == data, "{ours} with {theirs}");
}

#[test]
#[ignore = "needs lrzsz"]
fn lrzsz_receives_from_us() {
    for (method, theirs) in [
        ("xmodem", "rx file.bin"),
        ("xmodem", "rx -c file.bin"),
        ("xmodem-1k", "rx -c file.bin"),
        ("ymodem", "rb"),
    ] {
        with_lrzsz(&format!("send out/file.bin --method {method}"), theirs);
    }
}

#[test]
#[ignore = "needs lrzsz"]
fn lrzsz_sends_to_us() {
    for (method, theirs) in
        [("xmodem", "sx"), ("xmodem-1k", "sx -k"), ("ymodem", "sb"), ("ymodem", "sb -k")]
    {
        with_lrzsz(
            &format!("receive file.bin --method {method}"),
            &format!("{theirs} out/file.bin"),
        );
    }
}

#[test]
fn a_program_for_another_machine_is_named_and_goes_only_by_force() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    for (name, profile, target) in [
        ("c128.prg", "c64", "a C128"),
        ("c128.bas", "c64", "a C128"),
        ("pet4.prg", "c64", "a PET (BASIC 4.0)"),
        ("pet4.prg", "plus4", "a PET (BASIC 4.0)"),
        ("simons.prg", "c64", "Simons' BASIC"),
        ("c64-code.prg", "plus4", "a C64"),
    ] {
        let file = format!("{DATA}/conventions/{name} -p {profile}");
        let report = sandbox.run(&format!("check {file}")).ok();
        let warning = format!("warning: this is probably for {target}");
        assert_eq!(report.matches(&warning).count(), 1, "{report}");
        let send = format!("send {file} --port {}", wire.path);
        sandbox.run(&send).fails(1, "--force");
        sandbox.start(&format!("{send} --force")).hear("OPEN2");
    }
}

/// What `send` says of the file before it gives the line to type.
fn remarks_on(file: &[u8], profile: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("a.prg", file);
    let ended = sandbox.run(&format!("send a.prg -p {profile} --port absent"));
    assert!(ended.err.contains("absent"), "{ended:?}");
    ended.err.lines().filter(|line| line.starts_with("a.prg")).collect()
}

#[test]
fn an_intact_game_goes_without_warnings_and_a_cut_one_does_not() {
    let mut game = data("conventions/c64-code.prg");
    game[2] += 1;
    assert_eq!(remarks_on(&game, "c64"), "");
    assert!(remarks_on(&game[..9], "c64").contains("no BASIC line can be read"));

    let sandbox = Sandbox::new();
    sandbox.write("a.prg", game);
    assert_eq!(sandbox.run("convert a.prg b.prg").err, "");
    assert_eq!(sandbox.run("convert a.prg b.bas").err.lines().count(), 1);
}

#[test]
fn a_program_that_fills_the_memory_warns_that_the_typed_line_needs_new() {
    for (profile, capacity) in [("c64", 38911), ("plus4", 60671)] {
        for (size, is_full) in [(capacity, true), (capacity - 100, false)] {
            // A line takes six bytes besides its remark, and the program's end takes two.
            let (count, rest) = ((size - 8) / 60, (size - 8) % 60);
            let line = |number, length| format!("{number} rem{}\n", "x".repeat(length));
            let text = line(0, rest) + &(1..=count).map(|n| line(n, 54)).collect::<String>();
            let said = remarks_on(text.as_bytes(), profile);
            assert_eq!(said.contains("needs NEW first"), is_full, "{size}: {said}");
        }
    }
}

#[test]
fn what_a_machine_cannot_do_is_wrong_usage_and_names_the_way_out() {
    let sandbox = Sandbox::new();
    for (args, advice) in [
        ("stop", "-p tvc, -p tvc22, -p c64 or -p plus4"),
        ("stop -p tvc --resident off", "--resident on"),
        ("stop -p tvc --flow rts-cts", "handshake"),
        ("memory read 0 1 a.bin", "-p tvc, -p tvc22, -p c64 or -p plus4"),
        ("memory read 0 1 a.bin -p tvc --fast-baud none", "--fast-baud 19200"),
        ("screen -p tvc", "vonal screen FILE.png"),
        ("screen a.png -p c64", "printed as text"),
        ("variable A -p tvc", "on a TVC"),
        ("variable A -p c64 --resident off", "--resident on"),
        ("--chat", "-p tvc, -p tvc22, -p c64 or -p plus4"),
    ] {
        sandbox.run(&format!("{args} --port loopback")).fails(2, advice);
    }
}

#[test]
fn without_an_agent_stop_fails_and_detach_has_nothing_to_do() {
    let sandbox = Sandbox::new();
    for profile in ["tvc", "plus4", "c64"] {
        let run = |command| sandbox.run(&format!("{command} -p {profile} --port loopback"));
        run("stop").fails(1, "is attached on this port");
        assert!(run("detach").ok().contains("nothing to take out"));
    }
}

#[test]
fn a_file_comes_before_a_new_subcommand_of_its_name_but_not_before_an_old_one() {
    let sandbox = Sandbox::new();
    for name in ["stop", "detach"] {
        sandbox.write(name, "10 PRINT 4711\n");
    }
    assert!(sandbox.run("detach --port loopback").ok().contains("nothing to take out"));
    sandbox.run("stop -p c64 --port loopback").fails(2, "the screen needs a terminal");
    sandbox.terminal("stop --port loopback").see("10 PRINT 4711");
}
