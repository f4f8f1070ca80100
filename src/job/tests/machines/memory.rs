//! Memory, and the screens and variables in it.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::*;
use crate::agent::{RangeError, page_of_text};
use crate::basic::variable::Name;
use crate::job::{AccessingVariable, ReadingText, WritingText};
use crate::screen::{Cell, Size};

#[test]
fn memory_is_read_and_written_but_the_program_is_spared() {
    for profile in ways() {
        let program = program(profile.basic.unwrap(), 200, 3);
        let (start, mut bench) = (program.address(), Bench::new(&profile).holding(&program));
        assert_eq!(bench.read(start + 5, 99).unwrap().value.0, program.image()[5..104]);
        bench.write(0x8000, b"\0\x01\xff").unwrap();
        assert_eq!(bench.memory(0x8000..0x8003), b"\0\x01\xff");
        let refused = bench.write(start + 9, b"x");
        assert!(matches!(cause(&refused), Error::Range(RangeError::InUse { .. })));
        assert_eq!(bench.state(), (Activity::Prompt, program.image()));
        assert!(bench.machine.is_restored());
    }
}

#[test]
fn a_page_goes_to_the_screen_as_screen_codes_and_comes_back() {
    for profile in ways().filter(is_commodore) {
        let (target, mut bench) = (profile.target().unwrap(), Bench::new(&profile));
        let text = "Az 1\n\x1b[7;97m@\x1b[0m♥π\n";
        bench.run(&WritingText::prepare(target.clone(), "page".into(), text).unwrap()).unwrap();
        let is_c64 = profile.machine == Some(Machine::C64);
        let (codes, colours) = if is_c64 { (0x0400, 0xD800) } else { (0x0C00, 0x0800) };
        let ram = bench.machine.ram();
        assert_eq!(ram[codes..][..5], [1, 26, 32, 49, 32]);
        assert_eq!((&ram[codes + 40..][..3], ram[colours + 40] & 15), (&[0x80, 0x53, 0x5E][..], 1));

        let page = bench.run(&ReadingText(target)).unwrap().value;
        let text = |row: usize| String::from_iter(page[row].iter().flat_map(|cell| cell.glyph));
        assert_eq!((page.len(), text(0).trim(), text(1).trim()), (25, "AZ 1", "@♥π"));
    }
}

#[test]
fn a_text_is_a_page_that_fits_or_is_refused() {
    let page = |text: &str| page_of_text(Size { columns: 40, rows: 25 }, text);
    assert!(page(&"x".repeat(41)).is_err() && page(&"x\n".repeat(26)).is_err());
    let texts = "(\\PC|[\n\t\x08\x0c]|\x1b\\[[0-9;]{0,6}[A-Hm]){0,200}";
    let mut runner = TestRunner::new(crate::seeded(0));
    let texts = (0..500).map(|_| texts.new_tree(&mut runner).unwrap().current());
    let pages = Vec::from_iter(texts.filter_map(|text| page(&text).ok()));
    let is_on_screen = |row: &Vec<Cell>| row.iter().skip(40).all(|cell| cell.glyph == Some(' '));
    assert!(pages.iter().all(|page| page.len() <= 25 && page.iter().all(is_on_screen)));
    assert!((100..500).contains(&pages.len()), "{}", pages.len());
}

#[test]
fn a_string_is_set_as_basic_3_5_keeps_strings() {
    let profile = Profile { resident: false, ..profile("plus4", "") };
    let name: Name = "C$".parse().unwrap();
    for (new, result) in [(None, "HELLO"), (Some("ab"), "AB")] {
        let mut bench = Bench::commodore(&profile);
        // As the ROM left them after C$="HELLO": the pointers, the variable, the string and its link.
        bench.machine.poke(&[
            (0x2F, b"\x0a\x10\x0a\x10\xf9\xfc"),
            (0x1003, b"\x43\x80\x05\xf9\xfc"),
            (0xFCF9, b"HELLO\x05\x10"),
        ]);
        let (target, charset) = (profile.target().unwrap(), profile.charset.clone());
        let new = new.map(|text| name.value(text, &charset).unwrap());
        let job = AccessingVariable { target, name, new, charset };
        assert_eq!(job.conclude(bench.run(&job)).unwrap(), result);
        if result == "AB" {
            assert_eq!((bench.machine.word(0x33), bench.machine.word(0x1006)), (0xFCF5, 0xFCF5));
            assert_eq!(bench.memory(0xFCF5..0xFD00), b"AB\x05\x10HELLO\x05\xff");
        }
    }
}

proptest::proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn a_number_keeps_its_nine_digits(digits in -999_999_999..=999_999_999_i32, exponent in -38..29) {
        let (name, charset): (Name, _) = ("A".parse().unwrap(), Default::default());
        let text = format!("{digits}E{exponent}");
        let spelt = name.value(&text, &charset).unwrap().to_text(&charset);
        proptest::prop_assert_eq!(spelt.parse::<f64>(), text.parse());
    }
}
