use std::cell::RefCell;

use super::batches::{contents, saved, sending_all};
use super::*;
use crate::wire::CheckKind;

type Files = Vec<(String, Vec<u8>)>;

fn sender(files: &Files, char_delay_ms: f64) -> Sending {
    let mut profile = profile("plain", "");
    profile.pacing.char_delay_ms = char_delay_ms;
    sending_all(files, Method::Kermit, &profile)
}

fn receiver() -> (Receiving, tempfile::TempDir) {
    let (profile, folder) = (profile("plain", ""), tempfile::tempdir().unwrap());
    (Receiving::prepare(folder.path(), Existing::Keep, Method::Kermit, &profile).unwrap(), folder)
}

/// Moves `files` to or from a second vonal. Gives this end's claim, and whether they arrived.
pub(super) fn exchange(
    rig: &mut Rig,
    profile: &Profile,
    files: &Files,
    is_out: bool,
) -> (Result<Check, String>, bool) {
    let (receiving, folder) = receiver();
    let (out, into) = rig.exchange(profile, &sender(files, 0.0), &receiving, is_out);
    (if is_out { sent(&out) } else { saved(&receiving, into) }, contents(folder.path()) == *files)
}

fn one(bytes: &[u8]) -> Files {
    vec![("MOON.DOC".into(), bytes.into())]
}

/// A short packet with the one-character check, by the formula of the protocol's manual.
fn packet(number: u8, kind: char, data: &str) -> Vec<u8> {
    let body = [&[data.len() as u8 + 35, number + 32, kind as u8], data.as_bytes()].concat();
    let sum: u32 = body.iter().map(|&byte| u32::from(byte)).sum();
    [&[1], &body[..], &[((sum + (sum & 192) / 64) & 63) as u8 + 32, b'\r']].concat()
}

/// A receiver that gives `answer` the number and kind of each packet that ends with `end`.
fn old_receiver(end: u8, mut answer: impl FnMut(u8, char) -> Vec<u8>) -> impl Peer {
    let mut heard = Vec::new();
    move |byte, _| {
        if byte == 1 {
            heard.clear();
        }
        heard.push(byte);
        match heard[..] {
            [1, _, number, kind, ..] if byte == end || (kind == b'S' && byte == b'\r') => {
                answer(number - 32, kind.into())
            }
            _ => Vec::new(),
        }
    }
}

fn agreeing(params: &'static str) -> impl FnMut(u8, char) -> Vec<u8> {
    move |number, kind| packet(number, 'Y', if kind == 'S' { params } else { "" })
}

fn has(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn a_batch_crosses_a_noisy_line() {
    for (seed, line) in (0..8).zip(["9600 8N1", "9600 7E1"].into_iter().cycle()) {
        let (profile, mut random) = (profile("plain", line), fastrand::Rng::with_seed(seed));
        let noise = (0..5000).map(|_| random.u8(..)).collect();
        let files = vec![("a".into(), noise), ("b".into(), vec![]), ("c".into(), vec![0x81; 999])];
        let mut rig = Rig::new(&profile);
        rig.far.add_noise(seed, 700, 0);
        let (outcome, is_right) = exchange(&mut rig, &profile, &files, true);
        assert_eq!(outcome.map(Check::kind), Ok(CheckKind::Crc), "{seed}");
        assert!(is_right, "{seed}");
    }
}

#[test]
fn an_old_receiver_gets_its_padding_line_end_packet_length_and_pace() {
    let mut rig = Rig::new(&profile("plain", ""));
    // Packets of 40, two DELs before each, and LF after it.
    let mut peer = old_receiver(b'\n', agreeing("H(\"?*#"));
    let outcome = rig.run(&sender(&one(&[b'x'; 50]), 5.0), &mut peer);
    assert_eq!(sent(&outcome).unwrap().to_string(), "checked by a 6-bit sum");
    assert!(has(&rig.far.heard(), b"\x7F\x7F\x01+!FMOON.DOC2\n\x7F\x7F\x01H\"Dxxx"));
    assert!(rig.far.spacings().iter().take(15).all(|&spacing| spacing >= MS * 5));
}

#[test]
fn eight_bit_bytes_are_not_sent_over_seven_bits_without_the_prefix() {
    let run = |bytes| {
        let mut rig = Rig::new(&profile("plain", "9600 7E1"));
        rig.run(&sender(&one(bytes), 0.0), &mut old_receiver(b'\r', agreeing("H( @-#N")))
    };
    assert!(run(b"text\r\n").is_ok());
    assert!(failure(&run(b"\x80")).contains("refuses eighth-bit prefixing"));
}

#[test]
fn a_receivers_error_and_its_refusal_are_shown() {
    for (kind, data, said) in [('E', "Disk full#[", "saying \"Disk full\""), ('Y', "X", "declined")]
    {
        let mut peer = old_receiver(b'\r', |number, heard| match heard {
            'D' => packet(number, kind, data),
            _ => packet(number, 'Y', ""),
        });
        let outcome = Rig::new(&profile("plain", "")).run(&sender(&one(b"x"), 0.0), &mut peer);
        assert!(failure(&outcome).contains(said), "{}", failure(&outcome));
    }
}

#[test]
fn a_doubled_acknowledgement_doubles_no_packet() {
    let kinds = RefCell::new(String::new());
    let mut peer = old_receiver(b'\r', |number, kind| {
        kinds.borrow_mut().push(kind);
        packet(number, 'Y', "").repeat(2)
    });
    let outcome = Rig::new(&profile("plain", "")).run(&sender(&one(b"x"), 0.0), &mut peer);
    assert!(outcome.is_ok());
    assert_eq!(*kinds.borrow(), "SFDZB");
}

/// Receives from a sender that sends `packets` a second apart, whatever the answers.
fn from_old_sender(rig: &mut Rig, receiving: &Receiving, packets: &[Vec<u8>]) -> Outcome<Arrival> {
    (0..).zip(packets).for_each(|(at, packet)| rig.far.put(packet, MS * 1000 * at));
    let outcome = rig.run(receiving, &mut deaf);
    rig.advance(MS * 1000, &mut deaf);
    outcome
}

#[test]
fn a_repeated_packet_is_kept_once() {
    let (init, data) = (b"\x01) SH( @-#^\r".to_vec(), packet(2, 'D', "a~&#M#J"));
    let (name, ends) = (packet(1, 'F', "MOON.DOC"), [packet(3, 'Z', ""), packet(4, 'B', "")]);
    let packets = [&[init.clone(), init, name, data.clone(), data], &ends[..]].concat();
    let (receiving, folder) = receiver();
    let outcome = from_old_sender(&mut Rig::new(&profile("plain", "")), &receiving, &packets);
    assert_eq!(saved(&receiving, outcome).map(Check::kind), Ok(CheckKind::Sum6));
    assert_eq!(contents(folder.path()), one(b"a~&\r\n"));
}

#[test]
fn a_file_that_is_discarded_short_or_broken_off_is_not_saved_and_the_sender_is_told() {
    let start = [(0, 'S', ""), (1, 'F', "A"), (2, 'A', "\"\"B81!9"), (3, 'D', "abc")];
    for (end, said) in [
        (Some((4, 'Z', "D")), "cancelled"),
        (Some((4, 'Z', "")), "announced 9 bytes"),
        (None, "gave up"),
    ] {
        let packets = start.into_iter().chain(end).map(|(at, kind, data)| packet(at, kind, data));
        let mut rig = Rig::new(&profile("plain", ""));
        let (receiving, folder) = receiver();
        let outcome = from_old_sender(&mut rig, &receiving, &Vec::from_iter(packets));
        assert!(contents(folder.path()).is_empty());
        assert!(failure(&outcome).contains(said), "{}", failure(&outcome));
        assert_eq!(data(&outcome), b"abc");
        assert!(has(&rig.far.heard(), said.as_bytes()));
    }
}

#[test]
fn a_cancel_reaches_the_other_end() {
    let profile = profile("plain", "");
    let mut rig = Rig::new(&profile);
    let (mut other, ticket) = Other::start(&rig, &profile, &receiver().0);
    rig.start(&sender(&one(&b"abc".repeat(9000)), 0.0));
    rig.advance(MS * 3000, &mut other);
    rig.command(Command::Cancel);
    (0..2).for_each(|_| _ = rig.advance(MS * 3000, &mut other));
    assert!(failure(&ticket.take().unwrap()).contains("saying \"Cancelled\""));
}

#[test]
fn names_that_a_short_packet_would_cut_to_one_are_refused_before_any_file_goes() {
    let files = Vec::from_iter(["1", "2"].map(|end| ("abcdefghij".repeat(4) + end, vec![1])));
    let mut rig = Rig::new(&profile("plain", ""));
    let outcome = rig.run(&sender(&files, 0.0), &mut old_receiver(b'\r', agreeing("H( @-#N")));
    assert!(failure(&outcome).contains("would both arrive as") && !has(&rig.far.heard(), b"!F"));
}

#[test]
fn a_refusal_whose_packet_was_lost_is_asked_for_again() {
    let mut copies = 0;
    let mut peer = old_receiver(b'\r', |number, kind| {
        copies += u8::from(kind == 'A');
        match kind {
            'S' => packet(number, 'Y', "H( @-#N1 ("),
            'A' if copies == 1 => packet(number + 1, 'N', ""),
            _ => packet(number, 'Y', if kind == 'A' { "N" } else { "" }),
        }
    });
    let outcome = Rig::new(&profile("plain", "")).run(&sender(&one(b"x"), 0.0), &mut peer);
    assert!(failure(&outcome).contains("declined"));
}
