//! Two-byte tokens, with a part of BASIC 7.0's table.

use std::sync::LazyLock;

use proptest::prelude::*;

use super::KeywordTable;
use crate::basic::dialect::{BASIC_2, Basic};
use crate::basic::{Dialect, Keywords, Line, Listing, Part, Program};
use crate::line::Family;

static TABLE: LazyLock<KeywordTable> = LazyLock::new(|| {
    let runs = [
        (0xCE02, "POT BUMP PEN"),
        (0xCE08, "XOR"),
        (0xFE02, "BANK"),
        (0xFE0B, "SLEEP CATALOG DOPEN"),
        (0xFE18, "BEGIN BEND"),
        (0xFE25, "FAST SLOW"),
        BASIC_2,
        (0xD5, "ELSE"),
        (0xEB, "DO"),
    ];
    KeywordTable::new(Family::Commodore, &runs)
});

const TEXT: &str = r#";program ==1c01==
10 fast:bank 15:a=pot(1)+xor(b,pen(2))
20 if a then begin:sleep 1:bend:else slow
30 print "fast":rem slow
40 data bank:dopen#1,"a":goto 10
"#;

/// What `petcat -w70` makes of [`TEXT`].
const PRG: &str = "011c\
    221c0a00fe253afe022031353a41b2ce02283129aace0828422cce042832292900\
    3c1c14008b204120a720fe183afe0b20313afe193ad520fe2600\
    501c1e0099202246415354223a8f20534c4f5700\
    691c2800832042414e4b3afe0d23312c2241223a89203130000000";

fn basic() -> Basic {
    Basic { dialect: Dialect::Plus4, keywords: &TABLE }
}

fn read(text: &str) -> Listing {
    Listing::of(text, Some(basic()), None)
}

#[test]
fn two_byte_tokens_are_petcats_both_ways() {
    let (listing, prg) = (read(TEXT), hex::decode(PRG).unwrap());
    assert_eq!(listing.diagnostics(), []);
    assert_eq!(listing.program().unwrap().to_file(), prg);

    let mut program = Program::from_file(&prg, None).unwrap();
    program.basic = basic();
    assert_eq!((program.list(Keywords::Small).as_str(), program.flaws()), (TEXT, vec![]));
}

#[test]
fn checks_colours_and_completion_know_two_byte_tokens() {
    let said = |text: &str| read(text).diagnostics()[0].to_string();
    assert!(said("10 spot=1").contains("SPOT contains the keyword POT"));
    assert!(said("10 fast:goto 5").starts_with("1:14: warning: there is no line 5"));
    assert!(said(&format!("10 {}", "fast:".repeat(84))).contains("too long to store: 252 bytes"));

    let listing = read("10 end");
    let parts = listing.syntax().read("10 fast:a").parts;
    assert_eq!(parts[3..], [&[Part::Keyword; 4][..], &[Part::Plain; 2]].concat());
    assert_eq!(listing.syntax().complete("10 be").unwrap().words, ["begin", "bend"]);
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn any_bytes_around_a_prefix_survive_listing(
        bytes in proptest::collection::vec(proptest::sample::select(&b" \":A\x02\x0d\x25\x83\x8f\xce\xeb\xfe"[..]), 0..12),
    ) {
        let program = Program::of_lines(basic(), 0x1001, &[Line { number: 1, bytes: &bytes }]);
        prop_assert_eq!(read(&program.list(Keywords::Small)).program(), Some(program));
    }
}
