//! `send --watch`.

use rustix::process::Signal;

use crate::support::*;

#[test]
fn each_save_goes_to_every_port_unless_nothing_has_changed() {
    let (sandbox, mut wires) = (Sandbox::new(), [Wire::new(), Wire::new()]);
    sandbox.write("a.txt", "one");
    let ports = format!("--port {} --port {}", wires[0].path, wires[1].path);
    let script = sandbox.start(&format!("send a.txt --watch --method raw {ports}"));
    wires.iter_mut().for_each(|wire| wire.expect("one"));
    sandbox.write("a.txt", "one");
    script.hear("a.txt has not changed");
    sandbox.write("new", "two");
    std::fs::rename(sandbox.path("new"), sandbox.path("a.txt")).unwrap();
    wires.iter_mut().for_each(|wire| wire.expect("two"));
    signal(script.child.0.id(), Signal::INT);
    script.finish().fails(130, "a.txt is no longer watched");
}

#[test]
fn a_save_during_a_transfer_follows_it() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.txt", "x".repeat(100));
    let send = format!("send a.txt --watch --method raw -b 1200 --port {}", wire.path);
    let _script = sandbox.start(&send);
    wire.expect("x");
    sandbox.write("a.txt", "newer");
    wire.expect("x".repeat(99) + "newer");
}

#[test]
fn a_listing_with_errors_leaves_the_machine_alone_even_at_the_start() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.bas", "99999 PRINT\n");
    let send = format!("send a.bas --watch -p tvc --fast-baud none --port {}", wire.path);
    let script = sandbox.start(&send);
    script.hear("Each send needs a line typed on the TVC, since the agent needs a fast rate");
    script.hear("a.bas:1:");
    script.hear("Nothing was sent");
    sandbox.write("a.bas", data("tvc/02_tiny.bas"));
    wire.expect(data("tvc/02_tiny.save6.bin"));
}

#[test]
fn after_a_failed_send_the_same_contents_go_again() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.txt", "ab\n");
    let send = format!("send a.txt --watch --wait-echo --timeout 0.2 --port {}", wire.path);
    let script = sandbox.start(&send);
    wire.expect("a");
    script.hear("a.txt was not sent");
    sandbox.write("a.txt", "ab\n");
    wire.expect("a");
}

#[test]
fn what_no_save_could_mend_ends_it_at_once() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "a");
    sandbox.run("send - --watch --port loopback").fails(2, "needs a file");
    sandbox.run("send b.txt --watch --port loopback").fails(1, "cannot read b.txt");
    sandbox.run("send a.txt --watch --run --port loopback").fails(1, "Use --method program");
    sandbox.run("send a.txt --watch --port absent").fails(1, "absent");
}

#[test]
fn a_receiver_that_starts_late_gets_the_newest_save() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.txt", "first");
    let script = sandbox.start(&format!("send a.txt --watch --method xmodem --port {}", wire.path));
    let prompt = "Start the XMODEM receive on the machine.\n";
    script.hear("Start the XMODEM");
    sandbox.write("a.txt", "newest");
    script.hear(&format!("{prompt}Start the XMODEM"));
    wire.send("C");
    wire.expect(b"\x01\x01\xfenewest");
}
