use crate::support::*;

#[test]
fn loopback_opens_two_windows_at_both_sizes() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal("--port loopback -p tvc");
    terminal.press("Árvíztűrő\rtükörfúrógép").see("↑23 ↓23");
    insta::assert_snapshot!("loopback_80x24", terminal.see("F10").text());
    terminal.resize(40, 25).until("the small screen", |screen| {
        screen.lines().last().is_some_and(|row| row.ends_with("Quit"))
    });
    insta::assert_snapshot!("loopback_40x25", terminal.text());
}

#[test]
fn keys_send_what_each_machine_expects() {
    let keys = "a\r\x7f\x1b[A\x1b[D\x1b[3~\x03\x1d\x14\x14";
    for (profile, bytes) in [
        ("plain", &b"a\r\n\x08\x1b[A\x1b[D\x1b[3~\x03\x1d\x14"[..]),
        ("tvc", b"a\r\n\x08\x05\x13\x07\x03\x1d\x14"),
        ("c64", b"A\r\x14\x91\x9d\x14\x03\x1d\x14"),
    ] {
        let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
        let mut terminal = sandbox.terminal(&format!("-p {profile} --port {}", wire.path));
        terminal.press(keys);
        wire.expect(bytes);
    }
}

#[test]
fn esc_with_another_key_sends_the_bytes_that_were_typed() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("-p plain --newline cr --port {}", wire.path));
    for keys in [
        "\x1b\x03",
        "\x1b\x1b",
        "\x1b\r",
        "\x1b\t",
        "\x1b:",
        "\x1bOx",
        "\x1bO",
        "\x1b[",
        "\x1b\x1b[A",
    ] {
        terminal.press(keys);
        wire.expect(keys);
    }
}

#[test]
fn a_burst_of_keys_waits_for_the_echo_like_a_paste() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("-p plain --wait-echo --port {}", wire.path));
    terminal.press("10 PRINT \"A LONG LINE\"\r");
    wire.expect("1");
    wire.send("1");
    wire.expect("0");
    terminal.see("↑2 ↓1");
}

#[test]
fn a_missing_letter_is_replaced_and_the_screen_says_so() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("-p plus4 --port {}", wire.path));
    terminal.press("ő").see("ő as o");
    wire.expect("O");
}

#[test]
fn two_instances_chat_through_a_pty() {
    let sandbox = Sandbox::new();
    let mut one = sandbox.terminal("-p tvc --port pty:line");
    let mut other = sandbox.terminal("-p tvc --port line");
    one.press("Szervusz, Ödön!");
    other.see_received("Szervusz, Ödön!").press("Jó estét!");
    one.see_received("Jó estét!").command('q');
    assert_eq!(one.exit_code(), 0);
    assert!(sandbox.path("line").symlink_metadata().is_err());
}

#[test]
fn line_mode_edits_first_and_remembers() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--port {}", wire.path));
    terminal.command('l').press("lisx\x7ft\r").press(UP).press(" 10\r");
    wire.expect("list\r\nlist 10\r\n");
}

#[test]
fn a_paste_goes_whole_with_the_machines_line_ends_and_can_be_dropped() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--port {} -b 115200 --newline cr", wire.path));
    let text = "0123456789\r".repeat(300);
    terminal.paste(&text.replace('\r', "\r\n")).press(&text);
    wire.expect(text.repeat(2));

    let mut slow = sandbox.terminal("--port loopback -b 50");
    slow.paste(&text).see("Esc drops the rest").escape().see_no("Esc drops the rest");
}

#[test]
fn windows_scroll_widen_and_clear_by_themselves() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--port {}", wire.path));
    wire.send((1..=99).map(|n| format!("row {n:02}\r")).collect::<String>());
    terminal
        .press("mine")
        .see("mine")
        .see("row 99")
        .press("\x1b[5~")
        .see("rows back")
        .see_no("row 99")
        .see("mine");
    terminal.press("\x1b[6~").see("row 99").press("\x1b[<64;5;20M").see("3 rows back");
    terminal.command('z').see_no("mine").see("row 80").command('z');
    terminal.command('c').see_no("row 9").see("mine");
}

#[test]
fn one_window_tells_the_directions_apart_at_every_colour_depth() {
    for variables in [[("COLORTERM", "truecolor")], [("TERM", "xterm")], [("NO_COLOR", "1")]] {
        let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
        let mut terminal = sandbox.terminal_with(&format!("--port {}", wire.path), &variables);
        terminal.command('1').press("a").see("↑1");
        wire.send("b");
        let screen = terminal.see("\nab").screen();
        let look =
            |column| screen.cell(2, column).map(|cell| (cell.fgcolor(), cell.bold())).unwrap();
        assert_ne!(look(0), look(1), "{variables:?}");
        assert_eq!(look(1).0 == vt100::Color::Default, variables[0].0 == "NO_COLOR");
    }
}

#[test]
fn no_received_byte_reaches_the_host_as_an_escape() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--port {} --log raw.log", wire.path));
    let noise = b"\x1b]0;owned\x07\x1b[?1049l\x1bc\x1b[6n\xc2\x9b5n\x0e\xff end";
    wire.send(noise);
    terminal.see_received("‹0E›‹FF› end");
    assert!(terminal.screen().alternate_screen());
    assert!(
        ["owned", "\x07", "\x0e", "\x1b[6n", "\u{9b}"]
            .iter()
            .all(|bad| !terminal.raw().contains(bad))
    );
    assert_eq!(sandbox.read("raw.log"), noise);
}

#[test]
fn the_connect_screen_offers_the_machines_rates_and_remembers_the_choice() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal("");
    terminal.see("loopback").press(&DOWN.repeat(20)).see("115200");
    terminal.press(&UP.repeat(20)).see("▸  Videoton TVC, BASIC 1.2").see_no("115200");
    terminal.press(&wire.path).press(RIGHT).press(DOWN).press(ENTER).see("2400 8N2").see("vétel");
    terminal.command('q').ends_with(0);

    let mut terminal = sandbox.terminal("");
    terminal
        .see("▸  Videoton TVC, BASIC 1.2")
        .see("▸ 2400")
        .press(ENTER)
        .see("vétel")
        .press("ű")
        .see("↑1");
    wire.expect(b"\x98");
}

#[test]
fn a_users_theme_and_character_table_override_the_built_in_ones() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox
        .write(".home/themes/host.ron", r##"(version: 1, background: "#102030", text: "white")"##);
    sandbox.write(
        "own.ron",
        r#"(version: 1, line: Plain(baud: 300, format: "7E1"), characters: {0x5B: 'Á'})"#,
    );
    let args = format!("-p own.ron --port {}", wire.path);
    let mut terminal = sandbox.terminal_with(&args, &[("COLORTERM", "truecolor")]);
    wire.send(b"[\xdb");
    terminal.see_received("ÁÁ").press("Á");
    wire.expect("[");
    assert_eq!(terminal.screen().cell(5, 5).unwrap().bgcolor(), vt100::Color::Rgb(16, 32, 48));
}
