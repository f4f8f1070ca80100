//! Keeps text from giving orders to the terminal that shows it.

use std::fmt::Display;

/// Whether a terminal may obey `c` instead of showing it: C0, DEL, C1, Unicode's line separators,
/// and the marks that change the direction of writing.
pub fn is_terminal_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with U+FFFD in the place of each order but LF and Tab.
pub fn printable(text: impl Display) -> String {
    text.to_string().replace(|c| is_terminal_control(c) && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

/// Whether `bytes` are UTF-8 that is [`printable`] as it is, with lines that end in LF or CR LF.
pub fn is_printable(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok_and(|text| text.lines().all(|line| printable(line) == line))
}

#[test]
fn orders_are_replaced_and_text_is_kept() {
    assert_eq!(printable("\0\x07\r\x1b\x7f\u{9b}\u{202e}\u{2066}"), "\u{fffd}".repeat(8));
    assert_eq!(printable("Győr\t♥\n"), "Győr\t♥\n");
    assert!(is_printable("Győr\r\n".as_bytes()));
    assert!(!is_printable(b"a\rb") && !is_printable(b"\x9b"));
}
