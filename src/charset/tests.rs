use proptest::prelude::*;

use super::text_file::{self, Encoding};
use super::*;

fn set(name: &str) -> Charset {
    name.parse().unwrap()
}

fn rows(table: &str) -> impl Iterator<Item = (u8, Vec<&str>)> {
    (0..=255).zip(table.lines().skip(1).map(|row| row.split('\t').collect()))
}

fn character(field: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(field.strip_prefix("U+")?, 16).ok()?)
}

#[test]
fn tvc_matches_the_table_read_from_the_rom() {
    let tvc = set("tvc");
    for (byte, row) in rows(include_str!("../../tests/data/tvc/charset.tsv")) {
        match character(row[1]).filter(|c| !c.is_control()) {
            Some(c) => {
                assert_eq!(tvc.symbol(byte), Symbol::Char(c));
                assert_eq!(tvc.encode(&c.to_string()).bytes(), [byte]);
            }
            None => {
                let has_effect = !row[4].contains("no visible effect");
                assert_eq!(matches!(tvc.symbol(byte), Symbol::Control(_)), has_effect, "{byte}");
            }
        }
    }
}

#[test]
fn petscii_matches_the_table_in_both_cases_on_both_machines() {
    for (name, column) in [("c64", 2), ("c64-lower", 3), ("plus4", 2), ("plus4-lower", 3)] {
        let set = set(name);
        for (byte, row) in rows(include_str!("../../tests/data/commodore/petscii.tsv")) {
            let Some(c) = character(row[column]) else {
                assert!(!matches!(set.symbol(byte), Symbol::Char(_)));
                continue;
            };
            assert_eq!(set.symbol(byte), Symbol::Char(c));
            let typed = u8::from_str_radix(row[8], 16).unwrap_or(byte);
            assert_eq!(set.encode(&c.to_string()).bytes(), [typed], "{name} {byte:02x}");
        }
    }
}

#[test]
fn code_pages_have_their_own_letters() {
    for (name, text, bytes) in [
        ("latin-1", "é£", &b"\xe9\xa3"[..]),
        ("ISO-8859-2", "őŰ", b"\xf5\xdb"),
        ("cp437", "é╬", b"\x82\xce"),
        ("cp852", "őű", b"\x8b\xfb"),
        ("utf8", "ő€", "ő€".as_bytes()),
    ] {
        assert_eq!(set(name).encode(text).bytes(), bytes);
        assert_eq!(set(name).decode(bytes), text);
    }
}

#[test]
fn a_missing_character_is_replaced_and_recorded() {
    let sent = |set: Charset, text| {
        let encoded = set.encode(text);
        let record: Vec<_> = encoded.substitutes().iter().map(Substitute::to_string).collect();
        (encoded.bytes, record.join(", "))
    };
    assert_eq!(sent(set("plus4"), "ő"), (b"O".to_vec(), "ő as o".into()));
    assert_eq!(sent(set("latin-1"), "ő"), (b"\xf6".to_vec(), "ő as ö".into()));
    assert_eq!(sent(set("ascii"), "🙂…"), (b"?...".to_vec(), "🙂 as ?, … as ...".into()));
    assert_eq!(sent(set("tvc").with_max_byte(0x7F), "á"), (b"a".to_vec(), "á as a".into()));
    assert_eq!(sent(set("tvc"), "o\u{30b}"), (b"\x95".to_vec(), String::new()));
}

#[test]
fn a_users_table_works_both_ways_and_displaces_what_it_covers() {
    let own = set("ascii").with_characters([(0x5B, 'Á'), (0x41, '\x1b')]);
    assert_eq!(own.decode(b"[A"), "ÁA");
    assert_eq!(own.encode("Á").bytes(), b"[");
    assert!(!own.has('['));
}

#[test]
fn text_files_read_alike_however_they_were_saved() {
    let text = "10 PRINT \"Tűrő é\"\n20 END\n";
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for bytes in [
        format!("\u{feff}{crlf}\x1a").into_bytes(),
        text.replace('ő', "o\u{30b}").replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{crlf}")),
        utf16(text),
        b"10 PRINT \"T\xfbr\xf5 \xe9\"\n20 END\n".to_vec(),
        b"10 PRINT \"T\xfbr\x8b \x82\"\n20 END\n".to_vec(),
    ] {
        assert_eq!(text_file::decode(&bytes, None).unwrap().text, text, "{bytes:x?}");
    }
}

#[test]
fn an_ambiguous_code_page_names_the_place_and_the_flag() {
    let error = text_file::decode(b"one\ncr\xe8me", None).unwrap_err().to_string();
    assert!(error.starts_with("2:3:") && error.contains("--encoding windows-1252"), "{error}");
    assert_eq!(text_file::decode(b"cr\xe8me", Some(Encoding::Windows1252)).unwrap().text, "crème");
}

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn decoding_does_not_depend_on_how_the_stream_is_cut(
        name in proptest::sample::select(Charset::names().collect::<Vec<_>>()),
        bytes in proptest::collection::vec(prop_oneof![any::<u8>(), Just(0x1B), Just(b'[')], 0..80),
        size in 1..9usize,
    ) {
        let symbols = |size| {
            let (mut decoder, mut symbols) = (Decoder::new(set(name)), Vec::new());
            bytes.chunks(size).for_each(|piece| decoder.feed(piece, |symbol| symbols.push(symbol)));
            symbols
        };
        prop_assert_eq!(symbols(size), symbols(usize::MAX));
    }
}

#[test]
fn a_keyboard_types_in_scan_code_set_2() {
    for (name, text, codes) in [
        ("at-us", "A", &b"\x12\x1c\xf0\x1c\xf0\x12"[..]),
        ("at-us", "z \n", b"\x1a\xf0\x1a\x29\xf0\x29\x5a\xf0\x5a"),
        ("at-us", "*", b"\x12\x3e\xf0\x3e\xf0\x12"),
        ("at-hu", "z0ő", b"\x35\xf0\x35\x0e\xf0\x0e\x54\xf0\x54"),
        ("at-hu", "$", b"\xe0\x11\x4c\xf0\x4c\xe0\xf0\x11"),
    ] {
        assert_eq!(name.parse::<Charset>().unwrap().encode(text).bytes(), codes, "{text}");
    }
    let ascii = String::from_iter(' '..='~');
    for (name, text) in [("at-us", ascii.clone()), ("at-hu", ascii + "áéíóöőúüűÁÉÍÓÖŐÚÜŰ")]
    {
        let charset: Charset = name.parse().unwrap();
        assert_eq!(charset.decode(charset.encode(&text).bytes()), text);
    }
    let us: Charset = "at-us".parse().unwrap();
    assert_eq!(us.encode("ő").substitutes()[0].to_string(), "ő as o");
    // A self-test, Caps Lock, a held A, Backspace, and the 1 that Caps Lock leaves alone.
    assert_eq!(us.decode(b"\xaa\x58\xf0\x58\x1c\x1c\x1c\xf0\x1c\x66\xf0\x66\x16"), "AA1");
}
