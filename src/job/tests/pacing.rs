use super::*;
use crate::port::{Loopback, Port};
use crate::wire::{CheckKind, Wait};

fn listing() -> String {
    (1..=50).map(|n| format!("{:04} PRINT \"THE QUICK BROWN FOX JUMPS\"\n", n * 10)).collect()
}

/// How many bytes a Plus/4 loses: its ring holds 63, and its BASIC takes 71 a second.
fn lost_by_a_plus4(profile: &Profile) -> usize {
    let (mut waiting, mut lost, mut last) = (0.0, 0, Duration::ZERO);
    let mut plus4 = |_, now: Duration| {
        waiting = f64::max(0.0, waiting - 71.0 * (now - last).as_secs_f64());
        last = now;
        if waiting + 1.0 > 63.0 {
            lost += 1
        } else {
            waiting += 1.0
        }
        Vec::new()
    };
    Rig::new(profile).run(&sending(listing(), Method::Text, profile), &mut plus4).unwrap();
    lost
}

#[test]
fn a_slow_reader_loses_data_at_1200_unless_it_is_paced() {
    let mut plus4 = profile("plus4", "1200 8N1");
    assert!(lost_by_a_plus4(&plus4) > 600);
    plus4.pacing.char_delay_ms = 8.0;
    assert_eq!(lost_by_a_plus4(&plus4), 0);
    assert_eq!(lost_by_a_plus4(&profile("plus4", "300 8N1")), 0);
}

#[test]
fn the_line_delay_follows_every_kind_of_line_end_once() {
    let mut profile = profile("plain", "10000 8N1");
    profile.pacing.line_delay_ms = 50.0;
    let mut rig = Rig::new(&profile);
    rig.run(&sending("a\rb\nc\r\nd", Method::Raw, &profile), &mut deaf).unwrap();
    assert_eq!(rig.far.spacings(), [1, 51, 1, 51, 1, 1, 51].map(|ms| MS * ms));
}

#[test]
fn late_wake_ups_do_not_add_up() {
    for (char_delay_ms, expected) in [(0.0, 10_000), (8.0, 90_000)] {
        let mut profile = profile("plain", "10000 8N1");
        profile.pacing.char_delay_ms = char_delay_ms;
        let mut rig = Rig::new(&profile);
        rig.lateness = MS / 2;
        let job = sending([b'x'; 10_000], Method::Raw, &profile);
        rig.run(&job, &mut deaf).unwrap();
        assert!(rig.now.abs_diff(MS * expected) < MS * 2, "{:?}", rig.now);
    }
}

#[test]
fn a_cancel_leaves_next_to_nothing_in_the_adapter() {
    let profile = profile("plain", "300 8N1");
    let mut rig = Rig::new(&profile);
    let ticket = rig.start(&sending(listing(), Method::Text, &profile));
    rig.advance(MS * 1000, &mut deaf);
    rig.command(Command::Cancel);
    let outcome = ticket.take().unwrap();
    assert_eq!(failure(&outcome), "cancelled (stopped sending after 31 of 2000 bytes)");
    rig.advance(MS * 5000, &mut deaf);
    assert_eq!(rig.far.heard().len(), 31);
}

#[test]
fn loopback_takes_the_time_of_the_wire() {
    let (mut port, mut buffer) = (Loopback::default(), [0; 8]);
    port.configure(profile("plain", "1100 8N2").line, crate::line::Flow::None).unwrap();
    port.write(b"abc", Duration::ZERO).unwrap();
    let arrived = [9, 10, 29, 30].map(|ms| port.read(&mut buffer, MS * ms).unwrap());
    assert_eq!(arrived, [0, 1, 1, 1]);
}

fn waiting_for(wait: Wait, text: &str, peer: &mut impl Peer) -> Outcome<Delivery> {
    let mut profile = profile("plain", "9600 8N1");
    profile.pacing.wait = wait;
    Rig::new(&profile).run(&sending(text, Method::Text, &profile), peer)
}

#[test]
fn an_echo_in_capitals_between_prompts_is_a_good_echo() {
    let mut board = |byte: u8, _| match byte {
        b'\r' => b"\r\n> ".to_vec(),
        b'\n' => Vec::new(),
        _ => vec![byte.to_ascii_uppercase()],
    };
    let outcome = waiting_for(Wait::Echo, "10 print\n\n20 end\n", &mut board);
    assert_eq!(sent(&outcome).unwrap().kind(), CheckKind::Echoed);
}

#[test]
fn a_wrong_or_missing_echo_names_the_line() {
    let text = "10 A=1\n20 B=2\n";
    let wrong =
        waiting_for(Wait::Echo, text, &mut |byte, _| vec![if byte == b'B' { b'R' } else { byte }]);
    assert!(
        failure(&wrong)
            .starts_with("wrong echo in line 2 (BASIC line 20), column 4: sent `B`, heard `R`")
    );
    let missing = waiting_for(Wait::Echo, text, &mut |byte, _| {
        Vec::from_iter((byte != b'2').then_some(byte))
    });
    assert!(failure(&missing).starts_with("timed out: no echo of `2` in line 2"));
}

#[test]
fn the_echo_of_a_line_is_not_taken_for_its_prompt() {
    let outcome =
        waiting_for(Wait::Prompt(">".into()), "10 IF A>\n20 END\n", &mut |byte, _| vec![byte]);
    assert!(failure(&outcome).starts_with("timed out: no prompt `>` after line 1"));
    let mut board = |byte, _| if byte == b'\n' { b"\nOK>".to_vec() } else { vec![byte] };
    assert!(waiting_for(Wait::Prompt(">".into()), "10 IF A>\n20 END\n", &mut board).is_ok());
}

#[test]
fn the_delay_for_each_kb_starts_anew_with_each_text() {
    let mut profile = profile("plain", "");
    profile.pacing.per_kb_ms = 20.0;
    let (mut rig, sending) = (Rig::new(&profile), sending(listing(), Method::Text, &profile));
    let times = [(); 3].map(|()| rig.run(&sending, &mut deaf).unwrap().summary.time);
    assert!(times.iter().all(|time| time.abs_diff(sending.time(&profile)) < MS * 50), "{times:?}");
}
