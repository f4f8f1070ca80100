use std::fs;

use crate::basic::{Dialect, Keywords, Listing, Program, Severity};

fn vector(name: &str) -> Vec<u8> {
    fs::read(format!("{}/tests/data/conventions/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn program(text: &str, keywords: Option<Keywords>) -> Program {
    let listing = Listing::read(text, Dialect::C64, keywords);
    listing.program().unwrap_or_else(|| panic!("{text}: {:?}", listing.diagnostics()))
}

/// Each text must give what its partner gives when read as petcat reads it.
fn assert_same(pairs: &[(&str, &str)]) {
    for (text, plain) in pairs {
        let plain = program(&format!(";a ==0801==\n{plain}"), Some(Keywords::Small));
        assert_eq!(
            program(text, None).list(Keywords::Small),
            plain.list(Keywords::Small),
            "{text}"
        );
    }
}

#[test]
fn each_vector_gives_petcats_program_and_one_note() {
    for (name, note) in [
        ("mixed-case", Some("mixed case")),
        ("mixed-case-graphics", Some("capitals in strings are shifted")),
        ("mixed-case-capitals", Some("every letter is an unshifted key")),
        ("capital-variable", Some("mixed case")),
        ("abbreviations", None),
        ("studio-glyphs", Some("C64 Studio")),
        ("code-times-count", Some("CBM prg Studio")),
        ("ahoy-brackets", Some("Ahoy!")),
        ("key-names", Some("CBM prg Studio")),
    ] {
        let text = String::from_utf8(vector(&format!("{name}.bas"))).unwrap();
        let expected = vector(&format!("{name}.expected.prg"));
        assert_eq!(program(&text, None).to_file(), expected, "{name}");
        let listing = Listing::read(&text, Dialect::C64, None);
        let said = listing.diagnostics();
        assert_eq!(said.len(), usize::from(note.is_some()), "{name}: {said:?}");
        assert!(
            said.iter().zip(note).all(|(said, note)| said.message().contains(note)),
            "{said:?}"
        );
    }
}

#[test]
fn case_matters_in_code_only_for_abbreviations() {
    assert_same(&[
        ("10 Print \"Hi\":Rem Top\n20 goto 10", "10 print \"Hi\":rem top\n20 goto 10"),
        ("10 fOZ=0TO63:pO832+Z,J:nE", "10 forz=0to63:poke832+z,j:next"),
        ("10 for I=1 to 2:nextI:rem Top", "10 for i=1 to 2:nexti:rem Top"),
        ("10 H=1:pO2,h:print\"HI\"", "10 h=1:poke2,h:print\"HI\""),
        ("10 read a$:data Ann,\"Bob\"", "10 read a$:data ann,\"Bob\""),
        ("10 pRINT 1:END", "10 print 1:end"),
        ("10 PRINT \"Hi\"", "10 print \"hi\""),
        ("10 aB=1:PRINT:PRINT:PRINT:PRINT", "10 ab=1:print:print:print:print"),
        ("10 PRINT \"{cm a}Hi\"", "10 print \"{CBM-A}Hi\""),
        ("#lower\n10 PRINT \"HI\"", "10 print \"HI\""),
        ("#upper\n10 print \"Hi\"", "10 print \"hi\""),
    ]);
}

#[test]
fn a_name_is_not_taken_for_an_abbreviation() {
    assert_same(&[
        ("10 IFsTHENPRINTg:IFgORnORlTHENEND", "10 ifsthenprintg:ifgornorlthenend"),
        ("10 pO1,2:FORx=aTOb:nE", "10 poke1,2:forx=atob:next"),
        ("10 N=1:pON,1:ifNtHpON,2", "10 n=1:poken,1:ifnthenpoken,2"),
        ("10 aB=1:pO2,aB:print aB", "10 ab=1:poke2,ab:print ab"),
        ("10 dI = 1:print dI", "10 di = 1:print di"),
    ]);
}

#[test]
fn tok64_has_a_frame_continued_lines_and_exact_codes() {
    let framed = |lines: &str| format!("About it\nstart tok64 a.prg\n{lines}\nstop tok64\nBye");
    assert_same(&[
        (&framed("10 DATA 1,\\\n   2,\\\n3\n20 END"), "10 data 1,2,3\n20 end"),
        (
            &framed("10 PRINT\"HI{a*2}{125*2}{005}\"{204}"),
            "10 print\"HIaa{=$7d}{=$7d}{wht}\"{=$cc}",
        ),
        (&framed("10 pO=1:PRINTpO"), "10 po=1:printpo"),
    ]);
    let moved = format!("start bastext 8193 1.04\n{}", framed("10 END"));
    assert_eq!(program(&moved, None).address(), 0x2001);
    for (text, expected) in [
        (framed("10 PRINT:\\\n  GOTO 5"), "4:8: warning: there is no line 5"),
        (framed("10 END") + "\n20 END", "6:1: warning: only the lines between"),
        (framed("10 END\nstop tok64\nstart tok64 b"), "5:1: error: a second program"),
        ("start tok128 a\n10 END".into(), "1:1: warning: this is written in C128"),
    ] {
        let listing = Listing::read(&text, Dialect::C64, None);
        let said = listing.diagnostics().iter().find(|said| said.severity() > Severity::Note);
        assert!(said.unwrap().to_string().starts_with(expected), "{said:?}");
    }
    let text = framed("10 GOTO\\\n10");
    assert!(Listing::read(&text, Dialect::C64, None).renumber(&text, 1, 1).is_err());
}

#[test]
fn keywords_forces_either_reading() {
    let listed = |keywords| program("10 H=1:print\"Hi\"", Some(keywords)).list(Keywords::Small);
    assert_eq!(listed(Keywords::Small), "10 =1:print\"Hi\"\n");
    assert_eq!(listed(Keywords::Capitals), "10 h=1:print\"hi\"\n");
}

#[test]
fn keys_are_known_by_each_tools_spelling() {
    assert_same(&[
        ("10 ?\"{ctrl 9}{ct 1}{cm-2}{c P}{s EP}\"", "10 ?\"{$12}{$90}{$95}{$af}{$a9}\""),
        ("10 ?\"{17*2}{2 17}{2*down}{$11*2}\"", "10 ?\"{8 down}\""),
        ("10 ?\"{cm a}{X*2}{x*2}{-*2}{,*2}{**2}\"", "10 ?\"{$b0}XXxx--,,**\""),
        ("10 ?\"{a}\"", "10 ?\"{$01}\""),
        ("10 PRINT\"\u{ee41}\u{ee70}\u{eec1}\u{ef01}\u{e0c1}\"", "10 print\"A{$b0}{$81}aA\""),
        (
            "10 PRINT\"[2\"[c *]\"][2\" \"][SS][c 1][OR][1][TEXT]\":DATA[3\".\"]",
            "10 print\"{$df}{$df}  {$a0}{$81}[or][1][text]\":data...",
        ),
    ]);
}

#[test]
fn brackets_that_may_be_text_stay_text() {
    assert_same(&[(
        "10 PRINT\"PRESS [F1], [UP]/[DOWN] OR [CLEAR]\"",
        "10 print\"press [f1], [up]/[down] or [clear]\"",
    )]);
    for text in ["10 ?\"[rvson]\"", "10 ?\"[RVSON][s U]\""] {
        let stored = program(&format!(";a ==0801==\n{text}"), Some(Keywords::Small));
        for keywords in [Keywords::Small, Keywords::Capitals] {
            assert_eq!(program(&stored.list(keywords), None), stored, "{text}");
        }
    }
}

#[test]
fn a_lacking_character_is_replaced_only_in_a_string_or_a_remark() {
    for dialect in [Dialect::Tvc12, Dialect::Tvc22, Dialect::C64, Dialect::Plus4] {
        for (text, severity) in [
            ("10 A=2×3", Severity::Error),
            ("10 A=ж:REM", Severity::Error),
            ("10 DATA ж", Severity::Error),
            ("10 PRINT \"REM\";ж", Severity::Error),
            ("10 PRINT \"ж\"", Severity::Warning),
            ("10 REM ж", Severity::Warning),
        ] {
            let listing = Listing::read(text, dialect, None);
            let said: Vec<_> = listing.diagnostics().iter().map(|d| d.severity()).collect();
            assert_eq!(said, [severity], "{text} in {dialect}");
        }
    }
}
