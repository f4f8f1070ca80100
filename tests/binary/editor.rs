use rustix::process::Signal;

use crate::support::*;

#[test]
fn a_listing_is_typed_numbered_checked_renumbered_and_saved() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal("-p c64 --port loopback");
    terminal
        .command('e')
        .press("5 print \"hi\"\rgoto 7\r")
        .see("15 goto 7")
        .see("there is no line 7");
    terminal
        .press("\x12")
        .see("Not renumbered")
        .press("\x1b[3~5")
        .see_no("warning")
        .see("21 bytes");
    terminal
        .press("\x12")
        .see("20 goto 10")
        .press("\x1a")
        .see("15 goto 5")
        .press("\x19")
        .see("20 goto 10");
    terminal.press("\x06HI").see("Find").escape().see("1:11");
    terminal.press("\x13a.prg\r").see("Saved");
    assert_eq!(sandbox.run("convert a.prg -").ok(), "10 print \"hi\"\n20 goto 10\n");
}

#[test]
fn one_key_sends_the_line_the_selection_or_all() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.bas", "10 A=1\n20 B=2\n30 C=3\n");
    let mut terminal = sandbox.terminal(&format!("a.bas --port {}", wire.path));
    terminal.see("to send").press("\x0c").see("Sent the line");
    wire.expect("10 A=1\r\n");
    terminal.press(DOWN).press("\x1b[1;2B\x1b[1;2C").command('s').see("Sent the selection");
    wire.expect("20 B=2\r\n30 C=3\r\n");
    wire.send("meanwhile");
    terminal
        .press(UP)
        .command('s')
        .see("Sent a.bas")
        .see("─ a.bas ─")
        .escape()
        .see_received("meanwhile");
    wire.expect("10 A=1\r\n20 B=2\r\n30 C=3\r\n");
}

#[test]
fn a_sample_can_be_sent_over_loopback() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal("-p tvc -b 19200 --port loopback");
    terminal
        .command('e')
        .press("\x0fszia\r")
        .see("Árvíztűrő")
        .command('s')
        .see("Sent tvc-szia.bas")
        .escape()
        .see_received("Él a vonal");
}

#[test]
fn unsaved_work_survives_a_quit_a_hang_up_and_a_crash() {
    for end in [None, Some(Signal::HUP), Some(Signal::KILL)] {
        let sandbox = Sandbox::new();
        let mut terminal = sandbox.terminal("--port loopback");
        terminal.command('e').paste("10 REM \"precious\"#").see("precious");
        if end == Some(Signal::KILL) {
            eventually(
                || sandbox.path(".home/drafts/1.ron").exists().then_some(()),
                || "the draft".into(),
            );
        }
        match end {
            Some(end) => signal(terminal.id(), end),
            None => _ = terminal.command('q'),
        }
        let is_killed = end == Some(Signal::KILL);
        terminal.ends_with(if is_killed { 1 } else { end.map_or(0, |_| 130) });
        let mut again = sandbox.terminal("--port loopback");
        again.see("unsaved").command('e').see("10 REM \"precious\"#");
        again.press("\x0e").see("Press the key again").press("\x0e").see_no("precious");
        assert!(!sandbox.path(".home/drafts/1.ron").exists());
    }
}

#[test]
fn a_received_listing_opens_without_losing_what_was_there() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("--end-mark ' --port {}", wire.path));
    terminal.command('e').press("1 mine").command('r').press("new.bas\r").see("Waiting");
    wire.send("10 THEIRS\r'");
    terminal.see("─ new.bas ─").see("10 THEIRS").see("Ctrl+B").press("\x02").see("1 mine");
}

#[test]
fn an_edit_of_a_program_with_machine_code_is_warned_of_and_never_replaces_it() {
    let sandbox = Sandbox::new();
    let file = [&data("commodore/c64-hello.prg")[..], b"\xa9\x00\x60"].concat();
    sandbox.write("game.prg", &file);
    let mut terminal = sandbox.terminal("game.prg");
    terminal.see("C64 BASIC 2.0").see("machine code").press("1\x13").see("Press the key again");
    terminal.press("\x13").see("Save as");
    assert_eq!(sandbox.read("game.prg"), file);
}

#[test]
fn a_program_in_a_zip_is_opened_saved_beside_it_and_sent_from_the_picker() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let (zip, program) = (data("conventions/zip.zip"), data("conventions/zip.expected.cas"));
    sandbox.write("game.zip", &zip);
    let mut terminal = sandbox.terminal(&format!("game.zip -p tvc --port {}", wire.path));
    terminal.see("barack.cas").press("\x13").see("Save as").press("\r").see("Saved");
    assert_eq!((sandbox.read("barack.cas"), sandbox.read("game.zip")), (program.clone(), zip));
    terminal.escape().command('s').press(&"\t".repeat(7)).see("untouched").press("gam\r");
    terminal.see("Send game.zip as it is").press("cas\r");
    wire.expect(program);
}

#[test]
fn a_correction_takes_the_place_of_a_send_that_still_waits() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.bas", "20 REM OLD\n");
    let args = format!("a.bas -p tvc --fast-baud none -b 9600 --port {}", wire.path);
    let mut terminal = sandbox.terminal(&args);
    terminal.see("to send").press("\x07").see("LOAD#6");
    terminal.press("10 REM NEWEST\r").see("2:1").press("\x07");
    terminal.see("goes as it is now").see("LOAD#6");
    terminal.press(ENTER);
    wire.skip_past("NEWEST");
    terminal.see("Sent a.bas");
}
