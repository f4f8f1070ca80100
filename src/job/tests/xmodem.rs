use proptest::prelude::*;

use super::*;
use crate::protocol::xmodem::unpadded;

const VARIANTS: [Method; 3] = [Method::Xmodem, Method::Xmodem1k, Method::Ymodem];

#[test]
fn a_noisy_line_costs_retries_and_never_gives_a_wrong_file() {
    let profile = profile("plain", "");
    for method in VARIANTS {
        let mut successes = 0;
        for seed in 0..40 {
            let mut random = fastrand::Rng::with_seed(seed);
            let bytes: Vec<u8> = (0..random.usize(..6000))
                .map(|_| [random.u8(..), 4, 1, 0x18][random.usize(..4)])
                .collect();
            let mut rig = Rig::new(&profile);
            rig.far.add_noise(seed, if method == Method::Xmodem { 400 } else { 2500 }, 0);
            rig.far.outgoing().noise.iter_mut().for_each(|noise| noise.rarity = 12);
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("file");
            let receiving = Receiving::prepare(&path, Existing::Keep, method, &profile).unwrap();
            let (sent, received) =
                rig.exchange(&profile, &sending(bytes.clone(), method, &profile), &receiving, true);
            if (sent.is_ok() || received.is_ok()) && method.is_batch() {
                // An empty file is written last.
                receiving.conclude(received.clone()).unwrap();
                assert!(std::fs::read(path).unwrap() == bytes, "{seed}");
            } else if sent.is_ok() || received.is_ok() {
                let data = data(&received);
                assert!(
                    data.starts_with(&bytes) && data.len() < bytes.len() + 128,
                    "{method:?} {seed}"
                );
            }
            successes += usize::from(received.is_ok());
        }
        assert!(successes >= 38, "{method:?}: {successes}");
    }
}

#[test]
fn the_first_block_is_as_the_specification_has_it_whatever_precedes_the_invitation() {
    // The sum of "123456789" and 119 bytes of padding is $F3.
    let profile = profile("plain", "");
    let mut rig = Rig::new(&profile);
    rig.far.put(b"Ready to reCeive, Ctrl-X Cancels\r\n", Duration::ZERO);
    rig.far.put(b"\x15\x15", MS * 1000);
    rig.start(&sending("123456789", Method::Xmodem1k, &profile));
    rig.advance(MS * 2000, &mut deaf);
    assert_eq!(rig.far.heard(), [&b"\x01\x01\xfe123456789"[..], &[0x1A; 119], b"\xf3"].concat());

    rig.command(Command::Cancel);
    assert!(rig.far.heard().ends_with(b"\x18\x18"));
}

#[test]
fn a_checksum_sender_with_a_banner_and_a_prompt_after_its_eot_is_understood_despite_xon_xoff() {
    let mut profile = profile("plain", "");
    profile.flow = crate::line::Flow::XON_XOFF;
    let block = [&b"Sending\r\n\x01\x01\xfe\x13\x11"[..], &[0; 126], b"\x24"].concat();
    let mut answers = [block, b"\x04\r\nA>".to_vec()].into_iter();
    let mut sender =
        |byte, _| if byte == b'C' { Vec::new() } else { answers.next().unwrap_or_default() };
    let outcome = Rig::new(&profile).run(&receiving(Method::Xmodem, &profile), &mut sender);
    let Arrival::Padded(data, check) = outcome.unwrap().value else { panic!("no XMODEM") };
    assert_eq!((check.kind(), &data[..3]), (crate::wire::CheckKind::Sum, &[0x13, 0x11, 0][..]));
}

/// A block of zeros, whose CRC is zero too.
fn zeros(number: u8) -> Vec<u8> {
    [&[1, number, !number][..], &[0; 130]].concat()
}

/// Receives from a sender that says each of these at its millisecond, whatever it hears.
fn receive_from(script: &[(u32, &[u8])]) -> Outcome<Arrival> {
    let profile = profile("plain", "");
    let mut rig = Rig::new(&profile);
    for (at, bytes) in script {
        rig.far.put(bytes, MS * *at);
    }
    rig.run(&receiving(Method::Xmodem, &profile), &mut deaf)
}

#[test]
fn a_stray_eot_ends_nothing() {
    let (one, two, eot) = (&zeros(1)[..], &zeros(2)[..], &[4][..]);
    assert!(failure(&receive_from(&[(100, eot)])).contains("waited 3 min for the first block"));
    let whole = receive_from(&[
        (100, eot),
        (9000, one),
        (9500, eot),
        (13_500, two),
        (14_000, eot),
        (14_500, eot),
    ]);
    assert_eq!((whole.is_ok(), data(&whole).len()), (true, 256));
    let half = receive_from(&[(100, one), (500, eot)]);
    assert!(failure(&half).contains("did not confirm the end") && data(&half).len() == 128);
    assert!(failure(&receive_from(&[(100, eot), (500, eot)])).contains("without sending any data"));
}

#[test]
fn a_last_block_that_is_never_repeated_is_missed() {
    let mut damaged = zeros(2);
    damaged[50] = 1;
    let outcome = receive_from(&[(100, &zeros(1)), (500, &damaged), (2000, &[4]), (2500, &[4])]);
    assert!(failure(&outcome).contains("damaged block 2"));
}

#[test]
fn a_cpm_receiver_invites_with_ck_and_is_given_the_character_delay() {
    let mut profile = profile("plain", "10000 8N1");
    profile.pacing.char_delay_ms = 4.0;
    profile.pacing.line_delay_ms = 100.0;
    let mut rig = Rig::new(&profile);
    rig.far.put(b"To cancel: Ctrl-X\r\nCK", Duration::ZERO);
    rig.start(&sending([b'\r'; 128], Method::Xmodem, &profile));
    rig.advance(MS * 1000, &mut deaf);
    assert_eq!(rig.far.spacings(), [MS * 5; 132]);
}

#[test]
fn padding_comes_off_text_only() {
    assert_eq!(unpadded(b"10 END\r\n\x1a\x1a"), Some(&b"10 END\r\n"[..]));
    assert_eq!(unpadded(b"\x01\x08\x00\x1a\x1a"), None);
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn no_transfer_hangs_on_what_a_machine_may_say(
        name in proptest::sample::select(vec!["tvc", "tvc-console", "plus4", "c64"]),
        method in proptest::sample::select(&Method::ALL[..Method::ALL.len() - 1]),
        is_send: bool,
        bursts in proptest::collection::vec((0..3000u32, proptest::collection::vec(
            prop_oneof![any::<u8>(), proptest::sample::select(&b"\x00\x01\x02\x04\x06\x15\x18\xffC1\r"[..])], 0..40,
        )), 0..12),
    ) {
        let profile = profile(name, "");
        let (mut rig, mut at) = (Rig::new(&profile), Duration::ZERO);
        for (pause, bytes) in bursts {
            at += MS * pause;
            rig.far.put(&bytes, at);
        }
        if is_send {
            rig.start(&sending("10 END", method, &profile));
        } else {
            rig.start(&receiving(method, &profile));
        }
        prop_assert!(rig.advance(MS * 900_000, &mut deaf));
    }
}

#[test]
fn every_transfer_ends_at_a_cancel_and_sends_nothing_of_its_own_afterwards() {
    let profile = profile("c64", "1200 8N1");
    let listing = String::from_iter((1..99).map(|number| format!("{number} END\n")));
    for &method in &Method::ALL[..Method::ALL.len() - 1] {
        for is_send in [true, false] {
            let mut rig = Rig::new(&profile);
            let (sending, receiving) =
                (sending(&*listing, method, &profile), receiving(method, &profile));
            let tickets =
                (is_send.then(|| rig.start(&sending)), (!is_send).then(|| rig.start(&receiving)));
            rig.advance(MS * 500, &mut deaf);
            rig.command(Command::Cancel);
            let failure = match tickets {
                (Some(ticket), _) => ticket.take().and_then(Result::err),
                (_, ticket) => ticket.and_then(|ticket| ticket.take()?.err()),
            };
            assert!(failure.is_some_and(|it| it.is_cancelled()), "{method} {is_send}");
            let heard = rig.far.heard();
            rig.advance(MS, &mut deaf);
            rig.advance(MS * 60_000, &mut deaf);
            assert_eq!(rig.far.heard(), heard, "{method} {is_send}");
        }
    }
}
