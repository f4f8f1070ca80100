//! The PC as a machine's drive.

use std::fs;

use tempfile::TempDir;

use super::commodore::{Device, State};
use super::*;
use crate::agent::{LogEntry, ServeError};
use crate::job::server;

const STREAM: &[u8] = include_bytes!("../../../../tests/data/tvc/03_accents.save6.bin");
const LISTING: &[u8] = include_bytes!("../../../../tests/data/tvc/03_accents.bas");

fn serve(rig: &mut Rig, profile: &Profile, path: &std::path::Path) {
    rig.command(Command::Serve(Some(server(path, profile).unwrap())));
}

fn serving(profile: &Profile) -> (Rig, TempDir) {
    let (mut rig, folder) = (Rig::new(profile), tempfile::tempdir().unwrap());
    serve(&mut rig, profile, folder.path());
    (rig, folder)
}

impl<M: Model + ?Sized> Bench<M> {
    fn serve(&mut self) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        serve(&mut self.rig, &self.profile, folder.path());
        self.advance(MS * 400);
        folder
    }

    fn last_entry(&self) -> Option<&LogEntry> {
        self.events().rev().find_map(|event| match event {
            agent::Event::Log(entry) => Some(entry),
            _ => None,
        })
    }
}

impl Bench<Commodore> {
    /// Makes a call for device 2, and gives its end address and status, or BASIC's error.
    pub(super) fn call(&mut self, call: Device<'_>) -> Result<(u16, u8), u8> {
        self.until(|it| it.machine.is_in_basic());
        self.machine.call_device(call);
        self.until(|it| it.machine.device_result.is_some());
        self.advance(MS * 200);
        self.machine.device_result.unwrap()
    }
}

/// What a TVC hears after sending `request`.
fn ask(rig: &mut Rig, request: &[u8]) -> Vec<u8> {
    let before = rig.far.heard().len();
    rig.far.put(request, rig.now);
    rig.advance(SECOND * 20, &mut deaf);
    rig.far.heard()[before..].to_vec()
}

#[test]
fn a_tvc_loads_by_name_however_its_request_ends() {
    let (mut rig, folder) = serving(&rom_profile("tvc", ""));
    fs::write(folder.path().join("Játék.BAS"), LISTING).unwrap();
    for request in [&b"LOAD J\x80T\x81K"[..], b"load jatek\r\n", b"\0LOAD JATEK.CAS\xfd"] {
        assert_eq!(ask(&mut rig, request), STREAM);
    }
    let directory = Program::from_file(&ask(&mut rig, b"LOAD $"), None).unwrap();
    assert!(directory.list(Default::default()).starts_with("1 REM jatek "));
}

#[test]
fn a_tvc_is_refused_with_a_bad_header_and_the_server_goes_on() {
    let (mut rig, folder) = serving(&rom_profile("tvc", ""));
    fs::write(folder.path().join("wrong.bas"), "10 A=1\nno number\n20 END\n").unwrap();
    for (request, why) in
        [("LOAD NOPE", "no nope.cas"), ("LOAD WRONG", "wrong.bas:2"), ("LAOD X", "a request is")]
    {
        let header = ask(&mut rig, request.as_bytes());
        assert!(header.len() == 16 && header[0] != 0 && rig.said().contains(why), "{request}");
    }
    ask(&mut rig, &[b"SAVE CUT", &STREAM[..30]].concat());
    assert!(rig.said().contains("fell silent") && !folder.path().join("cut.cas").exists());
    assert_eq!(fs::read(folder.path().join("cut.partial")).unwrap(), STREAM[..30]);
    fs::create_dir(folder.path().join("taken.cas")).unwrap();
    ask(&mut rig, &[b"SAVE TAKEN", STREAM].concat());
    assert_eq!(ask(&mut rig, b"LOAD UNNAMED"), STREAM);
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        ask(&mut rig, &Vec::from_iter((0..600).map(|_| random.u8(..))));
    }
    rig.far.outgoing().unplugged = true;
    ask(&mut rig, b"");
    rig.far.outgoing().unplugged = false;
    ask(&mut rig, b"");
    ask(&mut rig, &[b"SAVE GAME", STREAM].concat());
    assert_eq!(ask(&mut rig, b"LOAD GAME"), STREAM);
}

#[test]
fn a_tvc_saves_and_loads_through_its_agent_whether_or_not_one_is_in() {
    let mut bench = Bench::tvc(&profile("tvc", ""));
    let (program, folder) = (tvc::with_code(200, 1), bench.serve());
    bench.machine.hold(program.image());
    for command in [r#"PRINT#6:"SAVE GAME":POKE 2818,6"#, r#"PRINT#6:"LOAD GAME":LOAD#6"#].repeat(2)
    {
        bench.rig.events.clear();
        bench.machine.enter(&format!("POKE 2921,6:OPEN#6:OUTPUT:{command}"));
        bench.until(|it| it.last_entry().is_some());
        bench.advance(MS * 400);
        assert!(bench.last_entry().unwrap().result.is_ok(), "{}", bench.rig.said());
        assert!(bench.machine.holds(program.image()) && bench.machine.is_restored());
    }
    let saved = Program::from_file(&fs::read(folder.path().join("game.cas")).unwrap(), None);
    assert_eq!(saved.unwrap().image(), program.image());
}

#[test]
fn a_commodore_loads_saves_and_is_told_of_a_bad_request() {
    for profile in ways().filter(is_commodore) {
        let (program, folder) =
            (program(profile.basic.unwrap(), 300, 7), tempfile::tempdir().unwrap());
        fs::write(folder.path().join("low.prg"), b"\x3c\x03\x60\x00").unwrap();
        for (request, holds_it, end) in [
            ("SAVE GAME\r", true, State::Returned),
            ("LOAD GAME\r", false, State::Loaded),
            ("LOAD NOPE\r", true, State::Failed(4)),
            ("LOAD LOW\r", true, State::Failed(4)),
            ("HELLO\r", true, State::Failed(11)),
        ] {
            let bench = Bench::commodore(&profile);
            let mut bench = if holds_it { bench.holding(&program) } else { bench };
            serve(&mut bench.rig, &profile, folder.path());
            bench.machine.type_line(request.as_bytes());
            bench.until(|it| it.machine.activity() != Activity::Transfer);
            assert_eq!((bench.machine.state, bench.machine.program()), (end, program.image()));
            assert!(bench.machine.is_restored(), "{request}");
        }
    }
}

#[test]
fn an_attached_machine_saves_verifies_and_loads_by_device_2() {
    for profile in usual().into_iter().filter(is_commodore) {
        let mut bench = Bench::commodore(&profile).through_adapter();
        let (program, other) = (bench.noise(300, 7), bench.noise(300, 8));
        let (start, name) = (program.address(), &b"GAME"[..]);
        let end = start + program.image().len() as u16;
        bench.load(&program).unwrap();
        let folder = bench.serve();
        fs::write(folder.path().join("other.prg"), other.to_file()).unwrap();
        for (call, result) in [
            (Device::Load { name, at: None }, Err(4)),
            (Device::Save { name, range: start..end }, Ok((0, 0))),
            (Device::Verify { name: b"GA*", at: None }, Ok((end, 0x40))),
            (Device::Verify { name: b"OTHER", at: Some(start) }, Ok((end, 0x50))),
            (Device::Load { name, at: Some(start) }, Ok((end, 0x40))),
        ] {
            assert_eq!(bench.call(call), result);
        }
        assert_eq!(fs::read(folder.path().join("game.prg")).unwrap(), program.to_file());
    }
}

#[test]
fn what_cannot_be_whole_or_would_touch_the_chips_is_refused() {
    for (name, chips) in [("plus4", 0xFD00_u16), ("c64", 0xDD00)] {
        let mut bench = Bench::commodore(&profile(name, ""));
        let program = bench.noise(300, 7);
        bench.load(&program).unwrap();
        let folder = bench.serve();
        fs::write(folder.path().join("empty.bas"), "").unwrap();
        fs::write(folder.path().join("io.prg"), [&chips.to_le_bytes()[..], &[0; 16]].concat())
            .unwrap();
        assert_eq!(bench.call(Device::Load { name: b"EMPTY", at: None }), Err(4));
        assert!(bench.has_said("empty.bas") && bench.machine.program() == program.image());

        let is_refused = |bench: &Bench<Commodore>| {
            matches!(bench.last_entry().unwrap().result, Err(ServeError::Agent(Error::Range(_))))
        };
        assert_eq!(bench.call(Device::Verify { name: b"IO", at: None }).unwrap().1, 0x50);
        assert!(is_refused(&bench));
        assert!(bench.call(Device::Save { name: b"X", range: chips..chips + 16 }).is_err());
        assert!(is_refused(&bench) && !folder.path().join("x.prg").exists());
    }
}

#[test]
fn a_program_that_breaks_off_in_its_tape_is_not_served() {
    let profile = profile("c64", "");
    let (program, folder) = (program(Dialect::C64, 300, 1), tempfile::tempdir().unwrap());
    // The header, one entry of the directory, and the program at offset 96.
    let end = (program.address() + program.image().len() as u16).to_le_bytes();
    let mut tape = b"C64S tape image file".to_vec();
    tape.resize(32, 0);
    tape.extend(b"\x01\x01\x01\0\x01\0\0\0TAPE                    \x01\x82\x01\x08");
    tape.extend([&end[..], b"\0\0\x60\0\0\0\0\0\0\0GAME            ", program.image()].concat());
    for (length, is_served) in [(tape.len(), true), (tape.len() - 100, false)] {
        let path = folder.path().join(format!("{length}.t64"));
        fs::write(&path, &tape[..length]).unwrap();
        let loaded =
            server(&path, &profile).unwrap().dos.load(crate::drive::Device::KERNAL, "GAME");
        assert_eq!(
            loaded.ok().map(|it| it.program.to_file()),
            is_served.then(|| program.to_file())
        );
    }
}

#[test]
fn a_send_that_waits_for_the_server_is_cancelled_at_once() {
    let profile = profile("c64", "");
    let (mut rig, _folder) = serving(&profile);
    rig.far.put(b"LOAD $\r", Duration::ZERO);
    rig.advance(SECOND, &mut deaf);
    let ticket = rig.start(&loading(&program(Dialect::C64, 100, 1), &profile, false, false));
    assert!(!rig.advance(SECOND, &mut deaf));
    rig.command(Command::Cancel);
    assert!(rig.advance(MS, &mut deaf) && cause(&ticket.take().unwrap()).is_cancelled());
}

#[test]
fn a_stray_line_does_not_cost_a_commodore_its_next_request() {
    for name in ["plus4", "c64"] {
        let (mut rig, _folder) = serving(&profile(name, ""));
        rig.far.put(b"HELLO\r", Duration::ZERO);
        rig.far.put(b"GOODBYE\r", MS * 2000);
        rig.advance(MS * 30_000, &mut deaf);
        assert!(
            rig.said().contains("HELLO: a request is") && rig.said().contains("GOODBYE: a"),
            "{name}"
        );
    }
}

#[test]
fn device_2_reads_wildcards_and_gives_a_directory_as_a_drive_does() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["game_2.bas", "Game.bas", "other.bas"] {
        fs::write(folder.path().join(name), "10 end\n").unwrap();
    }
    fs::write(folder.path().join("sprite.prg"), [&[0x40, 3][..], &[0xAA; 300]].concat()).unwrap();
    let dos = server(folder.path(), &profile("c64", "")).unwrap().dos;
    let load = |name| dos.load(crate::drive::Device::KERNAL, name).ok();
    let find = |name| Some(load(name)?.file?.name);
    for (asked, found) in [
        ("*", Some("Game.bas")),
        ("GAME ?", Some("game_2.bas")),
        ("?TH*IGNORED", Some("other.bas")),
        ("*.PRG", Some("sprite.prg")),
        ("GAM", None),
        ("OTHER?", None),
        ("", None),
    ] {
        assert_eq!(find(asked).as_deref(), found, "{asked}");
    }
    let directory = load("$:S*").unwrap().program;
    let lines = directory.lines();
    assert_eq!(lines.len(), 3);
    assert_eq!((lines[1].number(), lines[1].bytes()), (2, &b"   \"SPRITE\"           PRG"[..]));
    assert_eq!(load("$").unwrap().program.lines().len(), 6);

    // Of two files with one name, a pattern finds the one that the name does.
    fs::write(folder.path().join("other.prg"), program(Dialect::C64, 100, 1).to_file()).unwrap();
    assert_eq!(find("OT*"), find("OTHER"));
}
