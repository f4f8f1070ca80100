//! Sources as other tools and editors keep them.

use crate::support::*;

#[test]
fn sources_become_the_program_that_petcat_makes_of_their_plain_form() {
    let sandbox = Sandbox::new();
    for name in [
        "labels.bas",
        "comment-lines.bas",
        "trailing-nul.bas",
        "petscii-text.txt",
        "false-abbreviation.bas",
        "digit-repeat.txt",
        "zero-repeat.txt",
        "tok64-trailer.txt",
        "tok64-capitals.txt",
        "wedge-in-labelled.lbl",
        "label-named-next.lbl",
        "string-in-rem.bas",
        "codepage-in-comment.lbl",
    ] {
        sandbox.run(&format!("convert {DATA}/conventions/{name} a.prg -p c64 --force")).ok();
        let (stem, _) = name.split_once('.').unwrap();
        assert_eq!(
            sandbox.read("a.prg"),
            data(&format!("conventions/{stem}.expected.prg")),
            "{name}"
        );
    }
}

#[test]
fn a_program_that_survives_its_listing_gets_no_warning() {
    let sandbox = Sandbox::new();
    let run = sandbox.run(&format!("convert {DATA}/conventions/false-warning.prg a.bas"));
    assert_eq!(run.err, "");
    sandbox.run("convert a.bas a.prg -p c64").ok();
    assert_eq!(sandbox.read("a.prg"), data("conventions/false-warning.prg"));
}

#[test]
fn autorun_survives_a_listing() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("convert {DATA}/conventions/autorun.cas a.bas")).ok();
    sandbox.run("convert a.bas a.cas").ok();
    assert_eq!(sandbox.read("a.cas"), data("conventions/autorun.cas"));
}

#[test]
fn the_summary_counts_the_note_on_a_skipped_line() {
    let sandbox = Sandbox::new();
    for text in ["My game\n10 END\n", "10 END\n# done\n"] {
        sandbox.write("a.bas", text);
        assert!(sandbox.run("check a.bas -p tvc").err.ends_with("; 1 note\n"));
    }
}

#[test]
fn as_text_labels_go_numbered_and_direct_commands_as_they_are() {
    let (sandbox, mut wire) = (Sandbox::new(), Wire::new());
    let send = format!("send a.txt -p tvc --method text --port {}", wire.path);
    sandbox.write("a.txt", "# one\n# two\nagain:\n  GOTO again\n");
    sandbox.run(&send).ok();
    wire.expect("10 GOTO 10\r\n");
    sandbox.write("a.txt", "CLS\nRUN\n");
    sandbox.run(&send).ok();
    wire.expect("CLS\r\nRUN\r\n");
}

#[test]
fn the_header_that_vonal_writes_gets_no_note() {
    let sandbox = Sandbox::new();
    sandbox.write("a.prg", data("conventions/own-header.prg"));
    sandbox.run("convert a.prg a.bas").ok();
    for args in ["a.prg", "a.prg -p c64", "a.bas"] {
        assert!(
            sandbox.run(&format!("check {args}")).err.ends_with("nothing to report\n"),
            "{args}"
        );
    }
}

#[test]
fn an_empty_listing_gets_a_warning() {
    let sandbox = Sandbox::new();
    for (text, profile) in [("", ""), ("\n", " -p tvc"), ("# to do\n", " -p c64")] {
        sandbox.write("a.bas", text);
        let report = sandbox.run(&format!("check a.bas{profile}")).ok();
        assert!(report.contains("warning: it has no BASIC lines"), "{report}");
    }
    assert!(sandbox.run("convert a.bas a.prg -p c64").err.contains("no BASIC lines"));
}
