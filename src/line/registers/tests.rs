use proptest::prelude::*;

use super::*;
use crate::line::{Format, Parity, StopBits};

fn line(text: &str) -> Settings {
    let (baud, format) = text.split_once(' ').unwrap();
    Settings::new(baud.parse().unwrap(), format.parse().unwrap())
}

fn every_pair() -> impl Iterator<Item = (u8, u8)> {
    (0..=u16::MAX).map(|pair| pair.to_be_bytes().into())
}

#[test]
fn the_manuals_values() {
    for (format, code) in [("8N2", 238), ("8N1", 110), ("7E1", 122), ("7O1", 90), ("8E2", 254)] {
        assert_eq!(Tvc::encode(line(&format!("1200 {format}"))), Ok(Tvc::new(4, code)));
    }
    assert_eq!(Tvc::new(200, 0).settings(), line("19200 7N1"));
    for (control, text) in [
        (22, "300 8N1"),
        (150, "300 8N2"),
        (152, "1200 8N2"),
        (31, "19200 8N1"),
        (159, "19200 8N2"),
    ] {
        assert_eq!(Mos8551::encode(line(text)), Ok(Mos8551::new(control, 5)));
    }
    assert_eq!(Mos8551::encode(line("110 7S1")), Ok(Mos8551::new(0x33, 0xE5)));
    assert_eq!(Mos8551::new(0x94, 0x65).settings(), Ok(line("134.58 8E1")));
    assert_eq!(Mos8551::new(0xF3, 0x45).settings(), Ok(line("109.92 5N1.5")));
    assert_eq!(C64::encode(line("1200 8E2"), Video::Pal), Ok(C64::new(136, 0x60, None)));
}

#[test]
fn a_custom_c64_rate_follows_the_clock() {
    // T = clock / (2 x baud) - 100
    for (video, half_bit) in [(Video::Pal, 393u16), (Video::Ntsc, 411)] {
        let registers = C64::encode(line("1000 8N1"), video).unwrap();
        assert_eq!(registers, C64::new(0, 0, Some(half_bit.to_le_bytes())));
        assert!(registers.settings(video).unwrap().baud.matches(line("1000 8N1").baud));
    }
}

#[test]
fn every_value_that_gives_a_line_is_given_back_by_that_line() {
    for (a, b) in every_pair() {
        let tvc = Tvc::new(a, b).settings();
        assert_eq!(Tvc::encode(tvc).unwrap().settings(), tvc);
        match Mos8551::new(a, b).settings() {
            Ok(line) => assert_eq!(Mos8551::encode(line).unwrap().settings(), Ok(line)),
            Err(_) => assert_eq!(a & 15, 0),
        }
        match C64::new(a, b, None).settings(Video::Pal) {
            Ok(line) => assert_eq!(C64::encode(line, Video::Pal).unwrap().control(), a & !0x10),
            Err(_) => assert!(!(1..=10).contains(&(a & 15))),
        }
    }
    for value in 0..=255 {
        match I8251Mode::new(value).format() {
            Ok(format) => {
                let mode = I8251Mode::encode(Settings { format, ..line("300 8N1") }).unwrap();
                assert_eq!(mode.value() & 0xDC, value & 0xDC);
                assert_eq!(mode.format(), Ok(format));
            }
            Err(_) => assert!(value & 3 == 0 || value < 64),
        }
    }
}

#[test]
fn every_bit_of_every_register_has_a_meaning_that_leads_back_to_it() {
    for register in Register::all() {
        for value in 0..=255 {
            let fields = register.decode(value);
            assert_eq!(fields.iter().map(|field| u32::from(field.mask())).sum::<u32>(), 255);
            let meanings = Vec::from_iter(fields.iter().map(Field::meaning));
            let again = register.decode(register.encode(&meanings).unwrap());
            assert!(again.iter().map(Field::meaning).eq(meanings), "{register} {value}");
        }
    }
    assert_eq!(
        Register::I8251Command.encode(&["transmit enabled", "receive-enabled", "rts on"]),
        Some(0x25)
    );
}

#[test]
fn what_a_machine_cannot_do_has_a_nearest_that_it_can() {
    for machine in Machine::ALL {
        for (bits, parity, stop) in
            (5..=8).flat_map(|b| Parity::ALL.map(|p| StopBits::ALL.map(|s| (b, p, s)))).flatten()
        {
            for baud in ["1", "300", "3600", "57600"] {
                let wanted =
                    Settings::new(baud.parse().unwrap(), Format::new(bits, parity, stop).unwrap());
                let nearest =
                    machine.encode(wanted).map_or_else(|error| error.nearest(), |_| wanted);
                assert!(machine.encode(nearest).is_ok(), "{machine} {wanted}");
                assert!(nearest == wanted || wanted != line("300 8N1"), "{machine}");
            }
        }
    }
    let error = Mos8551::encode(line("38400 8E2")).unwrap_err();
    assert_eq!(error.nearest(), line("19200 8E1"));
    assert!(error.to_string().contains("no 38400 baud, and the 8551 has only one stop bit"));
}

#[test]
fn lines_from_books() {
    for (text, expected) in [
        ("POKE 2921,6:POKE 2922,238:OPEN#6:OUTPUT", "4800 8N2"),
        ("10 poke2921 , 2", "300 7E1"),
        ("open 5, 2, 2, chr$ (22) + chr$(5)", "300 8N1"),
        ("OPEN2,2,0,CHR$(30)+\"E\":PRINT#2:WAIT2003,32:SYS1016", "9600 8N1"),
        ("OPEN2,2,0,CHR$(8):PRINT#2:POKE781,2", "1200 8N1"),
        ("OPEN 2,2,3,CHR$(6+32)+CHR$(32+128)", "300 7M1"),
        ("OPEN 2,2,0,CHR$(0)+CHR$(0)+CHR$(227)+CHR$(3)", "450 8N1"),
        ("OUT 17,64:OUT 17,207:OUT 17,5", "300 8N2"),
        ("FOR I=0 TO 3:OUT 16*I+17,5:NEXT", "1200 7E1"),
        ("8551:status=$9A", "1200 7E1"),
        ("8551: control=9Fh, command=%101", "19200 8N2"),
        ("Tvc(baud: 5, format: 110)", "2400 8N1"),
        ("c64:control=0,ntsc=1036", "450 8E1"),
    ] {
        let applied =
            Reading::parse(text, None).and_then(|reading| reading.apply(line("1200 7E1")));
        assert_eq!(applied, Ok(line(expected)), "{text}");
    }
}

#[test]
fn lines_that_say_nothing_or_nonsense_are_refused() {
    for (text, why) in [
        ("PRINT 1", "sets no serial register"),
        ("POKE 2921,300", "`300` is not a number from 0 to 255"),
        ("POKE 2921,2*N", "is not a number"),
        ("OPEN 5,2,2,A$", "cannot read `A$`"),
        ("8551:mode=1", "it has control, command, status"),
        ("8551:control=16", "external clock"),
        ("c64:control=31", "past the end"),
    ] {
        let error = Reading::parse(text, None)
            .and_then(|reading| reading.apply(line("300 8N1")))
            .unwrap_err();
        assert!(error.to_string().contains(why), "{text}: {error}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(512))]

    #[test]
    fn pokes_give_their_values_however_they_are_spaced(baud: u8, format: u8, gap in " {0,2}") {
        let text = format!("{gap}POKE{gap}2921{gap},{gap}{baud}{gap}:{gap}poke{gap}2922,{format}");
        let applied = Reading::parse(&text, None).and_then(|reading| reading.apply(line("1 8N1")));
        prop_assert_eq!(applied, Ok(Tvc::new(baud, format).settings()));
    }

    #[test]
    fn any_text_gives_values_or_a_reason(
        text in "(POKE|OUT|OPEN|5,2,2,|2921,|17,|CHR\\$\\(|8551:|c64:|control=|pal=|[0-9]{1,11}|[\"():,+*$ő ]){0,9}",
    ) {
        match Reading::parse(&text, None) {
            Ok(reading) => prop_assert!(reading.apply(line("1 8N1")).is_ok() || !reading.values().is_empty()),
            Err(why) => prop_assert!(!why.to_string().is_empty()),
        }
    }
}

#[test]
fn the_multiplexer_manuals_outs() {
    for (multiplexer, text, meaning) in [
        (Multiplexer::new(0, [0], None), "OUT 24,254", "sends to line 0"),
        (
            Multiplexer::new(1, [9, 10, 12, 13], Some(0)),
            "OUT 40,201",
            "sends to lines 1, 2, 4 and 5",
        ),
        (Multiplexer::new(3, [], Some(29)), "OUT 72,255:OUT 68,5", "listens to line 5"),
    ] {
        assert_eq!(multiplexer.to_string(), text);
        let reading = Reading::parse(text, None).unwrap();
        assert_eq!(reading.values(), Vec::from_iter(multiplexer.registers()));
        let &(register, value) = reading.values().last().unwrap();
        assert_eq!(register.decode(value).last().unwrap().meaning(), meaning);
    }
}
