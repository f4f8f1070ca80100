use proptest::prelude::*;

use super::cell::Cell;
use super::window::SCROLLBACK;
use super::*;
use crate::charset::{Attribute, Charset, Colour, Decoder};

fn window(charset: &str, (width, height): (u16, u16), bytes: &[u8]) -> Window {
    let mut window = Window::default();
    window.resize(width, height);
    write(&mut window, charset, bytes);
    window
}

fn write(window: &mut Window, charset: &str, bytes: &[u8]) {
    let mut pen = Pen::default();
    Decoder::new(charset.parse().unwrap()).feed(bytes, |symbol| window.apply(symbol, &mut pen));
}

fn text(window: &Window) -> String {
    let row = |cells: &[Cell]| cells.iter().filter_map(|cell| cell.glyph).collect::<String>();
    window.view().map(|cells| row(cells).trim_end().to_owned()).collect::<Vec<_>>().join("|")
}

#[test]
fn every_kind_of_line_end_makes_one_line() {
    assert_eq!(text(&window("ascii", (10, 9), b"a\rb\nc\r\nd\n\re\r\rf")), "a|b|c|d|e||f");
}

#[test]
fn a_full_row_and_its_line_end_leave_no_blank_row() {
    assert_eq!(text(&window("ascii", (4, 5), b"abcd\r\nefghi")), "abcd|efgh|i");
}

#[test]
fn resizing_rewraps_and_loses_nothing() {
    let mut window = window("ascii", (10, 5), b"abcdefgh\rxy");
    window.resize(3, 5);
    assert_eq!(text(&window), "abc|def|gh|xy");
    window.resize(1, 1);
    window.resize(10, 5);
    write(&mut window, "ascii", b"z");
    assert_eq!(text(&window), "abcdefgh|xyz");
}

#[test]
fn scrollback_is_bounded_and_keeps_the_readers_place() {
    let lines: String = (0..3 * SCROLLBACK).map(|n| format!("\r{n}")).collect();
    let mut window = window("ascii", (10, 2), lines.as_bytes());
    window.scroll(10);
    write(&mut window, "ascii", b"\rmore");
    assert_eq!(text(&window), "5988|5989");
    window.scroll(isize::MAX);
    assert_eq!(window.scrolled(), SCROLLBACK - 2);
}

#[test]
fn a_cleared_screen_stays_in_the_scrollback() {
    let mut window = window("c64", (10, 3), b"OLD\x93NEW");
    assert_eq!(text(&window), "NEW");
    window.scroll(1);
    assert_eq!(text(&window), "OLD|NEW");
}

#[test]
fn commodore_controls_are_obeyed_except_in_quotes() {
    assert_eq!(text(&window("c64", (9, 3), b"ABC\x14\x13\x11\x1dX\x0eY\xd9")), "AB| XyY");
    assert_eq!(text(&window("c64", (9, 3), b"10 \"\x93\"")), "10 \"♥\"");
    let window = window("c64", (9, 3), b"\x12\x05A\rB");
    let pens: Vec<_> = window.view().map(|row| row[0].pen).collect();
    assert!(pens[0].has(Attribute::Reverse) && !pens[1].has(Attribute::Reverse));
    assert_eq!(pens[1].foreground, Colour::Rgb(255, 255, 255));
}

#[test]
fn tvc_editor_codes_are_obeyed() {
    let shown = |bytes| text(&window("tvc", (12, 4), bytes));
    assert_eq!(shown(b"abcd\x13\x13\x13\x07\x16x\x04\x0b"), "axc");
    assert_eq!(shown(b"a\r\nb\r\nc\x05\x19\x05\x0e"), "|a|c");
    assert_eq!(shown(b"\x85\tx\x08y"), "Ő       y");
}

#[test]
fn ansi_agrees_with_another_terminal_emulator() {
    let bytes = "one\r\ntwo\r\nthree\x1b[2;2H\x1b[K\x1b[1;31mő\x1b[m\x1b[A\x1b[2P\x1b[3;1H\x1b[2@漢\x1b]0;t\x07!";
    let mut peer = vt100::Parser::new(4.try_into().unwrap(), 12.try_into().unwrap(), 0);
    peer.process(bytes.as_bytes());
    let expected = peer.screen().contents().replace('\n', "|");
    assert_eq!(text(&window("utf-8", (12, 4), bytes.as_bytes())), expected);
}

#[test]
fn what_has_no_glyph_is_spelt_out() {
    assert_eq!(text(&window("ascii", (30, 2), b"a\x00\xe9")), "a‹00›‹E9›");
    assert_eq!(text(&window("utf-8", (30, 2), b"\xc2\x9b\xc3x")), "‹C2›‹9B›‹C3›x");
    assert_eq!(text(&window("utf-8", (30, 2), "o\u{30b}\u{202e}".as_bytes())), "ő‹U+202E›");
    assert_eq!(text(&window("tvc", (30, 2), b"\xa0\x1b")), "‹A0›‹1B›");
}

#[test]
fn an_unfinished_escape_gives_its_text_back() {
    assert_eq!(text(&window("ascii", (30, 2), b"\x1b]0;title\r\nok")), "‹1B›]0;title|ok");
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn no_stream_or_size_breaks_a_window(
        charset in proptest::sample::select(Charset::names().collect::<Vec<_>>()),
        steps in proptest::collection::vec((
            proptest::collection::vec(prop_oneof![
                any::<u8>().prop_map(|byte| vec![byte]),
                "\x1b\\[[0-9;]{0,6}[A-Za-z@]|漢|\r".prop_map(String::into_bytes),
            ], 0..60),
            0..30u16,
            0..9u16,
            -5..5isize,
        ), 1..12),
    ) {
        let mut window = Window::default();
        for (pieces, width, height, scroll) in steps {
            window.resize(width, height);
            window.scroll(scroll);
            write(&mut window, charset, &pieces.concat());
            prop_assert!(window.view().all(|row| row.len() <= usize::from(width).max(2)));
            let mut glyphs = window.view().flatten().filter_map(|cell| cell.glyph);
            prop_assert!(glyphs.all(|c| !c.is_control()));
            prop_assert!(window.scrolled() > 0 || window.cursor().is_some());
        }
    }
}
