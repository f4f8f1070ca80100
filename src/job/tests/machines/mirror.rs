//! The live screen and its keys.

use super::commodore::{Device, State};
use super::*;
use crate::agent::{MirrorCommand, MirrorEvent, Snapshot};
use crate::job::server;

/// Each profile and the address of its machine's screen.
const MACHINES: [(&str, usize); 2] = [("plus4", 0x0C00), ("c64", 0x0400)];

impl Bench<Commodore> {
    /// An attached machine whose screen has been mirrored for a while.
    fn mirrored(name: &str) -> Self {
        let mut bench = Self::commodore(&profile(name, "")).attached();
        bench.rig.command(Command::Watch(bench.profile.target().ok()));
        bench.advance(SECOND * 3);
        bench
    }

    fn type_keys(&mut self, keys: &[u8]) {
        self.rig.command(Command::Mirror(MirrorCommand::Type(keys.into())));
    }

    /// The screen, unless the machine has fallen silent since.
    fn screen(&self) -> Option<&Snapshot> {
        let last = self.events().rev().find_map(|event| match event {
            agent::Event::Mirror(MirrorEvent::Screen(screen)) => Some(Some(&**screen)),
            agent::Event::Mirror(MirrorEvent::Silence) => Some(None),
            _ => None,
        });
        last.flatten()
    }

    fn settled(&self) -> usize {
        let keys = self.events().map(|event| match event {
            agent::Event::Mirror(MirrorEvent::Settled(keys)) => *keys,
            _ => 0,
        });
        keys.sum()
    }

    /// How many times the PC began to send within `time`.
    fn requests(&mut self, time: Duration) -> usize {
        let before = self.rig.far.spacings().len();
        self.advance(time);
        self.rig.far.spacings()[before..].iter().filter(|&&gap| gap > MS * 30).count()
    }
}

#[test]
fn it_looks_seldom_while_nothing_changes_at_once_after_a_key_and_never_after_leaving() {
    for (name, at) in MACHINES {
        let mut bench = Bench::mirrored(name);
        assert!((3..=5).contains(&bench.requests(SECOND * 4)));

        // Screen code 1 is an A.
        bench.machine.ram()[at + 42] = 1;
        bench.type_keys(b"A");
        bench.advance(MS * 300);
        assert_eq!(bench.machine.typed, b"A");
        assert_eq!(bench.screen().unwrap().rows[1][2].glyph, Some('A'));
        let is_traffic =
            |event: &Event| matches!(event, Event::Link(crate::link::Event::Traffic(_)));
        assert!(!bench.rig.events.iter().any(is_traffic));

        bench.rig.command(Command::Watch(None));
        bench.advance(SECOND / 2);
        assert_eq!(bench.requests(SECOND * 3), 0);
    }
}

#[test]
fn a_plus4_is_woken_in_one_write_and_a_key_that_it_missed_is_soon_offered_again() {
    let mut bench = Bench::mirrored("plus4");
    let before = bench.rig.far.heard().len();
    bench.until(|it| it.rig.far.heard().len() > before);
    // The first stage has 60 bytes, and a request 12.
    assert_eq!(bench.rig.far.heard().len() - before, 72);
    bench.advance(MS * 300);

    // The request with the key is lost, and the look that follows it is not.
    bench.rig.far.incoming().cut_after = Some(0);
    bench.type_keys(b"A");
    bench.advance(MS * 20);
    bench.rig.far.incoming().cut_after = None;
    bench.advance(MS * 500);
    assert_eq!(bench.machine.typed, b"A");
}

#[test]
fn a_plus4_whose_port_is_closed_is_not_knocked_at_for_good_after_a_lost_hail() {
    let mut bench = Bench::mirrored("plus4");
    // A knock goes at the rate of the chat.
    let (chat, far) = (bench.profile.line, bench.rig.far.clone());
    far.incoming().cut_after = Some(0);
    bench.until(|_| far.incoming().line == Some(chat));
    far.incoming().cut_after = None;
    bench.advance(SECOND * 2);
    let before = far.heard().len();
    bench.type_keys(b"A");
    bench.advance(SECOND);
    assert_eq!(bench.machine.typed, b"A");
    assert!(far.incoming().history[before..].iter().all(|frame| frame.line != chat));
}

#[test]
fn a_paste_through_a_faulty_line_is_typed_exactly_once() {
    let paste: Vec<u8> = (0..200).map(|n| b' ' + n % 59).collect();
    for ((name, _), seed) in MACHINES.into_iter().zip(1..) {
        let mut bench = Bench::mirrored(name).through_adapter();
        bench.rig.far.add_noise(seed, 200, 0);
        bench.type_keys(&paste);
        bench.until(|it| it.settled() >= paste.len());
        bench.advance(SECOND / 2);
        assert_eq!((&bench.machine.typed, bench.settled()), (&paste, paste.len()));
    }
}

#[test]
fn keys_wait_for_a_machine_that_is_silent() {
    for (name, _) in MACHINES {
        let mut bench = Bench::mirrored(name);
        bench.machine.is_attended = false;
        // The keys arrive, but no answer does.
        bench.rig.far.outgoing().cut_after = Some(0);
        bench.type_keys(b"LIST 10-20");
        bench.advance(SECOND * 5);
        assert!(bench.screen().is_none());
        bench.rig.far.outgoing().cut_after = None;
        bench.advance(SECOND * 9);
        assert!(bench.screen().is_some());
        assert_eq!(bench.machine.typed, b"LIST 10-20");
    }
}

#[test]
fn run_stop_drops_what_waits_and_a_transfer_waits_for_the_mirror() {
    for (name, _) in MACHINES {
        let mut bench = Bench::mirrored(name);
        bench.machine.state = State::Started;
        bench.type_keys(b"ONLY THE FIRST KEYS ARE NOT DROPPED");
        bench.rig.command(Command::Mirror(MirrorCommand::Stop));
        bench.type_keys(b"KEPT");
        let program = bench.noise(500, 1);
        bench.load(&program).unwrap();
        assert!(bench.machine.was_stopped);
        let before = bench.machine.typed.strip_suffix(b"KEPT").unwrap();
        assert!(
            b"ONLY THE FIRST".starts_with(before) && bench.machine.program() == program.image()
        );
    }
}

#[test]
fn the_screen_the_server_and_a_send_share_the_line() {
    for (name, at) in MACHINES {
        let (mut bench, folder) = (Bench::mirrored(name), tempfile::tempdir().unwrap());
        let (served, sent) = (bench.noise(300, 1), bench.noise(400, 2));
        std::fs::write(folder.path().join("game.prg"), served.to_file()).unwrap();
        bench.rig.command(Command::Serve(Some(server(folder.path(), &bench.profile).unwrap())));
        for code in [1, 2] {
            bench.load(&sent).unwrap();
            assert_eq!(bench.machine.program(), sent.image());
            assert!(bench.call(Device::Load { name: b"GAME", at: None }).is_ok());
            let start = served.address().into();
            assert_eq!(bench.memory(start..start + served.image().len()), served.image());
            bench.machine.ram()[at] = code;
            let glyph = Some((b'@' + code).into());
            bench.until(|it| it.screen().is_some_and(|screen| screen.rows[0][0].glyph == glyph));
        }
    }
}
