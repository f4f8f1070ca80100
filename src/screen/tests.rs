use proptest::prelude::*;

use super::cell::Cell;
use super::scrollback::SCROLLBACK;
use super::window::ROWS_IN_REACH;
use super::*;
use crate::charset::{Attribute, Charset, Colour};

fn window(charset: &str, (width, height): (u16, u16), bytes: &[u8]) -> Window {
    let mut window = Window::default();
    window.resize(width, height);
    write(&mut window, charset, bytes);
    window
}

fn write(window: &mut Window, charset: &str, bytes: &[u8]) {
    Interpreter::of_received(charset.parse().unwrap(), Terminal::Teletype)
        .feed(bytes, &mut [window]);
}

fn text(window: &Window) -> String {
    let row = |cells: &[Cell]| cells.iter().filter_map(|cell| cell.glyph).collect::<String>();
    window.view().map(|cells| row(&cells).trim_end().to_owned()).collect::<Vec<_>>().join("|")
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
    assert_eq!(window.scrolled(), SCROLLBACK + ROWS_IN_REACH);
    write(&mut window, "ascii", &[b'x'; 100 * SCROLLBACK]);
    assert!(window.rows_above() < 2 * SCROLLBACK);
}

#[test]
fn a_narrow_window_loses_no_line_and_no_place() {
    let lines = Vec::from_iter((0..1500).map(|n| format!("line {n} {}.", "ő".repeat(n % 90))));
    let mut window = window("utf-8", (80, 10), lines[..20].join("\r\n").as_bytes());
    let found = |window: &Window| *window.find("17 ő")[0].start();
    window.set_mark(Some(found(&window)));
    window.hold(Some(5));
    write(&mut window, "utf-8", format!("\r\n{}", lines[20..].join("\r\n")).as_bytes());
    assert!(text(&window).starts_with("line 5 "), "{}", text(&window));
    for width in [30, 2, 7, 200, 80] {
        window.resize(width, 10);
        assert!(window.lines() == lines, "at {width} columns");
        assert!(window.rows().all(|(_, cells, _)| cells.len() <= width.into()));
        assert_eq!(window.mark(), Some(found(&window)));
    }
}

#[test]
fn the_scrollback_keeps_wide_characters_whole_and_no_blanks() {
    let mut window = window("utf-8", (400, 2), "a漢字\r\n".repeat(300).as_bytes());
    assert_eq!(window.rows().next().unwrap().1.len(), 5);
    window.resize(2, 4);
    window.scroll(isize::MAX);
    assert_eq!(text(&window), "a|漢|字|a");
    window.reset();
    assert!(window.is_blank() && window.rows_above() == 0);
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
    assert_eq!(text(&window("ascii", (30, 2), b"a\x01\xe9")), "a‹01›‹E9›");
    assert_eq!(text(&window("utf-8", (30, 2), b"\xc2\x9b\xc3x")), "‹C2›‹9B›‹C3›x");
    assert_eq!(text(&window("utf-8", (30, 2), "o\u{30b}\u{202e}".as_bytes())), "ő‹U+202E›");
    assert_eq!(text(&window("tvc", (30, 2), b"\xa0\x1b")), "‹A0›‹1B›");
}

#[test]
fn an_unfinished_escape_gives_its_text_back() {
    assert_eq!(text(&window("ascii", (30, 2), b"\x1b]0;title\r\nok")), "‹1B›]0;title|ok");
}

/// A fixed screen of 10 by 4 after `bytes`, and the answers. The bytes come one at a time.
fn screen(terminal: Terminal, charset: &str, bytes: &[u8]) -> (Window, String) {
    let (mut window, charset) = (Window::default(), charset.parse().unwrap());
    window.set_up(terminal, Some(Size { columns: 10, rows: 4 }), &charset);
    window.resize(50, 50);
    let mut interpreter = Interpreter::of_received(charset, terminal);
    let answers = bytes.chunks(1).flat_map(|byte| interpreter.feed(byte, &mut [&mut window]));
    let answers = String::from_utf8(answers.flatten().collect()).unwrap();
    (window, answers)
}

fn shown(terminal: Terminal, bytes: &[u8]) -> String {
    text(&screen(terminal, "ascii", bytes).0)
}

#[test]
fn fill_is_invisible_and_two_returns_end_one_line() {
    assert_eq!(shown(Terminal::Teletype, b"a\r\0\n\0\x7f\x0fb\x7f\r\r\nc\r\r\n"), "a|b|c|");
    assert_eq!(text(&window("c64", (9, 4), b"A\x07\0\r\r\nB")), "A|B");
}

#[test]
fn a_typed_delete_that_comes_back_rubs_out() {
    let mut window = Window::default();
    let mut interpreter = Interpreter::of_received(Charset::default(), Terminal::Teletype);
    interpreter.expect_echo(b"\x7f");
    interpreter.feed(b"ab\x7fc\r\n\x7fd", &mut [&mut window]);
    assert_eq!(window.lines(), ["ac", "d"]);
}

#[test]
fn a_counter_stays_on_its_line_and_a_monitor_keeps_its_lines() {
    for (bytes, lines) in [
        (&b"go\r\nblock 1\rblock 2\rblock 3\r\nok"[..], "go|block 3|ok"),
        (b"go\r\n\r 9\r\r10\r\r\nok", "go|10|ok"),
        (b"10%\r20%\r30%\rdone.", "30%|done."),
        (b"go\r\nlong\r\x1b[Kok", "go|ok"),
        (b"0000: 12\r0008: 34\r\r0010: 56", "0000: 12|0008: 34||0010: 56"),
        (b"banner\r\n\\\r00: 12\r08: 34", "banner|\\|00: 12|08: 34"),
    ] {
        let window = screen(Terminal::Teletype, "ascii", bytes).0;
        assert_eq!(window.lines().join("|"), lines, "{}", bytes.escape_ascii());
    }
}

#[test]
fn a_commodores_fixed_screen_wraps_as_the_machine_does() {
    let shown = |bytes| text(&screen(Terminal::Teletype, "c64", bytes).0);
    assert_eq!(shown(b"0123456789ABCDEFGHIJ"), "0123456789|ABCDEFGHIJ");
    assert_eq!(shown(b"0123456789\x1dA"), "0123456789| A");
}

#[test]
fn a_notice_that_comes_and_goes_moves_nothing() {
    let mut window = window("c64", (10, 4), b"OLD\x93A\rB\rC\x13");
    for height in [3, 2, 4] {
        window.resize(10, height);
    }
    assert_eq!((text(&window), window.cursor()), ("A|B|C".into(), Some((0, 0))));
}

#[test]
fn a_vt100_agrees_with_another_emulator() {
    for bytes in [
        "a\r\nb\r\nc\r\nd\x1b[2;3r\x1b[3;1H\nx",
        "a\r\nb\r\nc\r\nd\x1b[2;4r\x1b[2;1H\x1bMx",
        "abcdef\x1b[2G\x1b[3X\x1b[2;9Hőxyz\x08!",
        "main\x1b[?1049hother\x1b[?1049l!\x1b]2;títle\x07?",
        "50%\r6\0\x7f\n\tx",
    ] {
        let mut peer = vt100::Parser::new(4.try_into().unwrap(), 10.try_into().unwrap(), 0);
        peer.process(bytes.as_bytes());
        let rows = Vec::from_iter(peer.screen().rows(0, 10).map(|row| row.trim_end().to_owned()));
        let ours = text(&screen(Terminal::Vt100, "utf-8", bytes.as_bytes()).0);
        assert_eq!(ours, rows.join("|").trim_end_matches('|'), "{bytes:?}");
    }
}

#[test]
fn a_vt100_draws_lines_and_saves_its_character_set() {
    assert_eq!(shown(Terminal::Vt100, b"\x1b)0\x0elqk\x1b7\x0f\r\nq\x1b8x"), "┌─┐│|q");
}

#[test]
fn reverse_video_does_not_spread_to_blanks() {
    let window = screen(Terminal::Vt100, "ascii", b"\x1b[4;9H\x1b[7mabc\x1b[1;1H\x1b[K").0;
    assert_eq!(Vec::from_iter(window.view().map(|row| row.len())), [0, 0, 10, 1]);
}

#[test]
fn queries_are_answered_but_never_with_the_machines_own_text() {
    let answers = |bytes| screen(Terminal::Vt100, "ascii", bytes).1;
    assert_eq!(answers(b"\x1b[99;99H\x1b[6n\x1b[c\x1b[5n"), "\x1b[4;10R\x1b[?1;2c\x1b[0n");
    assert_eq!(answers(b"\x1b[2;4r\x1b[?6h\n\n\x1bM\x1b[6n"), "\x1b[2;1R");
    assert_eq!(answers(b"\x1b[?2l\x1bZ\x1b<\x1bZ"), "\x1b/Z\x1b[?1;2c");
    assert_eq!(answers(b"\x1b]2;ls\x07\x1b[21t\x1bP$qls\x1b\\\x1b]52;c;?\x07\x05"), "");
    let mut interpreter = Interpreter::of_received(Charset::default(), Terminal::Vt100);
    assert_eq!(interpreter.feed(&b"\x1b[c".repeat(999), &mut [&mut Window::default()]).len(), 16);
}

#[test]
fn the_keyboards_modes_follow_the_machine() {
    let modes = |bytes| screen(Terminal::Vt100, "ascii", bytes).0.modes();
    let all =
        Modes { application_cursor: true, application_keypad: true, is_vt52: true, newline: true };
    assert_eq!(modes(b"\x1b[?1h\x1b=\x1b[20h\x1b[?2l"), all);
    assert_eq!(modes(b"\x1b[?1h\x1b=\x1b[20h\x1bc"), Modes::default());
}

#[test]
fn noise_that_begins_a_string_hides_one_line_at_most() {
    assert_eq!(shown(Terminal::Vt100, b"a\x1bPqlost\r\nb\x1b]lost\r\nc"), "a|b|c");
}

#[test]
fn a_bulletin_board_has_the_pcs_rules() {
    let bytes = b"old\r\n\x1b[2J\x1b[1;31m\xdb\x9b\x10456789a\x1b[Cb";
    let window = screen(Terminal::AnsiBbs, "cp437", bytes).0;
    assert_eq!(text(&window), "█¢►456789a| b");
    assert_eq!(window.view().next().unwrap()[0].pen.foreground, Colour::Indexed(9));
}

/// The codes are those of terminfo's `vt52` and `adm3a`.
#[test]
fn the_older_terminals_address_their_screens() {
    assert_eq!(shown(Terminal::Vt52, b"old\x1bH\x1bJ\x1bY!\"abc\x1bD\x1bK\x1bH\x1bIx"), "x||  ab");
    assert_eq!(shown(Terminal::Adm3a, b"old\x1a\x1b=\"\"a\x0b\x0cb\x1e\xe3"), "c|    b|  a");
}

proptest! {
    #![proptest_config(crate::seeded(128))]

    #[test]
    fn no_stream_or_size_breaks_a_window(
        charset in proptest::sample::select(Charset::names().collect::<Vec<_>>()),
        terminal in proptest::sample::select(&Terminal::ALL),
        steps in proptest::collection::vec((
            proptest::collection::vec(prop_oneof![
                any::<u8>().prop_map(|byte| vec![byte]),
                "\x1b\\[\\??[0-9;]{0,6}[A-Za-z@]|\x1b[ -~]|漢|\r".prop_map(String::into_bytes),
            ], 0..60),
            0..30u16,
            0..9u16,
            -5..5isize,
        ), 1..12),
    ) {
        let mut window = Window::default();
        let mut interpreter = Interpreter::of_received(charset.parse().unwrap(), terminal);
        for (pieces, width, height, scroll) in steps {
            window.resize(width, height);
            window.scroll(scroll);
            let answers = interpreter.feed(&pieces.concat(), &mut [&mut window]);
            prop_assert!(answers.concat().iter().all(|byte| b"\x1b[?;/0123456789cnRKZ".contains(byte)));
            prop_assert!(window.view().all(|row| row.len() <= usize::from(width).max(2)));
            let mut glyphs = window.view().flatten().filter_map(|cell| cell.glyph);
            prop_assert!(glyphs.all(|c| !c.is_control()));
            prop_assert!(window.place().0 < window.height());
        }
        window.reset();
        write(&mut window, "ascii", b"ok");
        prop_assert_eq!(window.lines(), ["ok"]);
    }
}
