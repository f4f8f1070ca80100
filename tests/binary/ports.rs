use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use rustix::termios::ControlModes;

use crate::support::*;

#[test]
fn each_kind_of_bad_port_has_its_own_message() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    sandbox.write("a.txt", "a");
    let _holder = sandbox.terminal(&format!("--port {}", wire.path));
    for (port, code, message) in [
        ("/dev/ttyUSB99", 1, "does not exist: plug the adapter in"),
        ("/dev/null", 1, "is not a serial port"),
        ("a.txt", 1, "is not a serial port (it is a file)"),
        (&wire.path, 1, "is busy"),
        ("pty:a.txt", 1, "exists already"),
        ("tcp://nowhere", 2, "tcp://HOST:PORT"),
    ] {
        sandbox.run(&format!("send a.txt --port {port}")).fails(code, message);
    }
    sandbox.run("send a.txt").fails(2, "no port was given");
    assert_eq!(sandbox.text("a.txt"), "a");
}

#[test]
fn a_device_gets_the_profiles_settings_and_flags_override_them() {
    let (sandbox, wire) = (Sandbox::new(), Wire::new());
    let _terminal = sandbox.terminal(&format!("-p tvc -b 4800 --port {}", wire.path));
    assert_eq!(wire.modes().output_speed(), 4800);
    assert!(wire.modes().control_modes.contains(ControlModes::CSTOPB));
}

#[test]
fn tcp_calls_out() {
    let (sandbox, listener) = (Sandbox::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    sandbox.write("a.bin", b"a\xff\r");
    let script = sandbox
        .start(&format!("send a.bin --method raw --port tcp://{}", listener.local_addr().unwrap()));
    let mut heard = Vec::new();
    listener.accept().unwrap().0.read_to_end(&mut heard).unwrap();
    assert_eq!(heard, b"a\xff\r");
    script.finish().ok();
}

#[test]
fn listen_and_ip232_take_a_caller() {
    for (scheme, saved) in [("listen", &b"a\xff\x01\xff\xff"[..]), ("ip232", b"a\xff")] {
        let sandbox = Sandbox::new();
        let script =
            sandbox.start(&format!("receive a.bin --method raw --silence 1 --port {scheme}://0"));
        let mut caller = TcpStream::connect(script.hear(&format!("{scheme}://"))).unwrap();
        caller.write_all(b"a\xff\x01\xff\xff").unwrap();
        script.finish().ok();
        assert_eq!(sandbox.read("a.bin"), saved);
    }
}
