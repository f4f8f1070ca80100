//! What only the Plus/4 and the C64 have.

use super::commodore::{Board, State};
use super::*;
use crate::agent::{Expected, Reason, Reply};

/// Each profile, and an address at the top of BASIC's memory that the resident agent takes.
const TOPS: [(&str, u16); 2] = [("plus4", 0xFC00), ("c64", 0x9F00)];

fn bench(name: &str) -> Bench<Commodore> {
    Bench::commodore(&profile(name, ""))
}

#[test]
fn the_c64_keeps_its_bit_times_at_either_clock_and_with_the_rates_two_percent_apart() {
    for (baud, clock) in
        ["9600 8N1", "19200 8N1"].into_iter().flat_map(|baud| [(baud, PAL), (baud, NTSC)])
    {
        let [slow, exact, fast] = [0.98, 1.0, 1.02].map(|error| {
            let machine = Commodore::new(crate::charset::petscii::Model::C64, clock * error);
            let mut bench = Bench::with(&profile("c64", baud), machine);
            bench.machine.ram()[0x02A6] = (clock == PAL).into();
            bench.run(&loading(&bench.noise(600, 2), &bench.profile, false, true)).unwrap();
            bench.rig.far.heard().len()
        });
        // A call may have to be made again, but no block.
        assert!(slow.max(fast) < exact + 64, "retries at {baud} and {clock} Hz");
    }
}

#[test]
fn machine_code_goes_to_its_own_address_unless_that_is_the_agents() {
    let mut bench = bench("c64");
    // INC $C100, RTS
    let code = Program::from_file(b"\x00\xc0\xee\x00\xc1\x60", bench.profile.basic).unwrap();
    bench.run(&loading(&code, &bench.profile, true, false)).unwrap();
    assert_eq!((bench.machine.ram()[0xC100], bench.machine.state), (1, State::Returned));
    assert!(bench.has_no_program());

    let options = SendOptions { method: Method::Program, ..SendOptions::default() };
    for (file, why) in [(b"\x3c\x03\x60\x00", "agent"), (b"\xff\xcf\x60\x00", "$CFFF")] {
        let error = Sending::prepare("a.prg", file.to_vec(), &bench.profile, options).unwrap_err();
        assert!(format!("{error:#}").contains(why), "{error:#}");
    }
}

#[test]
fn a_greeting_that_never_comes_is_explained() {
    let mut bench = bench("plus4");
    bench.machine.type_line(b"\xf8\x80");
    let outcome = bench.save();
    assert!(bench.has_said(r#"OPEN2,2,0,CHR$(31)+"E":PRINT#2:WAIT2003,32:SYS1016"#));
    assert!(matches!(cause(&outcome), Error::Timeout { expected: Expected::TypedLine, .. }));
    assert!(failure(&outcome).contains("heard only other bytes (F8 80)"));
}

#[test]
fn a_stray_byte_before_the_first_stages_answer_costs_nothing() {
    for (name, _) in TOPS {
        let (mut plain, mut bench) = (bench(name), bench(name));
        let program = bench.listing(&prose(3));
        let ticket = bench.rig.start(&loading(&program, &bench.profile, true, false));
        bench.until(|it| !it.rig.far.heard().is_empty());
        bench.rig.far.put(b"\xf8", bench.rig.now);
        bench.finish(ticket).unwrap();
        assert_eq!(bench.rig.far.heard().len(), plain.start(&program));
    }
}

#[test]
fn a_program_is_unpacked_with_no_room_above_it() {
    for (name, _) in TOPS {
        let mut bench = bench(name).attached();
        let program = bench.listing(&prose(90));
        let end = bench.machine.word(0x2B) + program.image().len();
        bench.machine.board().set_word(0x37, end as u16);
        bench.machine.ram()[end..][..2000].fill(0xAA);
        assert!(bench.start(&program) < program.image().len() * 2 / 3);
        assert_eq!(bench.memory(end..end + 2000), [0xAA; 2000]);
    }
}

#[test]
fn a_plus4_takes_a_packed_program_that_reaches_up_to_its_agent() {
    let mut bench = bench("plus4").attached();
    let room = bench.machine.word(0x37) - bench.machine.word(0x2B);
    let lines = prose(2000);
    let fits = |count: &usize| {
        let program = Listing::read(&lines[..*count].join("\n"), Dialect::Plus4, None).program();
        program.is_some_and(|it| it.image().len() < room - 300)
    };
    let program = bench.listing(&lines[..Vec::from_iter(1..lines.len()).partition_point(fits)]);
    assert!(bench.start(&program) < program.image().len() / 2 && program.image().len() > 55_000);
}

#[test]
fn after_a_reset_the_sys_will_do() {
    for (name, sys) in [("plus4", 1548), ("c64", 40704)] {
        let mut bench = bench(name).attached();
        let program = bench.listing(&prose(3));
        bench.machine.reset();
        bench.machine.is_attended = false;
        let ticket = bench.rig.start(&loading(&program, &bench.profile, false, false));
        bench.until(|it| it.has_said(&format!("SYS{sys}")));
        bench.machine.sys(sys);
        bench.finish(ticket).unwrap();
        assert!(bench.machine.program() == program.image() && !bench.machine.is_stock());
    }
}

#[test]
fn the_line_may_be_typed_before_the_pc_begins() {
    for ((name, _), is_reset) in TOPS.into_iter().flat_map(|it| [(it, false), (it, true)]) {
        let mut bench = bench(name).attached();
        if is_reset {
            bench.machine.reset();
        }
        bench.machine.type_line(b"");
        let program = bench.listing(&prose(3));
        let ticket = bench.rig.start(&loading(&program, &bench.profile, false, false));
        if !bench.advance(SECOND * 2) {
            bench.rig.command(Command::Reply(Reply::Yes));
        }
        bench.finish(ticket).unwrap();
        assert!(bench.machine.program() == program.image() && bench.machine.is_restored());
    }
}

#[test]
fn a_port_that_a_chat_has_left_open_is_no_obstacle() {
    for (name, _) in TOPS {
        let mut bench = bench(name).attached();
        bench.machine.open_port();
        bench.start(&bench.listing(&prose(3)));
        assert!(bench.machine.is_restored() && bench.rig.said().is_empty());
    }
}

#[test]
fn the_agent_takes_itself_out_for_a_program_that_it_would_harm() {
    for (name, top) in TOPS {
        let listing = |text: &str| bench(name).listing(&[text.into()]).to_file();
        for (file, why) in [
            ([listing("10 sys 4200"), vec![0x60; 20]].concat(), Reason::MachineCode),
            (listing(&format!("10 poke {top},1")), Reason::UsesMemory),
            (listing("10 poke 56,253"), Reason::UsesMemory),
            ([&top.to_le_bytes()[..], &[0xEA; 256]].concat(), Reason::MachineCode),
        ] {
            let mut bench = bench(name).attached();
            let program = Program::from_file(&file, bench.profile.basic).unwrap();
            bench.load(&program).unwrap();
            assert!(bench.machine.ram()[program.address().into()..].starts_with(program.image()));
            assert!(bench.has_noted(Note::DoesNotStay(why)), "{}", bench.rig.said());
            assert!(bench.machine.is_stock() && bench.machine.is_restored());
        }
    }
}

#[test]
fn the_agent_makes_way_for_memory_that_is_written() {
    for (name, top) in [("plus4", 0xF600_u16), ("c64", 0x9F00)] {
        let (mut bench, range) = (bench(name).attached(), top.into()..usize::from(top) + 256);
        bench.write(top, &[7; 256]).unwrap();
        assert_eq!(bench.memory(range), [7; 256]);
        assert!(
            bench.has_said("overlaps") && bench.machine.is_stock() && bench.machine.is_restored()
        );
    }
}

#[test]
fn a_plus4s_strings_are_moved_from_under_the_agent() {
    let mut bench = bench("plus4");
    // C$="HELLO", with a dead string of two characters above it.
    bench.machine.poke(&[
        (0x2F, b"\x0a\x10\x0a\x10\xf5\xfc"),
        (0x1003, b"\x43\x80\x05\xf5\xfc"),
        (0xFCF5, b"HELLO\x05\x10AB\x02\xff"),
    ]);
    bench.save().unwrap();
    let (strings, top) = (bench.machine.word(0x33), bench.machine.word(0x37));
    assert!(top < 0xFD00 && bench.machine.word(0x1006) == strings);
    assert_eq!(bench.memory(strings..top), b"HELLO\x05\x10AB\x02\xff");
}

#[test]
fn a_c64_steps_down_when_the_higher_rate_fails_and_reads_its_rom() {
    for mut bench in [bench("c64"), bench("c64").attached()] {
        bench.machine.board().fastest = 9600.0;
        bench.start(&bench.listing(&prose(20)));
        assert!(bench.has_said("goes on at 9600"));
        let read = bench.read(0xF600, 9).unwrap();
        assert_eq!(read.value.0, Vec::from_iter((0xF600..0xF609).map(Board::rom)));
        assert!(read.summary.time < MS * 300);
    }
}

#[test]
fn the_last_releases_agent_saves_and_is_replaced_at_a_load_with_nothing_typed() {
    let released: [(_, &[u8]); 2] = [
        ("plus4", include_bytes!("../../../../tests/data/agents-3949d8b/plus4-resident.bin")),
        ("c64", include_bytes!("../../../../tests/data/agents-3949d8b/c64-resident.bin")),
    ];
    for (name, file) in released {
        let bench = bench(name);
        let (old, new) = (bench.noise(200, 1), bench.noise(300, 2));
        let mut bench = bench.holding(&old);
        let target = crate::machine::with_resident(bench.profile.machine.unwrap(), file);
        bench.run(&crate::job::ReadingText(target)).unwrap();
        bench.rig.events.clear();
        assert_eq!(data(&bench.save()), old.to_file());
        assert!(bench.start(&new) > 1500, "the agent was not sent");
        assert!(bench.start(&new) < 200 && !bench.has_asked_for_line());
    }
}

#[test]
fn a_profile_whose_agent_cannot_stay_offers_no_stop() {
    let no_rate = Profile { fast_baud: None, ..profile("c64", "") };
    let slow = Profile { program_baud: "1200".parse().ok(), ..profile("plus4", "") };
    for profile in [no_rate, slow] {
        assert!(crate::job::Stopping::prepare(&profile).is_err());
    }
}
