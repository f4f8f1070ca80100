use serde_json::{Value, json};

use crate::support::*;

fn registers(sandbox: &Sandbox, args: &str) -> Value {
    serde_json::from_str(&sandbox.run(&format!("registers --json {args}")).ok()).unwrap()
}

#[test]
fn registers_print_as_json_with_null_for_a_machine_that_cannot() {
    let sandbox = Sandbox::new();
    let expected = json!({"baud": 300, "format": "8N1", "tvc": {"baud": 2, "format": 110},
        "mos8551": {"control": 22, "command": 5}, "c64": {"control": 6, "command": 0}, "i8251": {"mode": 110}});
    assert_eq!(registers(&sandbox, "-p plus4"), expected);
    assert_eq!(registers(&sandbox, "--from open␣5,2,2,chr$(22)+chr$(5)"), expected);
    let fast = registers(&sandbox, "-b 7200");
    assert!(fast["tvc"].is_null() && fast["c64"].is_null() && fast["mos8551"]["control"] == 29);
}

#[test]
fn registers_print_lines_to_type_meanings_and_reasons() {
    let sandbox = Sandbox::new();
    let text = sandbox.run("registers -p tvc -b 4800 --from 8551:status=$9A").ok();
    for expected in [
        "POKE 2921,6:POKE 2922,238:OPEN#6:OUTPUT",
        "238 = $EE = %11101110",
        "......1. framing error",
        "C64 cannot: a stock C64 has no 4800 baud; the nearest is 2400 8N2",
    ] {
        assert!(text.contains(expected), "{expected} in {text}");
    }
    sandbox.run("registers --from hello").fails(2, "POKE 2921,6");
}

#[test]
fn profiles_are_saved_shadowed_renamed_duplicated_and_deleted() {
    let sandbox = Sandbox::new();
    sandbox.run("profiles save Öreg␣gép -p tvc -b 4800 --port loopback").ok();
    assert!(sandbox.text(".home/profiles/Öreg gép.ron").contains("Tvc(baud: 6, format: 238)"));
    sandbox.run("profiles duplicate Öreg␣gép másik").ok();
    sandbox.run("profiles rename másik Öreg␣gép").fails(1, "already a profile");
    sandbox.run("profiles rename másik tvc").ok();
    assert_eq!(registers(&sandbox, "-p tvc")["baud"], 4800);
    assert!(sandbox.run("profiles show tvc").ok().contains("10 POKE 2921,6:"));
    sandbox.run("profiles delete tvc").ok();
    assert_eq!(registers(&sandbox, "-p tvc")["baud"], 1200);
    sandbox.run("profiles delete tvc").fails(1, "built in");
    assert!(sandbox.run("profiles show c64").ok().contains("5 V"));
    for name in ["../out", "a/b", "a\\b", "..", "/tmp/x", "nul"] {
        sandbox.run(&format!("profiles save {name}")).fails(1, "cannot be a profile's name");
    }
}

#[test]
fn bad_files_hide_nothing_and_newer_ones_are_left_alone() {
    let sandbox = Sandbox::new();
    let notepad =
        "\u{feff}(version: 1,\r\ntitle: \"Győr\", line: Mos8551(control: 152, command: 5))\r\n";
    sandbox.write(
        ".home/profiles/notepad.ron",
        Vec::from_iter(notepad.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    sandbox.write(".home/profiles/typo.ron", "(version: 1,\n lien: 1)");
    sandbox.write(".home/profiles/new.ron", "(version: 2, wires: 9)");
    let list = sandbox.run("profiles list");
    assert!(
        list.err.contains("typo.ron:2:2: unknown field `lien`; did you mean `line`?"),
        "{list:?}"
    );
    assert!(list.out.contains("Győr") && list.ok().contains("plus4"));
    for command in ["show new", "save new -p tvc", "delete new", "rename new other"] {
        sandbox.run(&format!("profiles {command}")).fails(1, "newer");
    }
    assert_eq!(sandbox.text(".home/profiles/new.ron"), "(version: 2, wires: 9)");
}

#[test]
fn what_a_port_cannot_do_is_made_noted_or_refused() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a", "A");
    let send =
        |args: &str, port: &str| sandbox.run(&format!("send a --method raw --port {port} {args}"));
    for (args, byte, note) in [
        ("--format 7M1", 0xC1, ""),
        ("--format 7S1", 0x41, ""),
        ("--format 8M1", 0x41, ""),
        ("--format 8N1.5", 0x41, "sends 2"),
        ("--format 7E1", 0x41, "stays at 8N1"),
        ("-b 109.92", 0x41, "runs at 110"),
    ] {
        let ended = send(args, &wire.path);
        assert!(ended.err.contains(note) && ended.err.is_empty() == note.is_empty(), "{ended:?}");
        wire.expect([byte]);
    }
    send("--format 8S1", &wire.path).fails(1, "no space parity");
}

#[test]
fn the_editor_keeps_settings_registers_and_the_open_port_in_step() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("-p tvc --port {}", wire.path));
    terminal.command('p').press(RIGHT).see("POKE 2921,5:").see("2400 8N2");
    eventually(|| (wire.modes().output_speed() == 2400).then_some(()), || "the new rate".into());
    terminal.press(&DOWN.repeat(5)).press("$6E\r").see("2400 8N1");
    terminal.press("\x04iskola\r").see("Saved");
    assert!(sandbox.text(".home/profiles/iskola.ron").contains("Tvc(baud: 5, format: 110)"));
    terminal.press("\x12otthon\r").see("now called otthon").press("\x18\r").see("Deleted otthon");
    assert_eq!(sandbox.path(".home/profiles").read_dir().unwrap().count(), 0);
    terminal.command('i').see("The cable").press(&"\x1b[6~".repeat(9));
    terminal.see("10 POKE 2921,5:POKE 2922,110");
}

#[test]
fn the_agent_stays_only_where_the_profile_or_the_flag_says_so() {
    let sandbox = Sandbox::new();
    let shown = |args: &str| sandbox.run(&format!("profiles show {args}")).ok();
    sandbox.write("old.ron", r#"(version: 1, basic: C64, line: Plain(baud: 300, format: "8N1"))"#);
    sandbox.run("profiles save mine -p plus4 --resident off").ok();
    for (args, value) in
        [("c64", "on"), ("old.ron", "off"), ("old.ron --resident on", "on"), ("mine", "off")]
    {
        assert!(shown(args).contains(&format!("\n  resident {value}\n")), "{args}");
    }
    assert!(shown("tvc --resident off").contains("\n  resident off\n"));
    assert!(!shown("tvc-console").contains("resident"));
}

#[test]
fn the_terminals_flags_are_saved_shown_and_undone() {
    let sandbox = Sandbox::new();
    sandbox
        .run("profiles save own -p cpm --terminal vt52 --size 64x16 --local-echo on --capitals")
        .ok();
    let shown = sandbox.run("profiles show own").ok();
    for row in ["terminal vt52", "size     64x16", "echo     on", "capitals on", "up={$05}", "XM R"]
    {
        assert!(shown.contains(row), "{row} in {shown}");
    }
    sandbox.run("profiles save own --size auto --capitals=off").ok();
    let shown = sandbox.run("profiles show own").ok();
    assert!(shown.contains("size     auto") && shown.contains("capitals off"), "{shown}");
    sandbox.run("profiles show own --size 80").fails(2, "as in 80x24");
    sandbox.run("profiles show own --local-echo yes").fails(2, "on, off");
}

const HAND_WRITTEN: &str = "(version: 1, // mine\n line: Plain(baud: 300, format: \"7E1\"))";

#[test]
fn the_editor_acts_on_a_given_file_and_not_on_its_namesake() {
    let (sandbox, namesake) = (Sandbox::new(), ".home/profiles/attic.ron");
    sandbox.write(namesake, HAND_WRITTEN);
    sandbox.write("attic.ron", HAND_WRITTEN.replace("mine", "given"));
    assert!(sandbox.run("profiles show attic.ron").ok().contains("file     attic.ron"));
    let mut terminal = sandbox.terminal("-p attic.ron --port loopback");
    terminal.command('p').press("1200\r\x13").see("Saved attic.ron");
    assert!(sandbox.text("attic.ron").contains("given\n line: Plain(baud: 1200"));
    terminal.press("\x12loft\r").see("now called loft");
    assert_eq!(sandbox.names(""), [".home", "loft.ron"]);
    terminal.press("\x18").see("profile loft.ron?").press(ENTER).see("Deleted loft.ron");
    assert_eq!(sandbox.names(""), [".home"]);
    assert_eq!(sandbox.names(".home/profiles"), ["attic.ron"]);
    assert_eq!(sandbox.text(namesake), HAND_WRITTEN);
}

#[test]
fn saving_changes_a_profile_under_either_spelling_and_keeps_one_that_it_replaces() {
    let (sandbox, file) = (Sandbox::new(), ".home/profiles/péter.ron");
    sandbox.write(file, HAND_WRITTEN);
    sandbox.run("profiles save pe\u{301}ter -b 1200").ok();
    let changed = HAND_WRITTEN.replace("300", "1200");
    assert_eq!((sandbox.text(file), sandbox.names(".home/profiles").len()), (changed.clone(), 1));
    let replaced = sandbox.run("profiles save péter -p c64");
    assert!(replaced.err.contains("péter.ron.old"), "{replaced:?}");
    assert_eq!(sandbox.text(&format!("{file}.old")), changed);
    assert!(sandbox.text(file).contains("machine: C64"));
}

#[test]
fn saves_at_the_same_time_lose_no_change() {
    let sandbox = Sandbox::new();
    let changes = [
        ("-b 1200", "1200 8N1"),
        ("--terminal vt52", "terminal vt52"),
        ("--size 64x16", "64x16"),
        ("--theme amber", "amber"),
        ("--charset cp852", "cp852"),
    ];
    for name in ["a", "b", "c", "d"] {
        let saves = changes.map(|(flag, _)| sandbox.start(&format!("profiles save {name} {flag}")));
        saves.into_iter().for_each(|save| _ = save.finish().ok());
        let shown = sandbox.run(&format!("profiles show {name}")).ok();
        assert!(changes.iter().all(|(_, row)| shown.contains(row)), "{shown}");
    }
}

#[test]
fn scan_codes_and_another_machines_programs_are_not_sent_to_a_machine() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bas", "10 END\n");
    for command in ["send a.bas", "send a.bas --layout hu", "receive b.bas"] {
        let args = format!("{command} --method keys -p plus4 --port loopback");
        sandbox.run(&args).fails(2, "AT keyboard");
    }
    let plus4 = sandbox.run("profiles show plus4 --ron").ok();
    for basic in ["basic: C64", "basic: Tvc12"] {
        sandbox.write("p.ron", plus4.replace("basic: Plus4", basic));
        let both = format!("`machine: Plus4` but `{basic}`");
        for command in ["send a.bas", "receive b.bas", "serve ."] {
            sandbox.run(&format!("{command} -p p.ron --port loopback")).fails(1, &both);
        }
        let shown = sandbox.run("profiles show p.ron").ok();
        assert!(shown.contains(&both) && !shown.contains("Load a program"), "{shown}");
    }
}
