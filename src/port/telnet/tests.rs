//! The bytes are those of RFC 854, 856, 857, 858, 1073 and 1091.

use proptest::prelude::*;

use super::*;
use crate::screen::{Size, Terminal};

const AGREES: &[u8] = &[255, 253, 0, 255, 251, 0];
const REFUSES: &[u8] = &[255, 254, 0, 255, 252, 0];

/// Gives the data, and what the client sends in return.
fn feed(codec: &mut impl Codec, bytes: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let mut out = Vec::new();
    (bytes.iter().filter_map(|&byte| codec.decode(byte, &mut out)).collect(), out)
}

fn having_heard(bytes: &[u8]) -> Telnet {
    let mut telnet = Telnet::default();
    telnet.start(&mut Vec::new());
    feed(&mut telnet, bytes);
    telnet
}

/// What goes out for `data`, written a byte at a time.
fn sent(telnet: &mut Telnet, data: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    data.chunks(1).for_each(|byte| telnet.encode(byte, &mut out));
    out
}

#[test]
fn data_waits_for_the_answer_about_binary_mode() {
    assert!(!having_heard(&[]).is_settled());
    assert!(having_heard(AGREES).is_settled() && having_heard(REFUSES).is_settled());
    let mut unanswered = having_heard(b"login: ");
    unanswered.give_up_settling();
    assert!(unanswered.is_settled() && unanswered.take_notes()[0].ends_with("use tcp://"));
}

#[test]
fn binary_mode_changes_nothing_but_ff() {
    let mut telnet = having_heard(AGREES);
    assert_eq!(sent(&mut telnet, b"\r\xff\r\n"), b"\r\xff\xff\r\n");
    assert_eq!(feed(&mut telnet, b"\r\0\xff\xff\xff\xf9a").0, b"\r\0\xffa");
    assert!(telnet.take_notes().is_empty());
}

#[test]
fn without_binary_mode_a_lone_cr_has_its_nul() {
    let mut telnet = having_heard(REFUSES);
    assert_eq!(sent(&mut telnet, b"a\r"), b"a\r\0");
    telnet.console.ends_lines_with_cr_lf = true;
    assert_eq!(sent(&mut telnet, b"a\r\nb\rc"), b"a\r\nb\r\0c");
    assert_eq!(feed(&mut telnet, b"a\r\0\0\r\n").0, b"a\r\0\r\n");
    assert_eq!(telnet.take_notes().len(), 1);
}

#[test]
fn the_server_may_echo_and_we_never_do() {
    let heard = [255, 251, 1, 255, 251, 1, 255, 253, 1, 255, 252, 1, 255, 252, 1];
    assert_eq!(feed(&mut having_heard(&[]), &heard).1, [255, 253, 1, 255, 252, 1, 255, 254, 1]);
}

#[test]
fn the_type_and_the_size_are_told_only_once_agreed() {
    let (mut telnet, mut out) = (having_heard(&[]), Vec::new());
    let of = |columns, rows| Console {
        terminal: Terminal::Vt100,
        size: Size { columns, rows },
        ..Console::default()
    };
    let send_type = [255, 250, 24, 1, 255, 240];
    telnet.set_console(of(40, 25), &mut out);
    assert!(out.is_empty() && feed(&mut telnet, &send_type).1.is_empty());

    assert_eq!(feed(&mut telnet, &[255, 253, 24]).1, [255, 251, 24]);
    assert_eq!(feed(&mut telnet, &send_type).1, b"\xff\xfa\x18\0vt100\xff\xf0");
    let size = feed(&mut telnet, &[255, 253, 31]).1;
    assert_eq!(size, [255, 251, 31, 255, 250, 31, 0, 40, 0, 25, 255, 240]);
    telnet.set_console(of(255, 64), &mut out);
    telnet.set_console(of(255, 64), &mut out);
    assert_eq!(out, [255, 250, 31, 0, 255, 255, 0, 64, 255, 240]);
}

#[test]
fn a_raw_connection_hints_at_telnet_once_and_keeps_every_byte() {
    for (stream, hints) in [
        (&b"\xff\xfd\x18\xff\xfb\x01"[..], 1),
        (b"Welcome\r\n\xff\xfb\x01", 1),
        (b"\xff\xfb\x90 an MP3", 0),
        (b"\x01\x08\xa9\xff\xfb\x01", 0),
    ] {
        let mut raw = Unexpected::default();
        assert_eq!(feed(&mut raw, stream), (stream.to_vec(), Vec::new()));
        assert_eq!(raw.take_notes().len(), hints, "{stream:?}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(256))]

    /// The server makes any requests, and then confirms whatever it is told, every time.
    #[test]
    fn negotiation_ends_even_with_a_server_that_answers_answers(
        request in (251..=254u8, prop_oneof![0..4u8, Just(24), any::<u8>()]),
        is_greeted: bool,
    ) {
        let mut telnet = having_heard(if is_greeted { AGREES } else { &[] });
        let mut commands = vec![255, request.0, request.1];
        for _ in 0..2 {
            let answers = feed(&mut telnet, &commands).1;
            let confirm = |command: &[u8]| match *command {
                [255, verb @ (251 | 252), option] => vec![255, verb + 2, option],
                [255, verb @ (253 | 254), option] => vec![255, verb - 2, option],
                _ => Vec::new(),
            };
            commands = answers.chunks(3).flat_map(confirm).collect();
        }
        prop_assert!(commands.is_empty());
    }

    #[test]
    fn any_data_survives_in_either_mode(
        data in proptest::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(10), Just(13), Just(255)], 0..100),
        is_binary: bool,
        is_cr_lf: bool,
    ) {
        let mut telnet = having_heard(if is_binary { AGREES } else { REFUSES });
        telnet.console.ends_lines_with_cr_lf = is_cr_lf;
        let stream = sent(&mut telnet, &data);
        prop_assert_eq!(feed(&mut telnet, &stream), (data, Vec::new()));
    }
}
