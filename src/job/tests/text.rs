use std::fs;

use super::*;
use crate::job::Remark;

/// What is saved when the machine sends `bytes`, and how long after the last of them.
fn receive(profile: &Profile, bytes: &[u8]) -> (String, Duration) {
    let folder = tempfile::tempdir().unwrap();
    let receiving =
        Receiving::prepare(&folder.path().join("a.txt"), Existing::Keep, Method::Text, profile)
            .unwrap();
    let mut rig = Rig::new(profile);
    rig.far.put(bytes, Duration::ZERO);
    let outcome = rig.run(&receiving, &mut deaf);
    receiving.conclude(outcome).unwrap();
    let text = fs::read_to_string(&receiving.path).unwrap();
    (text, rig.now.saturating_sub(profile.line.frame_time() * bytes.len() as u32))
}

#[test]
fn every_way_that_a_commodore_ends_a_listing_gives_the_same_text() {
    let mut profile = profile("plus4", "300 8N1");
    profile.end_mark = "'".into();
    let body = "\r\r10 PRINT\"IT'S\"\r20 END";
    for (ending, is_at_once) in [
        ("\r\nREADY.\r\n", true),
        ("\r\r\nREADY.\r\n", true),
        ("\r'\r", true),
        ("\r\r", false),
        ("", false),
        ("'", false),
    ] {
        let (text, waited) = receive(&profile, format!("{body}{ending}").as_bytes());
        assert_eq!(text.to_uppercase(), "10 PRINT\"IT'S\"\n20 END\n", "{ending:?}");
        assert_eq!(waited.is_zero(), is_at_once, "{ending:?}");
    }
}

#[test]
fn a_tvc_listing_is_saved_as_utf8() {
    let (text, _) = receive(&profile("tvc", "1200 8N2"), b"  10 PRINT \"Gy\x95r\"\x0b\r\n");
    assert_eq!(text.trim_start(), "10 PRINT \"Győr\"\n");
}

#[test]
fn text_goes_in_the_machines_characters_with_its_line_ends_and_mark() {
    let mut profile = profile("tvc", "1200 8N2");
    profile.end_mark = "'".into();
    let mut rig = Rig::new(&profile);
    rig.run(&sending("10 REM ő\r\n20 END", Method::Text, &profile), &mut deaf).unwrap();
    assert_eq!(rig.far.heard(), b"10 REM \x95\r\n20 END\r\n'");
}

#[test]
fn an_unplugged_receive_keeps_the_old_file_and_what_arrived_and_the_link_returns() {
    let (profile, folder) = (profile("plain", "9600 8N1"), tempfile::tempdir().unwrap());
    let path = folder.path().join("a.txt");
    fs::write(&path, "old").unwrap();
    let receiving = Receiving::prepare(&path, Existing::Replace, Method::Text, &profile).unwrap();
    let mut rig = Rig::new(&profile);
    rig.far.put(b"half", Duration::ZERO);
    let ticket = rig.start(&receiving);
    rig.advance(MS * 100, &mut deaf);
    rig.far.outgoing().unplugged = true;
    rig.advance(MS, &mut deaf);
    let error = receiving.conclude(ticket.take().unwrap()).unwrap_err().to_string();
    assert!(error.contains("disconnected") && error.contains("after 4 bytes"), "{error}");
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_to_string(path.with_added_extension("partial")).unwrap(), "half\n");

    rig.far.outgoing().unplugged = false;
    rig.run(&sending("again", Method::Raw, &profile), &mut deaf).unwrap();
    assert_eq!(rig.far.heard(), b"again");
}

#[test]
fn a_silent_machine_times_out_with_advice() {
    let (profile, folder) = (profile("plain", "9600 8N1"), tempfile::tempdir().unwrap());
    let receiving =
        Receiving::prepare(&folder.path().join("a"), Existing::Keep, Method::Raw, &profile)
            .unwrap();
    let mut rig = Rig::new(&profile);
    let outcome = rig.run(&receiving, &mut deaf);
    assert!(rig.said().contains("Waiting"));
    assert!(failure(&outcome).contains("heard nothing") && failure(&outcome).contains("9600 8N1"));
    assert!(receiving.conclude(outcome).is_err());
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_send_that_fails_counts_only_what_left() {
    let profile = profile("plain", "");
    let mut rig = Rig::new(&profile);
    let ticket = rig.start(&sending(vec![b'x'; 5000], Method::Raw, &profile));
    rig.advance(MS * 1000, &mut deaf);
    rig.far.outgoing().unplugged = true;
    rig.advance(MS * 1000, &mut deaf);
    let why = failure(&ticket.take().unwrap());
    assert!(why.contains(&format!("after {} of 5000 bytes", rig.far.heard().len())), "{why}");
}

#[test]
fn fill_and_spare_returns_stay_out_of_a_capture_and_do_not_hide_its_trailer() {
    let board = profile("basic-board", "9600 8N1");
    for end in ["\r\n\0\0\0", "\r\0\0\n", "\r\n\x7f\x7f", "\r\r\n", "\r\0\r\n\0", "\r\0"] {
        let (text, waited) = receive(&board, format!("10 A=1{end}20 END{end}Ok\r").as_bytes());
        assert_eq!((&*text, waited), ("10 A=1\n20 END\n", Duration::ZERO), "{end:?}");
    }
    let (text, _) = receive(&board, b"a\r\rb\r\r\n\r\r\nc\r\n");
    assert_eq!(text, "a\n\nb\n\nc\n");
}

#[test]
fn an_end_mark_may_be_a_byte_that_is_otherwise_fill() {
    let mut profile = profile("plain", "9600 8N1");
    profile.end_mark = "{$00}".into();
    assert_eq!(receive(&profile, b"a\r\n\x7fb\r\n\0"), ("a\nb\n".into(), Duration::ZERO));
}

#[test]
fn a_model_100s_text_ends_with_one_ctrl_z_both_ways() {
    let profile = profile("model-100", "1200 8N1");
    assert_eq!(receive(&profile, b"10 END\r\n\x1a"), ("10 END\n".into(), Duration::ZERO));
    for file in ["10 END\n", "10 END\r\n\x1a"] {
        let mut rig = Rig::new(&profile);
        rig.run(&sending(file, Method::Text, &profile), &mut deaf).unwrap();
        assert_eq!(rig.far.heard(), b"10 END\r\n\x1a");
    }
}

#[test]
fn capitals_change_the_text_but_not_its_escapes_or_its_mark() {
    let mut profile = profile("basic-board", "9600 8N1");
    profile.pacing.wait = crate::wire::Wait::Nothing;
    profile.capitals = true;
    profile.end_mark = "end".into();
    let mut rig = Rig::new(&profile);
    rig.run(&sending("print é{$8f}\n", Method::Text, &profile), &mut deaf).unwrap();
    assert_eq!(rig.far.heard(), b"PRINT E\x8f\rend");
}

#[test]
fn a_final_ctrl_z_that_is_left_out_is_mentioned() {
    for (name, is_mentioned) in [("plain", true), ("model-100", false)] {
        let profile = profile(name, "1200 8N1");
        let options = SendOptions { method: Method::Text, ..SendOptions::default() };
        let file = options.open("a.do", b"hello\r\n\x1a".into(), None).unwrap();
        let remarks = Sending::of_file(file, &profile, options).unwrap().remarks;
        let is_it = |remark: &Remark| remark.to_string().contains("Ctrl-Z is left out");
        assert_eq!(remarks.iter().any(is_it), is_mentioned, "{name}");
    }
}
