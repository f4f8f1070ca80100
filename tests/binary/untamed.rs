//! Input that is hostile to the terminal, or too large.

use crate::support::*;

/// Sets the window's title, clears the screen by C1, and turns the writing round.
const ORDERS: &str = "\x1b]0;x\x07\u{9b}2J\u{202e}";

#[track_caller]
fn assert_disarmed(text: &str) {
    assert!(!text.contains("\x1b]") && !text.contains(['\x07', '\u{9b}', '\u{202e}']), "{text:?}");
}

#[test]
fn no_subcommand_passes_on_orders_from_a_name_a_file_or_an_argument() {
    let (sandbox, wire, name) = (Sandbox::new(), Wire::new(), format!("a{ORDERS}.bas"));
    sandbox.write(&name, "10 goto 20\n");
    sandbox.write("b.bas", format!("10 print \"{{{ORDERS}}}\"\n"));
    let profile = sandbox.run("profiles show plain --ron").ok();
    sandbox.write("p.ron", profile.replace("title: \"", &format!("title: \"{ORDERS}")));
    for (args, code) in [
        (format!("check {name} -p c64"), 0),
        ("check b.bas -p c64".into(), 1),
        (format!("convert {name} {name}.prg -p c64"), 0),
        (format!("send {name} --port {}", wire.path), 0),
        (format!("send {name} --port {ORDERS}"), 1),
        ("profiles show p.ron".into(), 0),
        (format!("check {name} --encoding {ORDERS}"), 2),
        (ORDERS.replace('\x1b', "--"), 2),
    ] {
        let ended = sandbox.run(&args);
        assert_eq!(ended.code, Some(code), "{ended:?}");
        let all = ended.out + &ended.err;
        assert!(all.contains('\u{fffd}'), "{args:?}: {all:?}");
        assert_disarmed(&all);
    }
}

#[test]
fn the_editor_passes_on_no_orders() {
    let (sandbox, name) = (Sandbox::new(), format!("a{ORDERS}.bas"));
    sandbox.write(&name, format!("10 print \"{{{ORDERS}}}\"\n20 rem last\n"));
    let mut terminal = sandbox.terminal(&format!("{name} -p c64 --port loopback"));
    assert_disarmed(&terminal.see("rem last").see("error").raw());
}

#[test]
fn a_log_on_a_terminal_passes_on_no_orders() {
    for flag in ["--log", "--transcript"] {
        let (sandbox, mut wire, mut host) = (Sandbox::new(), Wire::new(), Wire::new());
        let receive =
            sandbox.start(&format!("receive a {flag} {} --port {}", host.path, wire.path));
        receive.hear("Waiting");
        wire.send(format!("start{ORDERS}end\r\n"));
        let mut shown = Vec::new();
        while !shown.ends_with(b"end") {
            shown.extend(host.take(1));
        }
        assert_disarmed(&String::from_utf8(shown).unwrap());
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("lines.ron", "\n".repeat(200_001));
    sandbox.write("big.bas", String::from_iter((1..=900).map(|n| format!("{n} rem{:067}\n", 0))));
    sandbox.write("list", [&b"\r\r10 "[..], &[0xA8; 700_000]].concat());
    sandbox.write("mixed", "a\nb\r".repeat(100_001));
    for (args, why) in [
        ("check mixed", "200000 lines"),
        ("check list", "too big"),
        ("check /dev/zero", "16 MB"),
        ("check lines.ron", "200000 lines"),
        ("send lines.ron --plain --port loopback", "200000 lines"),
        ("profiles show lines.ron", "200000 lines"),
        ("convert big.bas big.prg -p c64", "too big"),
        ("send big.bas -p c64 --port loopback", "too big"),
        ("send big.bas -p c64 --method text --port loopback", "too big"),
    ] {
        sandbox.run(args).fails(1, why);
    }
    assert!(sandbox.run("check big.bas -p c64").out.contains("too big: 65702 bytes"));
    sandbox.terminal("big.bas -p c64 --port loopback").see("too big");
}
