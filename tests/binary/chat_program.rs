//! `--chat`, with a pty that stands for a TVC in its ROM's own LOAD#6.

use crate::support::*;

const READY: [u8; 1] = [6];
const LEFT: [u8; 1] = [4];

#[test]
fn the_empty_window_offers_what_comes_next_until_a_byte_has_come() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let mut terminal = sandbox.terminal(&format!("-p c64 --port {}", wire.path));
    let see_offer = |terminal: &mut Terminal| {
        terminal.see("Ctrl+T 2  Chat with the machine").see("F2        Send a program");
        terminal.see("Ctrl+T i  The cable, and what to type").see_no("Type here");
    };
    see_offer(&mut terminal);
    see_offer(terminal.resize(40, 25).until("the small screen", |screen| {
        screen.lines().last().is_some_and(|row| row.ends_with("Quit"))
    }));
    terminal.command('d').see("Detect").see_no("What next?").escape().see("What next?");
    wire.send("HELLO");
    terminal.see_received("HELLO").see_no("What next?").see("Type here");
}

#[test]
fn a_profile_without_a_machine_cannot_chat() {
    let sandbox = Sandbox::new();
    sandbox.run("--chat -p cpm --port loopback").fails(2, "-p tvc, -p tvc22, -p c64 or -p plus4");
    sandbox.terminal("-p cpm --port loopback").command('2').see("Use F9");
}

#[test]
fn two_stations_are_asked_about_and_chat_until_each_leaves() {
    let (sandbox, mut wires) = (Sandbox::new(), [Wire::new(), Wire::new()]);
    let ports = format!("--port {} --port {}", wires[0].path, wires[1].path);
    let mut terminal = sandbox.terminal(&format!("--chat -p tvc --fast-baud none {ports}"));
    terminal.see("Stations 0, 1: The chat program replaces").escape().see("2 done");
    terminal.see("not started").press("x");
    wires.iter_mut().for_each(|wire| wire.expect("x"));

    terminal.command('1').command('2').see("Stations 0, 1:").press(ENTER);
    terminal.see("LOAD#6").command('j').see("LOAD#6").command('j').press(ENTER);
    for wire in &mut wires {
        let header = wire.take(16);
        wire.take(u16::from_le_bytes([header[2], header[3]]).into());
        terminal.see("Waiting for the chat program");
        wire.send(READY);
    }
    terminal.see("2 done").see("ESC on").see("Receive · vétel");
    terminal.press("ő\r.");
    wires.iter_mut().for_each(|wire| wire.expect(b"\x95\r."));

    for (number, wire) in wires.iter_mut().enumerate() {
        wire.send(LEFT);
        terminal.see(&format!("Station {number}: The TVC has left the chat."));
    }
    terminal.press("\r");
    wires[0].expect("\r\n");
    wires[0].send(READY);
    terminal.see("The chat is on").press("\r.");
    wires[0].expect("\r.");
}
