//! A TVC without an agent, by its ROM's own LOAD#6 and SAVE#6.

use super::*;
use crate::line::Flow;
use crate::wire::CheckKind;

pub(super) const STREAM: &[u8] = include_bytes!("../../../tests/data/tvc/06_statements.save6.bin");

pub(super) fn captured() -> Program {
    Program::from_file(STREAM, None).unwrap()
}

/// A TVC whose editor reads from the line. Without `is_console` it is in LOAD#6, and its user types
/// SAVE#6 when that has ended.
pub(super) fn tvc(is_console: bool) -> impl FnMut(u8, Duration) -> Vec<u8> {
    let (mut heard, mut memory, mut is_loading) = (Vec::new(), Vec::new(), !is_console);
    move |byte, _| {
        heard.push(byte);
        let length = heard
            .get(2..4)
            .map(|length| 16 + usize::from(length[0]) + 256 * usize::from(length[1]));
        let answer = match &heard[..] {
            _ if is_loading && length == Some(heard.len()) => {
                (memory, is_loading) = ([&heard[..4], &[0; 12], &heard[16..]].concat(), false);
                if is_console { b"ok\x0b\r\n".to_vec() } else { memory.clone() }
            }
            b"LOAD#6\r" => {
                is_loading = true;
                Vec::new()
            }
            b"SAVE#6\r" => [&memory[..], b"ok\x0b\r\n"].concat(),
            _ => return Vec::new(),
        };
        heard.clear();
        answer
    }
}

#[test]
fn a_load_is_the_roms_own_stream_and_says_that_it_is_unchecked() {
    let profile = rom_profile("tvc", "");
    let mut rig = Rig::new(&profile);
    let outcome = rig.run(&loading(&captured(), &profile, true, false), &mut deaf);
    assert_eq!(sent(&outcome).unwrap().kind(), CheckKind::Unchecked);
    assert_eq!(rig.far.heard(), [&STREAM[..4], &[0xFF], &STREAM[5..]].concat());
    assert!(rig.said().contains("POKE 2921,6:POKE 2922,238:LOAD#6"));
    assert_eq!(rig.far.incoming().line, Some(profile.line));
}

#[test]
fn bytes_never_start_less_than_2_ms_apart_and_fill_the_line_up_to_4800() {
    for line in ["1200 8N2", "4800 8N1", "4800 8N2", "9600 8N1", "19200 8N2"] {
        let profile = rom_profile("tvc", line);
        let mut rig = Rig::new(&profile);
        rig.lateness = MS / 2;
        rig.run(&loading(&captured(), &profile, false, false), &mut deaf).unwrap();
        let spacings = rig.far.spacings();
        assert!(spacings.iter().all(|&spacing| spacing >= MS * 2), "{line}");
        let share = (profile.line.frame_time() * spacings.len() as u32)
            .div_duration_f64(spacings.iter().sum());
        assert_eq!(share > 0.97, profile.line.baud.rounded() <= 4800, "{line}: {share}");
    }
}

#[test]
fn the_handshake_starts_a_load_and_holds_it() {
    let mut profile = rom_profile("tvc", "");
    profile.flow = Flow::RtsDsr;
    let mut rig = Rig::new(&profile);
    let mut run_with = |dsr, job: Option<Sending>| {
        rig.far.outgoing().outputs.dtr = dsr;
        job.into_iter().for_each(|job| _ = rig.start(&job));
        rig.advance(MS * 500, &mut deaf);
        rig.far.heard().len()
    };
    assert_eq!(run_with(false, Some(loading(&captured(), &profile, false, false))), 0);
    let begun = run_with(true, None);
    assert!(begun > 200);
    assert_eq!(run_with(false, None), begun);
}

#[test]
fn a_save_skips_what_precedes_it_and_notices_lost_bytes() {
    let profile = rom_profile("tvc", "");
    let save = |bytes: &[u8]| {
        let mut rig = Rig::new(&profile);
        rig.far.put(bytes, Duration::ZERO);
        rig.run(&receiving(Method::Program, &profile), &mut deaf)
    };
    assert_eq!(data(&save(&[b"\x00\x00\x01noise", STREAM, b"ok"].concat())), captured().to_file());
    let cut = save(&STREAM[..100]);
    assert!(failure(&cut).contains("after 84 of 500 bytes") && data(&cut) == STREAM[..100]);
    assert!(failure(&save(&[&STREAM[..99], b"x", &STREAM[99..]].concat())).contains("damaged"));
    assert!(failure(&save(b"")).contains("DSR"));
}
