//! What a receive may and may not make of a file.

use std::fs;

use super::machines::Bench;
use super::*;
use crate::job::server;

/// As Debian's `/etc/ser2net.yaml` has it.
const BANNER: &[u8] =
    b"\r\nser2net port tcp,2000 device /dev/ttyS0 [9600N81] (Debian GNU/Linux)\r\n\r\n";
const C64_LIST: &[u8] = include_bytes!("../../../tests/data/commodore/c64-hello.list.bin");
const PLUS4_LIST: &[u8] = include_bytes!("../../../tests/data/commodore/plus4-hello.list.bin");

/// Receives `name`, over an old file if it is `forced`. Gives the file, or else what was kept beside it.
fn receive(
    profile: &Profile,
    method: Method,
    name: &str,
    forced: bool,
    run: impl FnOnce(&mut Rig, &Receiving) -> Outcome<Arrival>,
) -> Result<Vec<u8>, Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    if forced {
        fs::write(&path, "old").unwrap();
    }
    let receiving = Receiving::prepare(&path, Existing::forced(forced), method, profile).unwrap();
    let outcome = run(&mut Rig::new(profile), &receiving);
    if receiving.conclude(outcome).is_ok() {
        return Ok(fs::read(path).unwrap());
    }
    assert_eq!(fs::read(&path).ok(), forced.then(|| b"old".to_vec()));
    Err(fs::read(path.with_added_extension("partial")).unwrap_or_default())
}

fn hearing(bytes: &[u8]) -> impl FnOnce(&mut Rig, &Receiving) -> Outcome<Arrival> {
    move |rig, job| {
        rig.far.put(bytes, Duration::ZERO);
        rig.run(job, &mut deaf)
    }
}

#[test]
fn only_a_whole_listing_becomes_a_program() {
    for (machine, list) in [("c64", C64_LIST), ("plus4", PLUS4_LIST)] {
        let profile = profile(machine, "");
        for forced in [false, true] {
            let receive =
                |bytes: &[u8]| receive(&profile, Method::Text, "g.prg", forced, hearing(bytes));
            let program = Program::from_file(&receive(list).unwrap(), None).unwrap();
            assert_eq!(program.lines().len(), 2);
            assert_eq!(receive(b"XQ#Z\r"), Err(b"XQ#Z\n".into()));
            assert_eq!(receive(&list[..26]), Err(b"10 PRINT \"HELLO, WORLD\"\n".into()));
            assert_eq!(receive(b"\r"), Err(b"\r".into()));
        }
    }
}

#[test]
fn a_doubtful_text_may_be_a_new_file_but_replaces_none() {
    let mut marked = profile("plain", "");
    marked.end_mark = "'".into();
    for (profile, name, bytes) in [
        (marked, "a.txt", &b"half"[..]),
        (profile("plain", ""), "a.txt", b"\xf8"),
        (profile("c64", ""), "a.bas", b"HELLO\r"),
        (profile("tvc", ""), "a.txt", b"  10 PRI"),
        (profile("basic-board", ""), "a.txt", b"LIST\r\n10 PRINT\r\n"),
    ] {
        let new = receive(&profile, Method::Text, name, false, hearing(bytes)).unwrap();
        assert_eq!(receive(&profile, Method::Text, name, true, hearing(bytes)), Err(new));
    }
}

#[test]
fn an_empty_file_or_program_replaces_nothing() {
    let (plain, ymodem) = (profile("plain", ""), Method::Ymodem);
    let empty = |rig: &mut Rig, job: &Receiving| {
        rig.exchange(&plain, &sending("", ymodem, &plain), job, false).1
    };
    assert_eq!(receive(&plain, ymodem, "a", false, empty), Ok(Vec::new()));
    assert_eq!(receive(&plain, ymodem, "a", true, empty), Err(Vec::new()));

    let plus4 = profile("plus4", "");
    let new = |_: &mut Rig, job: &Receiving| Bench::new(&plus4).run(job);
    assert_eq!(receive(&plus4, Method::Program, "a.prg", true, new), Err(vec![1, 0x10, 0, 0]));
    assert_eq!(receive(&plus4, Method::Program, "a.bas", false, new), Err(vec![]));
}

#[test]
fn a_captured_byte_goes_back_as_itself() {
    let (profile, bytes) = (profile("plain", ""), b"a\x8fb {$41} {$I+}\r\n");
    let text = receive(&profile, Method::Text, "a.txt", false, hearing(bytes)).unwrap();
    assert_eq!(text, b"a{$8f}b {$41} {$I+}\n");
    let mut rig = Rig::new(&profile);
    rig.run(&sending(text, Method::Text, &profile), &mut deaf).unwrap();
    assert_eq!(rig.far.heard(), bytes);
}

#[test]
fn a_servers_banner_is_not_the_file() {
    let profile = profile("plain", "");
    for (method, file) in [(Method::Text, &b"Title\n"[..]), (Method::Raw, b"\r\nTitle\r\n\r\n")] {
        let late = |rig: &mut Rig, job: &Receiving| {
            rig.far.put(BANNER, Duration::ZERO);
            rig.far.put(b"\r\nTitle\r\n\r\n", MS * 20_000);
            rig.run(job, &mut deaf)
        };
        assert_eq!(receive(&profile, method, "a", true, late), Ok(file.into()));
        assert_eq!(receive(&profile, method, "a", true, hearing(BANNER)), Err(Vec::new()));
    }
}

#[test]
fn a_servers_banner_is_neither_a_greeting_nor_a_request() {
    let folder = tempfile::tempdir().unwrap();
    let serving = |profile| Command::Serve(Some(server(folder.path(), profile).unwrap()));
    let (c64, tvc) = (profile("c64", ""), profile("tvc", ""));
    let saving = Command::Run(receiving(Method::Program, &c64).work().request);
    for (profile, command) in [(&c64, saving), (&c64, serving(&c64)), (&tvc, serving(&tvc))] {
        let mut rig = Rig::new(profile);
        rig.far.put(BANNER, Duration::ZERO);
        rig.command(command);
        assert!(!rig.advance(MS * 20_000, &mut deaf));
        assert!(rig.far.heard().is_empty() && rig.said().contains("banner, `ser2net port"));
    }
}
