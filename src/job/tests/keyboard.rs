use super::*;
use crate::wire::Hold;

const LISTING: &str = "10 PRINT \"Hi\"\n20 GOTO 10\n";

#[test]
fn each_command_gets_a_keyboards_answer() {
    let mut rig = Rig::new(&profile("at-keyboard", ""));
    for (command, answer) in [
        (&b"\xff"[..], &b"\xfa\xaa"[..]),
        (b"\xfe", b"\xaa"),
        (b"\xee", b"\xee"),
        (b"\xed\x07", b"\xfa\xfa"),
        (b"\xf3\x2b", b"\xfa\xfa"),
        (b"\xf6\xf5\xf4", b"\xfa\xfa\xfa"),
        (b"\xf7", b"\xfe"),
        (b"\xfe", b"\xfa"),
        // These come from a keyboard, and need no answer.
        (b"\x1c\xf0\x1c\xaa\xfa", b""),
    ] {
        let before = rig.far.heard().len();
        rig.far.put(command, rig.now);
        rig.advance(MS * 50, &mut deaf);
        assert_eq!(rig.far.heard()[before..], *answer, "{command:x?}");
    }
}

#[test]
fn typing_is_paced_repeats_on_request_and_waits_from_stop_to_resume() {
    let profile = profile("at-keyboard", "");
    let (mut rig, mut count) = (Rig::new(&profile), 0);
    let mut computer = |_, _| {
        count += 1;
        match count {
            4 => vec![0xFE],
            20 => vec![0xF5],
            _ => Vec::new(),
        }
    };
    let ticket = rig.start(&sending(LISTING, Method::Keys, &profile));
    assert!(!rig.advance(MS * 5000, &mut computer));
    assert_eq!(rig.status().hold, Some(Hold::KeyboardStopped));
    assert_eq!(rig.far.heard()[20..], [0xFA]);
    rig.far.put(&[0xF4], rig.now);
    rig.advance(MS * 5000, &mut computer);
    ticket.take().unwrap().unwrap();

    let (mut heard, spacings) = (rig.far.heard(), rig.far.spacings());
    let enter = heard.windows(2).position(|pair| pair == [0xF0, 0x5A]).unwrap() + 1;
    assert!(spacings[enter] > MS * 200 && spacings[23..].iter().all(|&spacing| spacing > MS * 10));
    assert_eq!(heard.remove(4), heard[3]);
    assert_eq!(profile.charset.decode(&heard), LISTING);
}
