use std::fs;

use proptest::prelude::*;

use super::*;
use crate::charset::petscii::Model;
use crate::line::Family;

const DIALECTS: &[Dialect] = <Dialect as strum::VariantArray>::VARIANTS;

fn data(name: &str) -> Option<Vec<u8>> {
    fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).ok()
}

/// Each vector's path without its extension, its dialect, and what that ROM stored.
fn vectors() -> Vec<(String, Dialect, Vec<u8>)> {
    let mut vectors = Vec::new();
    for folder in ["tvc", "commodore"] {
        for entry in
            fs::read_dir(format!("{}/tests/data/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let name = format!("{folder}/{}", entry.unwrap().file_name().display());
            if let Some(stem) = name.strip_suffix(".prg") {
                let dialect = if stem.contains("c64-") { Dialect::C64 } else { Dialect::Plus4 };
                vectors.push((stem.to_owned(), dialect, data(&name).unwrap()));
            } else if let Some(stem) =
                name.strip_suffix(".save6.bin").filter(|stem| !stem.ends_with(".v22"))
            {
                let newer = data(&format!("{stem}.v22.save6.bin")).or(data(&name)).unwrap();
                vectors.push((stem.to_owned(), Dialect::Tvc12, data(&name).unwrap()));
                vectors.push((stem.to_owned(), Dialect::Tvc22, newer));
            }
        }
    }
    assert_eq!(vectors.len(), 56);
    vectors
}

fn bytes(program: &Program) -> Vec<u8> {
    Form::Binary.write(program, Keywords::Small).unwrap()
}

fn open(bytes: &[u8], dialect: Option<Dialect>) -> Result<Source, Diagnostic> {
    Source::open("file", bytes, Hints { dialect, ..Hints::default() })
}

fn image(text: &str, dialect: Dialect) -> Vec<u8> {
    let listing = Listing::read(text, dialect, None);
    listing.program().unwrap_or_else(|| panic!("{:?}", listing.diagnostics())).image().to_vec()
}

fn said(text: &str, dialect: Dialect) -> String {
    Listing::read(text, dialect, None)
        .diagnostics()
        .iter()
        .map(|found| format!("{found}\n"))
        .collect()
}

#[test]
fn text_gives_the_bytes_that_the_rom_stored() {
    for (stem, dialect, stored) in vectors() {
        // These were never typed.
        if ["allbytes-poked", "01_empty"].iter().any(|kind| stem.ends_with(kind)) {
            continue;
        }
        let text = data(&format!("{stem}.bas")).unwrap_or_else(|| panic!("{stem} has no listing"));
        let Content::Text(_, listing) = open(&text, Some(dialect)).unwrap().content else {
            panic!("{stem}")
        };
        assert_eq!(bytes(&listing.assemble().unwrap()), stored, "{stem} in {dialect}");
        let errors: Vec<_> =
            listing.diagnostics().iter().filter(|d| d.severity() == Severity::Error).collect();
        assert_eq!(errors.len(), usize::from(stem.ends_with("editing")), "{stem}: {errors:?}");
    }
}

#[test]
fn every_vector_is_recognised_and_survives_listing() {
    for (stem, dialect, stored) in vectors() {
        assert_eq!(open(&stored, None).unwrap().dialect.unwrap().machine(), dialect.machine());
        let program = Program::from_file(&stored, Some(dialect)).unwrap();
        assert_eq!(Program::from_file(&program.to_file(), Some(dialect)).unwrap(), program);
        for keywords in [Keywords::Small, Keywords::Capitals] {
            assert_eq!(image(&program.list(keywords), dialect), program.image(), "{stem}");
        }
    }
}

#[test]
fn our_listing_is_the_tvcs() {
    for (stem, dialect, stored) in
        vectors().into_iter().filter(|(_, dialect, _)| *dialect == Dialect::Tvc12)
    {
        let (theirs, _) =
            capture::text(&data(&format!("{stem}.llist6.bin")).unwrap(), dialect, Keywords::Small);
        let ours = Program::from_file(&stored, Some(dialect))
            .unwrap()
            .list(Keywords::Small)
            .replace("{=}", "");
        assert!(ours.lines().eq(theirs.lines().map(str::trim_start)), "{stem}");
    }
}

#[test]
fn a_list_capture_gives_its_program_or_says_why_it_may_not() {
    for (stem, dialect, stored) in
        vectors().into_iter().filter(|(_, dialect, _)| *dialect != Dialect::Tvc22)
    {
        // These hold what no typing gives back: codes that act at once, and mangled abbreviations.
        if ["allbytes", "shift", "abbrev", "01_empty"].iter().any(|kind| stem.contains(kind)) {
            continue;
        }
        let capture =
            data(&format!("{stem}.list.bin")).or(data(&format!("{stem}.llist6.bin"))).unwrap();
        let source = open(&capture, None).unwrap();
        assert_eq!(source.dialect, Some(dialect), "{stem}");
        let is_doubted =
            source.notes().iter().any(|note| note.message().contains("--method program"));
        // Only a Plus/4's LIST is ambiguous, and only for codes of $80 and up in quotes.
        let is_garbled = |line: Line<'_>| {
            let quoted = line.bytes.split(|&byte| byte == b'"').skip(1).step_by(2);
            dialect.spec().garbles_quotes && quoted.flatten().any(|&byte| byte >= 0x80)
        };
        let typed = Program::from_file(&stored, Some(dialect)).unwrap();
        let may_differ = is_doubted && typed.lines().into_iter().any(is_garbled);
        assert!(
            source.program().is_some_and(|program| bytes(&program) == stored) || may_differ,
            "{stem}"
        );
    }
    let source = open(&data("commodore/plus4-ambiguous.list.bin").unwrap(), None).unwrap();
    assert!(source.notes()[1].message().contains("lines 10, 20, 30, 40, 50 may be wrong"));
}

#[test]
fn names_are_petcats() {
    let table = String::from_utf8(data("commodore/petscii.tsv").unwrap()).unwrap();
    assert_eq!(table.lines().count(), 257);
    for (code, row) in (0..=255).zip(table.lines().skip(1)) {
        for (model, expected) in [Model::C64, Model::Plus4].into_iter().zip(row.split('\t').skip(6))
        {
            let mut text = String::new();
            lister::push_petscii(code, model, Keywords::Small, &mut text);
            assert_eq!(text, expected);
        }
    }
}

#[test]
fn commodore_conventions_give_one_program() {
    let clean = image("10 print \"{clr}{down}{down}{down}{rvon}hi  S{CBM-A}\\~\"", Dialect::C64);
    for text in [
        "10 PRINT \"{CLEAR}{3 DOWN}{RVS ON}HI{2 SPACES}♥┌£π\"",
        ";a.prg ==0801==\n\n   10 print \"{$93}{down*3}{reverse on}hi{space*2}{shift-s}{cbm-a}{pound}{pi}\"\nREADY.\n",
        "My game\n10\tPRINT\u{a0}“{SC}{CD}{crsr down}{17}{RV}Hi  {sh s}[<A>]\\~”",
    ] {
        assert_eq!(image(text, Dialect::C64), clean, "{text}");
    }
    assert!(said("10 print \"{claer}\"", Dialect::C64).contains("did you mean {clear}?"));
}

#[test]
fn checks_name_the_place_and_the_cause() {
    let long = |length: usize| format!("10 rem {}", "x".repeat(length - 7));
    let big: String = (1..=400).map(|n| format!("{n} rem {}\n", "x".repeat(120))).collect();
    for (dialect, text, expected) in [
        (Dialect::C64, "10 on a goto 10,30", "1:17: warning: there is no line 30"),
        (Dialect::Tvc12, "10 IF A THEN 10 ELSE 5", "1:22: warning: there is no line 5"),
        (Dialect::C64, "10 end\n10 stop", "2:1: warning: line number 10 is repeated"),
        (Dialect::C64, "20 end\n10 stop", "2:1: warning: line 10 is out of order"),
        (Dialect::C64, "10 print \"ő\"", "1:11: warning: the C64 lacks this character"),
        (Dialect::C64, "10 end\nprint\n20 end", "2:1: error: `print` has no line number"),
        (Dialect::C64, "10 a=1:Q", "1:8: warning: the ROM drops a shifted"),
        (Dialect::C64, &long(81), "1:1: warning: line 10 is too long to type"),
        (Dialect::Tvc12, &long(252), "1:1: warning: line 10 is too long to type"),
        (Dialect::Tvc12, &long(300), "1:1: error: line 10 is too long to store"),
        (Dialect::Tvc12, "0 END", "1:1: error: TVC BASIC 1.2 refuses line number 0"),
        (Dialect::Tvc12, "10END", "1:1: error: a TVC would read"),
        (Dialect::Tvc22, &big, "error: the program is too big"),
    ] {
        assert!(said(text, dialect).starts_with(expected), "{}", said(text, dialect));
    }
    assert_eq!(said(&long(88), Dialect::Plus4), "");
}

#[test]
fn keywords_in_names_are_told_from_crunched_code() {
    for &dialect in DIALECTS {
        for name in [
            "total=1",
            "score=1",
            "print score",
            "a=total+1",
            "format=3",
            "x=premium",
            "for store=1 to 2",
        ] {
            assert!(
                said(&format!("10 {name}"), dialect).contains("contains the keyword"),
                "{name} in {dialect}"
            );
        }
        for code in [
            "fori=btocstepd:nexti",
            "ifaandbthenprintx",
            "onxgosub10,10",
            "x=peek(a)orb",
            "ifnotcthenb=1",
        ] {
            assert_eq!(said(&format!("10 {code}"), dialect), "", "{code} in {dialect}");
        }
    }
    assert!(said("10 door=1", Dialect::Plus4).contains("DOOR contains the keyword DO"));
}

#[test]
fn renumbering_moves_the_jumps_and_nothing_else() {
    let renumber = |text: &str| Listing::read(text, Dialect::Plus4, None).renumber(text, 100, 5);
    assert_eq!(
        renumber("1 on x goto 2, 1:print \"goto 2\";2\n2 if a then 1:else gO2:rem goto 1\n")
            .unwrap(),
        "100 on x goto 105, 100:print \"goto 2\";2\n105 if a then 100:else gO105:rem goto 1\n"
    );
    assert_eq!(renumber("1 goto 100").unwrap_err().place(), Some((1, 8)));
}

#[test]
fn odd_cas_files_keep_their_bytes() {
    let stream = data("tvc/02_tiny.save6.bin").unwrap();
    let clean = Program::from_file(&stream, None).unwrap();
    assert_eq!(clean.to_file()[..5], [0x11, 0, 1, 0, 27]);
    let mut junk = [&[b'x'; 128][..], &stream, &[0xE5; 101]].concat();
    junk[135] = 0x55;
    assert_eq!(Program::from_file(&junk, None).unwrap(), clean);

    junk[130] += 3;
    let with_code = Program::from_file(&junk, None).unwrap();
    assert_eq!((with_code.flaws(), with_code.lines()), (vec![Flaw::CodeBehind(3)], clean.lines()));
    assert_eq!(with_code.image(), &junk[144..158]);
    assert!(Program::from_file(&junk[..157], None).unwrap().check_loadable().is_ok());
    assert!(Program::from_file(&junk[..150], None).unwrap().check_loadable().is_err());
    junk[130] = 0;
    assert!(Program::from_file(&junk, None).unwrap_err().to_string().contains("length of 0"));
}

#[test]
fn the_machines_letters_settle_a_code_page() {
    for (file, dialect, expected) in [
        (&b"10 print \"\xa35\""[..], Dialect::C64, Some("10 print \"£5\"")),
        (b"10 PRINT \"sz\xa0m\"", Dialect::Tvc12, Some("10 PRINT \"szám\"")),
        (b"10 PRINT \"k\x94d\"", Dialect::Tvc12, Some("10 PRINT \"köd\"")),
        (b"10\xa0PRINT 1", Dialect::Tvc12, Some("10\u{a0}PRINT 1")),
        (b"# cr\xe8me\n10 end", Dialect::C64, Some("# crčme\n10 end")),
        (b"10 PRINT\xa0A", Dialect::Tvc12, None),
        (b"10 PRINT \"\xa35\"", Dialect::Tvc12, None),
        (b"10 print \"cr\xe8me\"", Dialect::C64, None),
    ] {
        match (open(file, Some(dialect)), expected) {
            (Err(why), None) => assert!(why.message().contains("--encoding"), "{why}"),
            (read, _) => assert_eq!(read.ok().map(|read| read.text()).as_deref(), expected),
        }
    }
}

#[test]
fn a_terminals_colours_are_dropped_outside_strings_and_a_nul_is_placed() {
    for &dialect in DIALECTS {
        let coloured = "\x1b[32m10 \x1b[1;34mPRINT\x1b[m 1\x1b[0m\n20 END";
        assert_eq!(image(coloured, dialect), image("10 PRINT 1\n20 END", dialect));
    }
    assert!(image("10 PRINT\"\x1b[0m\"", Dialect::C64).contains(&0x1B));
    let why = open(b"10 END\n20 PRI\0NT\n", None).unwrap_err().to_string();
    assert!(why.starts_with("2:7: error: this text has a NUL byte"), "{why}");
}

#[test]
fn tok64s_headers_name_the_machine() {
    for (header, dialect) in [
        ("start tok64 a", Some(Dialect::C64)),
        ("start bastext 4097 1.04\nstart tok64 a", Some(Dialect::Plus4)),
        ("start tok128 a", None),
    ] {
        assert_eq!(open(format!("{header}\n10 END").as_bytes(), None).unwrap().dialect, dialect);
    }
}

#[test]
fn the_samples_are_clean() {
    for &dialect in DIALECTS {
        assert_ne!(samples::samples(Some(dialect)).count(), 0);
        samples::samples(Some(dialect))
            .for_each(|sample| assert_eq!(said(sample.text, dialect), "", "{}", sample.name));
    }
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn every_well_formed_program_survives_listing(
        dialect in proptest::sample::select(DIALECTS),
        lines in proptest::collection::btree_map(1..=9999u16, proptest::collection::vec(prop_oneof![
            1..=255u8,
            proptest::sample::select(&b" \":{}$=[<>]0129AEFGORT\x83\x8f\xfb\xfc\xfd"[..]),
        ], 0..60), 0..6),
    ) {
        let lines: Vec<_> = lines.iter().map(|(&number, bytes)| Line { number, bytes }).collect();
        let program = Program::of_lines(dialect.basic(), dialect.start(), &lines);
        let again = open(program.list(Keywords::Small).as_bytes(), Some(dialect)).unwrap();
        prop_assert_eq!(again.program(), Some(program), "{:?}", again);
    }

    #[test]
    fn any_file_is_read_or_refused_and_a_binary_keeps_its_bytes(
        dialect in proptest::option::of(proptest::sample::select(DIALECTS)),
        start in proptest::sample::select(vec![
            Vec::new(), vec![1, 8], vec![1, 16], b"\r\r10 ".to_vec(), b"10 ".to_vec(),
            [&[0, 1, 40][..], &[0; 13]].concat(), [&[0x11][..], &[0; 128], &[1]].concat(),
        ]),
        rest in prop_oneof![any::<Vec<u8>>(), "([0-9 \n\":,{}$=*ő]|goto|PRINT|down){0,40}".prop_map(String::into_bytes)],
    ) {
        let suits = |family| dialect.is_none_or(|dialect| dialect.family() == family);
        let must_open = match start[..] {
            [1, 8 | 16] => !rest.is_empty() && suits(Family::Commodore),
            [0, 1, ..] => suits(Family::Tvc),
            [b'1', ..] => !rest.contains(&0) && str::from_utf8(&rest).is_ok(),
            _ => false,
        };
        let file = [start, rest].concat();
        let opened = open(&file, dialect);
        prop_assert!(opened.is_ok() || !must_open, "{opened:?}");
        if let Ok(source) = opened {
            prop_assert!(source.diagnostics().iter().all(|found| !found.message().is_empty()));
            match &source.content {
                Content::Program(program) => {
                    let image = program.image();
                    prop_assert!(image.is_empty() || file.windows(image.len()).any(|part| part == image));
                }
                Content::Text(text, listing) => _ = listing.renumber(text, 10, 10),
            }
        }
    }
}
