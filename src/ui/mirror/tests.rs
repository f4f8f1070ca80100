use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::*;
use crate::agent::Snapshot;
use crate::charset::Colour;
use crate::charset::petscii::Model;

/// The codes that `input` types, and whether the user is warned.
fn typed(input: Input<'_>, case: Case) -> (Vec<u8>, bool) {
    let cursor = None;
    let mut state = MirrorState::default();
    state.screen = Some(
        Snapshot { rows: vec![], border: Colour::Default, case, cursor, is_bitmap: false }.into(),
    );
    let (mut codes, mut is_warned) = (Vec::new(), false);
    for request in
        Mirror::default().handle_input(input, &state, |case| Charset::petscii(Model::C64, case))
    {
        match request {
            Request::TellMirror(MirrorCommand::Type(keys)) => codes.extend(keys),
            Request::Notify(_) => is_warned = true,
            _ => panic!("neither keys nor a warning"),
        }
    }
    (codes, is_warned)
}

#[test]
fn keys_give_the_codes_of_the_machines_own() {
    use KeyCode::*;
    let (none, shift) = (KeyModifiers::NONE, KeyModifiers::SHIFT);
    let (ctrl, alt) = (KeyModifiers::CONTROL, KeyModifiers::ALT);
    // From the table of CHR$ codes in the C64's manual.
    for (code, modifiers, expected) in [
        (Char('a'), none, 65),
        (Char('A'), shift, 65),
        (Enter, none, 13),
        (Backspace, none, 20),
        (Insert, none, 148),
        (Up, none, 145),
        (Left, none, 157),
        (Home, none, 19),
        (Home, shift, 147),
        (F(1), shift, 133),
        (F(2), shift, 137),
        (F(8), shift, 140),
        (Char('1'), alt, 144),
        (Char('8'), alt, 158),
        (F(1), ctrl, 129),
        (F(8), ctrl, 155),
        (Char('9'), alt, 18),
        (Char('n'), ctrl, 14),
        (Char('a'), alt, 176),
        (Char('S'), alt | shift, 211),
    ] {
        let key = KeyEvent::new(code, modifiers);
        assert_eq!(typed(Input::Key(key), Case::Upper), (vec![expected], false), "{key:?}");
    }
}

#[test]
fn a_paste_follows_the_screens_case_and_ends_its_lines_with_return() {
    assert_eq!(typed(Input::Paste("aB\n{$8f}"), Case::Upper), (b"AB\r\x8f".into(), false));
    assert_eq!(typed(Input::Paste("aB\n"), Case::Lower), (b"A\xc2\r".into(), false));
}

#[test]
fn a_key_that_the_machine_lacks_is_never_dropped_in_silence() {
    assert_eq!(typed(Input::Key(KeyCode::End.into()), Case::Upper), (vec![], true));
    assert_eq!(typed(Input::Paste("ő"), Case::Upper), (b"O".into(), true));
}
