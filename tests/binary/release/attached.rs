//! The records of machines that hold a release's agent. No machine answers here.

use super::{Release, releases_since};
use crate::support::*;

/// Each is the name of a profile and of a folder of the data.
const MACHINES: [&str; 2] = ["plus4", "c64"];

/// The port on which the records were made.
const RECORDED_PORT: &str = "/dev/pts/0";

/// The bytes that the released agent listens for before it answers.
const SYNC: &[u8] = &[0x16, 0xA7];

fn record_stem(port: &str) -> String {
    let hash = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(port.as_bytes());
    format!("{}-{hash:08x}", port[1..].replace('/', "-"))
}

/// Runs `check` with each record, moved to the port of a new wire, and with its machine's profile.
fn for_each_record(check: impl Fn(&Sandbox, &mut Wire, &str)) {
    let with = |release: Release, machine| {
        let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
        let record =
            release.text(&format!("attached/{machine}/{}.ron", record_stem(RECORDED_PORT)));
        sandbox.write(
            &format!(".home/attached/{}.ron", record_stem(&wire.path)),
            record.replace(RECORDED_PORT, &wire.path),
        );
        check(&sandbox, &mut wire, machine);
    };
    for &release in releases_since("3949d8b") {
        MACHINES.into_iter().for_each(|machine| with(release, machine));
    }
}

fn expect_ping(wire: &mut Wire) {
    let mut heard = Vec::new();
    while !heard.ends_with(SYNC) {
        heard.extend(wire.take(1));
    }
}

#[test]
fn the_terminal_shows_the_machine_as_attached() {
    for_each_record(|sandbox, wire, profile| {
        sandbox.terminal(&format!("-p {profile} --port {}", wire.path)).see("│ attached");
    });
}

/// Without a record, vonal sends nothing until the line has been typed.
#[test]
fn a_send_tries_the_agent_and_then_asks_for_the_line() {
    for_each_record(|sandbox, wire, profile| {
        sandbox.write("a.bas", "10 END\n");
        let script = sandbox.start(&format!("send a.bas -p {profile} --port {}", wire.path));
        expect_ping(wire);
        script.hear("OPEN2,2,0,");
    });
}

#[test]
fn detach_finds_the_machine_without_a_profile_and_tries_the_agent() {
    for_each_record(|sandbox, wire, _| {
        let script = sandbox.start(&format!("detach --port {}", wire.path));
        expect_ping(wire);
        script.finish().fails(1, "did not answer");
    });
}
