use crate::support::*;

#[test]
fn xoff_holds_output_and_the_screen_says_why() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal =
        sandbox.terminal(&format!("-p plus4 --flow xon-xoff:253,254 --port {}", wire.path));
    terminal.see("ROM crashes");
    wire.send(b"\xfeOK");
    terminal.see_received("│OK").press("a").see("Output is held: the machine sent XOFF").see("↑0");
    wire.send(b"\xfd");
    wire.expect("A");
    terminal.see_no("held");
}

#[test]
fn keys_toggle_the_modem_lines_which_a_loopback_feeds_back() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal("--port loopback --flow rts-dsr");
    terminal.command('g').see("DTR rts cts DSR").command('t').see("dtr rts cts dsr dcd");
    terminal.press("late").see("DSR is off").command('t').see_received("late");
    // A break comes back as a NUL, which is counted but not shown.
    terminal.command('b').see("↑4 ↓5");
}

#[test]
fn the_monitor_sends_hex_and_shows_bytes_glyphs_and_the_frame() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("-p tvc --format 8E1 --port {}", wire.path));
    terminal
        .command('m')
        .press("4g\r")
        .see("`4g` is not hex")
        .press("\x7f1 $95\r")
        .see("↑ 41 95")
        .see("Aő");
    wire.expect(b"A\x95");
    wire.send("C");
    terminal.see("Frame ↓ 43 C").see("RxD");
    let labels = terminal
        .text()
        .lines()
        .find(|row| row.contains("start"))
        .unwrap()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    assert_eq!(labels, "start 1 1 0 0 0 0 1 0 par stop");
    terminal.see("╲▁▁▁▁▁╱▔▔▔▔▔▔▔▔▔▔▔╲").escape().see_received("C");
}

/// Sends text while the port is at 2400 baud, and at any other rate what noise looks like.
fn talk_at_2400(wire: &mut Wire) {
    wire.send(if wire.modes().output_speed() == 2400 {
        &b"10 PRINT \"Gy\x95r\"\r\n"[..]
    } else {
        b"\x80\xf8\x00\xfe\x1e"
    });
}

#[test]
fn detect_prints_the_settings_alone_on_standard_output() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("own.ron", sandbox.run("profiles show tvc --ron").ok());
    for (profile, hint) in [("tvc", "profiles save \"tvc\""), ("own.ron", "give -p \"own.ron\"")] {
        let mut script = sandbox.start(&format!("detect -p {profile} --port {}", wire.path));
        script.hear("PRINT#6");
        let ended = || {
            talk_at_2400(&mut wire);
            script.child.0.try_wait().unwrap()
        };
        eventually(ended, || "the detection".into());
        script.hear(&format!("{hint} -b 2400 --format 8N2"));
        assert_eq!(script.finish().ok(), "2400 8N2\n");
    }
    sandbox.run("detect --port loopback").fails(1, "cannot tell");
}

#[test]
fn noise_suggests_the_detection_whose_result_can_be_applied() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--port {}", wire.path));
    (0..8).for_each(|_| talk_at_2400(&mut wire));
    terminal.see("Wrong rate?").command('d');
    let found = || {
        talk_at_2400(&mut wire);
        terminal.text().contains("Found 2400 8N1, probably in the tvc").then_some(())
    };
    eventually(found, || "the detection".into());
    terminal.press(ENTER).see("│ 2400 8N1 │");
    talk_at_2400(&mut wire);
    terminal.see_received("Győr");
}
