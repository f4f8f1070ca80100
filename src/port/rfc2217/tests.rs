use proptest::prelude::*;

use super::*;

fn greeted() -> Rfc2217 {
    let mut telnet = Rfc2217::default();
    telnet.start(&mut Vec::new());
    telnet
}

fn feed(telnet: &mut Rfc2217, bytes: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let mut out = Vec::new();
    (bytes.iter().filter_map(|&byte| telnet.decode(byte, &mut out)).collect(), out)
}

#[test]
fn settings_go_as_the_rfc_numbers_them_once_the_server_agrees() {
    let mut telnet = greeted();
    let mut out = Vec::new();
    telnet.configure(
        Settings::new("65280".parse().unwrap(), "7E2".parse().unwrap()),
        Flow::RtsCts,
        &mut out,
    );
    assert!(out.is_empty());
    let (_, out) = feed(&mut telnet, &[255, 253, 44]);
    let messages: [&[u8]; 7] =
        [&[10, 14], &[11, 255, 255], &[1, 0, 0, 255, 255, 0], &[2, 7], &[3, 3], &[4, 2], &[5, 3]];
    assert_eq!(
        out,
        messages.map(|message| [&[255, 250, 44], message, &[255, 240]].concat()).concat()
    );

    feed(&mut telnet, &[255, 250, 44, 102, 8, 255, 240]);
    assert_eq!(telnet.take_notes(), ["did not take the data bits as asked"]);
}

/// A client that has asked a willing server for each of `lines` in turn.
fn having_asked(lines: &[(&str, &str)]) -> Rfc2217 {
    let mut telnet = greeted();
    feed(&mut telnet, &[255, 253, 44]);
    for (baud, format) in lines {
        let line = Settings::new(baud.parse().unwrap(), format.parse().unwrap());
        telnet.configure(line, Flow::None, &mut Vec::new());
    }
    telnet
}

/// Gives what the client sends in return.
fn answer(telnet: &mut Rfc2217, answers: &[&[u8]]) -> Vec<u8> {
    let framed = answers.iter().flat_map(|answer| [&[255, 250, 44], *answer, &[255, 240]].concat());
    feed(telnet, &Vec::from_iter(framed)).1
}

const AT_1200: &[u8] = &[101, 0, 0, 4, 176];

#[test]
fn a_run_of_rate_requests_is_judged_by_the_last_answer() {
    for (last, notes) in [("1200", &[][..]), ("600", &["did not take the rate as asked"])] {
        let mut telnet = having_asked(&[("300", "8N1"), ("300", "8N1"), (last, "8N1")]);
        answer(&mut telnet, &[AT_1200; 3]);
        assert_eq!(telnet.take_notes(), notes);
    }
}

#[test]
fn stop_bits_that_ser2net_passes_over_are_named_at_once_and_replaced() {
    let mut telnet = having_asked(&[("1200", "8N1.5"); 2]);
    let answers = [AT_1200, &[102, 8], &[103, 1], &[105, 1]].repeat(2);
    assert_eq!(answer(&mut telnet, &answers), [255, 250, 44, 4, 2, 255, 240]);
    answer(&mut telnet, &[&[104, 2]]);
    assert!(telnet.is_settled());
    assert!(
        matches!(&telnet.take_notes()[..], [note] if note.starts_with("refuses 1.5 stop bits"))
    );
}

#[test]
fn a_setting_that_is_never_answered_is_named() {
    let mut telnet = having_asked(&[("1200", "8M1")]);
    answer(&mut telnet, &[AT_1200, &[102, 8], &[104, 1], &[105, 1]]);
    telnet.give_up_settling();
    assert_eq!(telnet.take_notes(), ["has not confirmed the parity"]);
}

#[test]
fn news_of_the_line_is_taken_out_of_the_data() {
    let mut telnet = greeted();
    let stream = [
        b'a', 255, 250, 44, 107, 0x90, 255, 240, 255, 255, 255, 251, 1, 255, 250, 44, 106, 8, 255,
        240,
    ];
    assert_eq!(feed(&mut telnet, &stream), (vec![b'a', 255], vec![255, 254, 1]));
    assert_eq!(telnet.inputs(), Some(Inputs { cts: true, dsr: false, dcd: true }));
    assert_eq!(telnet.errors().unwrap().framing, 1);
}

proptest! {
    #![proptest_config(crate::seeded(512))]

    #[test]
    fn data_survives_after_any_noise(
        noise in proptest::collection::vec(prop_oneof![any::<u8>(), 250..=255u8, Just(44), Just(240), 100..112u8], 0..200),
        data: Vec<u8>,
    ) {
        let mut telnet = greeted();
        let mut stream = noise;
        telnet.configure(Settings::new("300".parse().unwrap(), "8N1".parse().unwrap()), Flow::None, &mut Vec::new());
        stream.extend([0, 0, 255, 240]);
        telnet.encode(&data, &mut stream);
        prop_assert!(feed(&mut telnet, &stream).0.ends_with(&data));
    }
}
