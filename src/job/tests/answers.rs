//! What a machine says during a send.

use super::*;
use crate::wire::{CheckKind, Wait};

const TEXT: &str = "10 PRINT \"ERROR\"\n20 DIM A(9999)\n30 END\n";

/// A BASIC board that gives `answer` to the line with this `number`.
fn board(echoes: bool, number: &'static str, answer: &'static str) -> impl Peer {
    let mut line = Vec::new();
    move |byte, _| match byte {
        b'\n' => Vec::new(),
        b'\r' => {
            let is_hit = std::mem::take(&mut line).starts_with(number.as_bytes());
            let end = if echoes { "\r\n" } else { "" };
            format!("{end}{}> ", if is_hit { answer } else { "" }).into()
        }
        _ => {
            line.push(byte);
            Vec::from_iter(echoes.then_some(byte))
        }
    }
}

fn send(wait: Wait, peer: &mut impl Peer) -> (Outcome<Delivery>, String) {
    let mut profile = profile("plain", "2400 8N1");
    profile.pacing.wait = wait;
    let mut rig = Rig::new(&profile);
    (rig.run(&sending(TEXT, Method::Text, &profile), peer), rig.said())
}

fn ways() -> [(Wait, bool); 5] {
    let prompt = || Wait::Prompt("> ".into());
    [
        (Wait::Nothing, false),
        (Wait::Nothing, true),
        (Wait::Echo, true),
        (prompt(), false),
        (prompt(), true),
    ]
}

#[test]
fn an_error_is_no_success_and_names_the_line_that_it_answered() {
    for (wait, echoes) in ways() {
        for (number, line) in [("20", "line 2 (BASIC line 20)"), ("30", "line 3 (BASIC line 30)")] {
            let (outcome, _) = send(wait.clone(), &mut board(echoes, number, "?OM Error\r\n"));
            let why = failure(&outcome);
            assert!(why.contains(&format!("{line} with `?OM Error`")), "{wait} {echoes}: {why}");
        }
    }
}

#[test]
fn any_other_answer_is_shown_and_only_an_echo_earns_a_check() {
    for (wait, echoes) in ways() {
        let (outcome, said) = send(wait.clone(), &mut board(echoes, "20", "Thanks\r\n"));
        assert_eq!(
            said, "After line 2 (BASIC line 20) the machine said `Thanks`.",
            "{wait} {echoes}"
        );
        let kind = sent(&outcome).unwrap().kind();
        assert_eq!(kind, if echoes { CheckKind::Echoed } else { CheckKind::Unchecked }, "{wait}");
    }
}

#[test]
fn a_raw_send_quotes_what_came_back() {
    let profile = profile("plain", "");
    let mut rig = Rig::new(&profile);
    rig.far.put(b"Disk full\r\n", MS * 10);
    rig.run(&sending([0; 100], Method::Raw, &profile), &mut deaf).unwrap();
    assert!(rig.said().contains("`Disk full`"));
}

#[test]
fn fill_hides_neither_a_prompt_nor_an_echo() {
    for wait in [Wait::Echo, Wait::Prompt("Ok{$0d}{$0a}".into())] {
        let (outcome, said) = send(wait.clone(), &mut |byte, _| match byte {
            b'\r' => Vec::new(),
            b'\n' => b"\r\n\0\x7fOk\r\0\x7f\n\x7f".to_vec(),
            _ => vec![0x7F, byte],
        });
        assert!(outcome.is_ok() && !said.contains("{$"), "{wait}: {said}");
    }
}
