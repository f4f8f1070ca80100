use rustix::process::Signal;

use crate::support::*;

fn assert_restored(terminal: &mut Terminal) {
    let screen = terminal.screen();
    assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    assert!(format!("{:?}", terminal.master.get_termios().unwrap().local_flags).contains("ICANON"));
}

#[test]
fn quitting_and_signals_give_the_terminal_back() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal("--port loopback");
    assert_eq!(terminal.press("\x1b[21~").exit_code(), 0);
    assert_restored(&mut terminal);
    for which in [Signal::TERM, Signal::HUP, Signal::INT, Signal::QUIT] {
        let mut terminal = sandbox.terminal("--port loopback");
        signal(terminal.id(), which);
        assert_eq!(terminal.exit_code(), 130);
        assert_restored(&mut terminal);
    }
}

#[test]
fn every_pane_survives_every_size() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal("--port loopback -b 115200");
    terminal.press(&"wrapped text ".repeat(20)).see("↓260");
    for letter in "lz1hisrpoem".chars() {
        terminal.command(letter).press("\x14");
        for (columns, rows) in [(1, 1), (3, 30), (200, 2), (12, 6), (0, 0), (30, 4)] {
            let before = terminal.raw().len();
            terminal.resize(columns, rows);
            eventually(
                || (terminal.raw().len() > before).then_some(()),
                || format!("{letter} {columns}x{rows}"),
            );
        }
        terminal.resize(80, 24).see("Ctrl+T, then").press(" ").see_no("Ctrl+T, then");
    }
    assert_eq!(terminal.command('q').exit_code(), 0);
}

#[test]
fn without_a_terminal_the_screen_is_refused() {
    Sandbox::new().run("--port loopback").fails(2, "needs a terminal");
}

#[test]
fn a_paste_without_an_end_does_not_swallow_the_keys() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal("--port loopback");
    terminal.press("\x1b[200~abc").see_received("abc");
    assert_eq!(terminal.press("\x1b[21~").exit_code(), 0);
}
