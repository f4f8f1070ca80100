use proptest::prelude::*;

use crate::basic::*;

const DIALECTS: &[Dialect] = <Dialect as strum::VariantArray>::VARIANTS;

fn said(text: &str, dialect: Dialect, least: Severity) -> Vec<String> {
    let listing = Listing::read(text, dialect, None);
    let found = listing.diagnostics().iter().filter(|found| found.severity() >= least);
    found.map(Diagnostic::to_string).collect()
}

#[track_caller]
fn same(source: &str, plain: &str, dialect: Dialect) {
    let program = |text| Listing::read(text, dialect, None).program();
    assert_eq!(said(source, dialect, Severity::Warning), [""; 0], "{source}");
    let list = |text| program(text).unwrap().list(Keywords::Small);
    assert_eq!(list(source), list(plain), "{source}");
}

#[test]
fn every_tools_labels_are_numbered_in_every_dialect() {
    let plain = "10 c=0\n20 c=c+1\n30 if c<4 then 20\n40 on c goto 20,50\n50 end";
    for source in [
        "c=0\nagain:\n  c=c+1\n  if c<4 then AGAIN\non c goto again,endgame\nendgame: end",
        "{renumber}\nc=0 ' none\n{:a.1}\n\tc=c+1\n' so\nif c<4 then {:a.1}\non c goto {:a.1},{:9}\n{:9} end",
        "# go\nc=0\n\nLABEL20\nc=c+1\nif c<4 then LABEL20\non c goto LABEL20,LABEL5\nLABEL5\nend",
    ] {
        DIALECTS.iter().for_each(|&dialect| same(source, plain, dialect));
    }
    same("újra:\nPRINT 1\nGOTO ÚJRA", "10 PRINT 1\n20 GOTO 10", Dialect::Tvc12);
}

#[test]
fn only_a_jumps_target_is_a_label() {
    for (source, plain) in [
        ("a:\nprint\"goto a\":a=1:gotoa:rem goto a", "10 print\"goto a\":a=1:goto10:rem goto a"),
        ("a:\ndata goto a:if a then a=2:gosub a", "10 data goto a:if a then a=2:gosub 10"),
        ("a:\nprinta:\nreturn:\nifathengotoa", "10 printa:\n20 return:\n30 ifathengoto10"),
        ("goto end\nend:\nif a then end", "10 goto 20\n20 if a then end"),
        ("goto next\nnext:\nnext:end", "10 goto 20\n20 next:end"),
        ("a:\n&1\ngoto a", "10 &1\n20 goto 10"),
        ("print 1\n@\"$\"\nend", "10 print 1\n20 @\"$\"\n30 end"),
        ("remove:\ngosub remove:gO remove", "10 gosub 10:gO 10"),
        ("print 1\nprint 2\nREADY.", "10 print 1\n20 print 2"),
    ] {
        same(source, plain, Dialect::C64);
    }
}

#[test]
fn numbers_follow_the_source_and_move_closer_where_they_must() {
    for (source, plain) in [
        ("{number:100}\na=1\n{step:2}\nb=1\n{nice:50}\n{:c}\nc=1", "100 a=1\n102 b=1\n150 c=1"),
        ("#linestep 1\na=1\n#lineskip 500\nb=1\nc=1", "1 a=1\n500 b=1\n501 c=1"),
        ("a:\na=1\nb=1\n15 goto a\ngoto 15", "5 a=1\n10 b=1\n15 goto 5\n25 goto 15"),
    ] {
        same(source, plain, Dialect::C64);
    }
    let long = Listing::read(&"A=1\n".repeat(1000), Dialect::Tvc12, None).program().unwrap();
    assert_eq!(long.lines().last().unwrap().number(), 5000);
}

#[test]
fn diagnostics_point_into_the_source() {
    for (text, expected) in [
        ("again:\n  goto agian", "2:8: error: there is no label `agian` to go to"),
        ("again:\nif a then agian", "2:11: error: there is no label `agian` to go to"),
        ("a:\nend\nA:\ngoto a", "3:1: error: the label `A` is already on line 1 of the text"),
        ("goto last\nlast:", "1:6: error: no line follows the label `last`"),
        ("again: gosub again:goto 7", "1:25: warning: there is no line 7 to go to"),
        ("a:\ngosub a\ngoto 10", "3:6: warning: line 10 is numbered by vonal"),
        ("a:\n1 a=1\ngoto a\n2 end", "2:1: error: there are too few free line numbers"),
        ("{renumber}\n{step:0}\nend", "2:1: error: {step} needs a number from 1"),
        ("{loadaddr:$c000}\nend", "1:1: warning: C64 BASIC 2.0 does not start at $C000"),
        ("{asm}\nrts", "1:1: error: vonal does not support {asm} of C64List"),
        ("10 print\n#1,a$\n20 end", "2:1: error: `#1,a$` has no line number"),
        (
            "#C64Studio.MetaData.BASIC:2049,BASIC 65\n1 END",
            "1:1: warning: this is written in BASIC 65",
        ),
        (
            "# a\n#include \"a\"\ngoto a\n#include \"b\"",
            "2:1: error: vonal does not support #include of VS64",
        ),
        (
            "{:a}\n{ifdef:x}\nlda #1\n{endif}\n{ifdef:y}",
            "2:1: error: vonal does not support {ifdef}, {endif} of C64List",
        ),
    ] {
        let said = said(text, Dialect::C64, Severity::Warning);
        assert!(said.len() == 1 && said[0].starts_with(expected), "{text}: {said:?}");
    }
}

#[test]
fn comment_lines_are_skipped_anywhere_with_one_note() {
    for comment in ["#", "#include the title", "!- so", "  // so", "; so"] {
        for &dialect in DIALECTS {
            let source = format!("{comment}\n10 a=1\n{comment}\n20 end\n{comment}\n");
            same(&source, "10 a=1\n20 end", dialect);
            assert_eq!(said(&source, dialect, Severity::Note).len(), 1, "{source}");
        }
    }
}

#[test]
fn prose_is_no_program() {
    let prose = "Shopping:\nmilk and bread\nthen go to shopping\nwhat else\n";
    let listing = Listing::read(prose, Dialect::C64, None);
    assert_eq!((listing.program(), listing.line_count()), (None, 0));
}

#[test]
fn renumbering_keeps_comments_and_leaves_labels_alone() {
    let renumber = |text| Listing::read(text, Dialect::C64, None).renumber(text, 10, 10);
    assert_eq!(renumber("# goto 1\n1 goto 1\n").unwrap(), "# goto 1\n10 goto 10\n");
    assert!(renumber("a:\ngoto a\n").unwrap_err().message().contains("vonal numbers this source"));
}

#[test]
fn a_code_page_is_not_taken_for_petscii() {
    assert!(capture::is_petscii(b"10 ?\"\x93\xc8I\"\n"));
    for text in [&b"10 PRINT \x93HI\x94\n"[..], b"10 PRINT \"\xa35\":REM L\xc9\n"] {
        assert!(!capture::is_petscii(text));
    }
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn any_source_has_its_diagnostics_within_it(
        dialect in proptest::sample::select(DIALECTS),
        text in "([ \n\n\":,'ő=a1#]|goto|then|data|rem|\\{:a\\}|\na:|\n\\{nice:7\\}\n){0,30}",
    ) {
        let text = text + "\n99999 end";
        let listing = Listing::read(&text, dialect, None);
        prop_assert!(listing.diagnostics().iter().any(|found| found.severity() == Severity::Error));
        for found in listing.diagnostics() {
            let (row, column) = found.place().unwrap();
            let line = text.lines().nth(row - 1).unwrap();
            prop_assert!(column <= line.chars().count() + 1, "{found}");
        }
    }
}
