use crate::support::*;

#[test]
fn convert_goes_round_every_form_and_finds_the_machine() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("convert {DATA}/tvc/03_accents.bas a.cas")).ok();
    sandbox.run("convert a.cas b.bas").ok();
    sandbox.run("convert b.bas c.bin -p tvc").ok();
    assert_eq!(sandbox.read("c.bin"), data("tvc/03_accents.save6.bin"));

    sandbox.run(&format!("convert {DATA}/commodore/c64-crunch.list.bin d.prg")).ok();
    assert_eq!(sandbox.read("d.prg"), data("commodore/c64-crunch.prg"));
    let listing = sandbox.run(&format!("convert {DATA}/commodore/plus4-controls.prg -")).ok();
    assert_eq!(listing.as_bytes(), data("commodore/plus4-controls.bas"));
}

#[test]
fn convert_refuses_what_it_cannot_do_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.bas", "10 print\n");
    sandbox.write("old.prg", "old");
    sandbox.write("huge.bas", "10 print\n".repeat(500_000));
    sandbox.run("convert a.bas new.prg").fails(2, "-p c64");
    sandbox.run("convert a.bas new.prg -p tvc").fails(1, "cannot be a .prg");
    sandbox.run("convert a.bas old.prg -p c64").fails(1, "--force");
    sandbox.run("convert huge.bas new.prg -p c64").fails(1, "4 MB");
    sandbox
        .run(&format!("convert {DATA}/commodore/c64-editing.bas new.prg -p c64"))
        .fails(1, "c64-editing.bas:12:1: error");
    assert!(!sandbox.path("new.prg").exists() && sandbox.text("old.prg") == "old");
}

#[test]
fn check_reports_like_a_compiler_and_only_errors_stop_a_send() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let send = format!("send a.bas -p c64 -b 2400 --method text --port {}", wire.path);
    sandbox.write("a.bas", "My game\n10 total=1:print \"{clr}\":goto 99\nREADY.\n");
    let report = sandbox.run("check a.bas -p c64").ok();
    let places: Vec<_> =
        report.lines().map(|line| line.splitn(3, ' ').take(2).collect::<String>()).collect();
    assert_eq!(
        places,
        ["a.bas:1:1:note:", "a.bas:2:4:warning:", "a.bas:2:31:warning:", "a.bas:3:1:note:"]
    );
    assert!(sandbox.run(&send).err.contains("no line 99"));
    wire.expect(b"10 TOTAL=1:PRINT \"\x93\":GOTO 99\r");

    sandbox.write("a.bas", "10 a=1\nb=2\n20 end\n");
    sandbox.run("check a.bas -p c64").fails(1, "1 error");
    sandbox.run(&send).fails(1, "a.bas:2:1: error");
    sandbox.run(&format!("{send} --plain")).ok();
    wire.expect("10 A=1\rB=2\r");
}

#[test]
fn a_binary_goes_as_text_unless_that_would_damage_it() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let send = format!("send a -p tvc --method text --port {}", wire.path);
    let mut stream = data("tvc/02_tiny.save6.bin");
    sandbox.write("a", &stream);
    sandbox.run(&send).ok();
    wire.expect("10 PRINT \"HI\"\r\n");
    stream[2] += 1;
    sandbox.write("a", [&stream[..], b"\xc9"].concat());
    sandbox.run(&send).fails(1, "would damage it");
    assert!(sandbox.run("convert a -").err.contains("machine code"));
}

#[test]
fn a_plus4_listing_that_may_be_garbled_says_where() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    wire.send(data("commodore/plus4-ambiguous.list.bin"));
    let ended = sandbox
        .run(&format!("receive a.bas -p plus4 --method text --silence 0.3 --port {}", wire.path));
    assert!(
        ended.err.contains("lines 10, 20") && ended.err.contains("--method program"),
        "{ended:?}"
    );
    assert!(sandbox.text("a.bas").starts_with("10 PRINT \"LOAD\""));
}
