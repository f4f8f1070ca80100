//! What only the TVC has: its slots, its console, and its two ways in.

use super::super::tvc_rom::{STREAM, captured};
use super::videoton::{LONGEST, State};
use super::*;
use crate::basic::cas;
use crate::job::Stopping;

/// BASIC lines from the ROM, and behind them `code` bytes that hardly pack and end in zeros.
pub fn with_code(code: usize, seed: u64) -> Program {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut image = captured().image().to_vec();
    image.extend((0..code).rev().map(|left| if left < 3 { 0 } else { random.u8(..) }));
    Program::from_file(&cas::stream(&image, false), None).unwrap()
}

fn tvc() -> Bench<Videoton> {
    Bench::tvc(&profile("tvc", ""))
}

#[test]
fn a_program_loads_in_every_slot_and_runs_only_if_asked() {
    for (slot, name, is_run) in
        [(0, "tvc", false), (1, "tvc", true), (2, "tvc22", false), (3, "tvc22", true)]
    {
        let mut bench = Bench::with(&profile(name, ""), Videoton::new(slot));
        // The second load is the agent's that has stayed.
        for program in [bench.noise(300, 1), with_code(200, 2)] {
            bench.rig.events.clear();
            let outcome = bench.run(&loading(&program, &bench.profile, is_run, false));
            assert_eq!(check(&outcome), CheckKind::Crc, "slot {slot}");
            assert_eq!(bench.machine.state, if is_run { State::Started } else { State::Prompt });
            assert!(bench.machine.holds(program.image()) && bench.machine.is_restored());
        }
        assert!(!bench.has_asked_for_line(), "slot {slot}");
    }
}

#[test]
fn the_whole_basic_area_is_filled_without_an_overrun() {
    // Noise, and repeats from near and far of every length up to many pieces.
    let (mut random, mut image) = (fastrand::Rng::with_seed(2), with_code(500, 2).image().to_vec());
    while image.len() < LONGEST {
        image.extend((0..random.usize(..4)).map(|_| random.u8(..)));
        let (far, long) = (1 << random.u8(..16), 1 << random.u8(..10));
        let distance = random.usize(1..=image.len().min(far));
        (0..random.usize(..=long)).for_each(|_| image.push(image[image.len() - distance]));
    }
    image.truncate(LONGEST);
    let (program, mut bench) =
        (Program::from_file(&cas::stream(&image, false), None).unwrap(), tvc());
    assert_eq!(check(&bench.load(&program)), CheckKind::Crc);
    assert!(bench.machine.holds(&image) && bench.machine.is_restored());
    assert_eq!(bench.machine.board.card.overruns, 0);
    let sent = bench.rig.far.heard().len();
    assert!(sent < LONGEST / 4, "{sent} bytes were sent");
}

#[test]
fn a_save_has_the_machine_code_and_leaves_the_program_where_it_was() {
    let program = with_code(700, 3);
    let mut bench = tvc().holding(&program);
    for is_first in [true, false] {
        bench.rig.events.clear();
        assert_eq!(data(&bench.save()), program.to_file());
        assert!(bench.machine.holds(program.image()) && bench.machine.is_restored());
        assert_eq!(bench.has_asked_for_line(), is_first);
    }
}

#[test]
fn a_plain_save_is_understood_where_the_agents_line_was_asked_for() {
    let mut bench = tvc().holding(&captured());
    bench.machine.is_attended = false;
    bench.machine.enter("POKE 2921,6:SAVE#6");
    let outcome = bench.save();
    assert!(matches!(outcome.as_ref().unwrap().value, Arrival::Program(_, Check::NONE)));
    assert_eq!(data(&outcome), captured().to_file());
}

#[test]
fn load_6_may_be_typed_although_the_agent_is_in() {
    let mut bench = tvc().attached();
    bench.machine.enter("POKE 2921,6:LOAD#6");
    bench.advance(MS * 100);
    assert!(bench.machine.is_stock());
    bench.start(&bench.listing(&prose(3)));
    assert!(!bench.has_asked_for_line() && !bench.machine.is_stock());
}

#[test]
fn a_digit_of_noise_that_makes_a_command_a_line_fails_the_save() {
    let mut bench = tvc().holding(&captured());
    let ticket = bench.rig.start(&receiving(Method::Program, &bench.profile));
    bench.until(|it| it.has_prompted(|prompt| matches!(prompt, Prompt::Starting { .. })));
    let (far, line) = (bench.rig.far.clone(), bench.profile.target().unwrap().line());
    far.incoming().in_flight.push_back(cable::Frame { byte: b'1', start: bench.rig.now, line });
    let outcome = bench.finish(ticket);
    assert_eq!(*cause(&outcome), Error::CommandStored(1));
    assert!(bench.machine.is_restored());
}

#[test]
fn a_tvc_that_has_answered_before_is_not_sent_a_program_blindly() {
    let mut bench = tvc().attached();
    bench.machine.reset();
    bench.rig.far.outgoing().cut_after = Some(0);
    assert_eq!(*cause(&bench.load(&captured())), Error::Unanswered);
}

#[test]
fn an_agent_that_has_gone_is_said_to_be_so_and_is_forgotten() {
    let mut bench = tvc().attached();
    bench.machine.reset();
    let stopping = Stopping::prepare(&bench.profile).unwrap();
    assert_eq!(*cause(&bench.run(&stopping)), Error::Gone);
    assert_eq!(*cause(&bench.run(&stopping)), Error::NotAttached);
}

fn console() -> Bench<Videoton> {
    let mut bench = Bench::tvc(&profile("tvc-console", ""));
    bench.machine.is_attended = false;
    bench.machine.enter("POKE 2818,6:POKE 2826,6");
    bench.advance(MS * 100);
    bench
}

#[test]
fn a_console_loads_and_saves_with_nothing_typed_and_stays_a_console() {
    let (mut bench, program) = (console(), with_code(100, 6));
    let loaded = bench.run(&loading(&program, &bench.profile, false, true));
    assert!(check(&loaded) == CheckKind::Verified && bench.machine.holds(program.image()));
    assert_eq!(data(&bench.save()), program.to_file());
    assert_eq!((bench.machine.state, bench.machine.board.ram[2818]), (State::Prompt, 6));
}

/// A console whose program ran when another load began, and has just been stopped.
fn stopped_console() -> (Bench<Videoton>, Ticket<Delivery>) {
    let (mut bench, program) = (console(), with_code(100, 6));
    bench.run(&loading(&program, &bench.profile, true, false)).unwrap();
    assert_eq!(bench.machine.state, State::Started);

    let rig = &mut bench.rig;
    rig.far.put(b"ok, it prints\r\n", rig.now);
    let ticket = rig.start(&loading(&program, &bench.profile, false, false));
    let mut listener = |byte, _| panic!("{byte} was typed at a running program");
    assert!(!rig.advance(SECOND * 5, &mut listener) && rig.said().contains("CTRL+ESC"));
    // As both ROMs say it.
    rig.far.put(b"\r\nSTOP at line 10 \x0b\r\nok\x0b\r\n", rig.now);
    bench.machine.state = State::Prompt;
    (bench, ticket)
}

#[test]
fn a_console_is_not_typed_at_while_the_program_that_was_started_runs() {
    let (mut bench, ticket) = stopped_console();
    assert_eq!(check(&bench.finish(ticket)), CheckKind::Crc);
    assert!(!bench.has_said("POKE"));
}

#[test]
fn a_console_that_stopping_took_away_is_asked_for_again() {
    let (mut bench, ticket) = stopped_console();
    assert!(!bench.rig.advance(SECOND * 5, &mut deaf) && bench.has_said("POKE 2818,6"));
    bench.machine.enter(r#"OPEN#6:OUTPUT:PRINT#6:"?":POKE 2818,6"#);
    assert_eq!(check(&bench.finish(ticket)), CheckKind::Crc);
}

#[test]
fn without_cts_the_roms_load_follows_and_the_wire_is_named() {
    let (mut bench, program) = (tvc(), with_code(100, 4));
    bench.machine.board.card.cts = false;
    let job = loading(&program, &bench.profile, false, false);
    let outcome = bench.run(&job);
    assert_eq!(check(&outcome), CheckKind::Unchecked);
    assert!(bench.machine.holds(program.image()) && bench.machine.is_restored());
    assert!(job.conclude(outcome).unwrap().delivery.is_unanswered);
}

#[test]
fn with_the_agent_off_the_tvc_hears_only_the_roms_stream() {
    let mut bench = Bench::tvc(&rom_profile("tvc", ""));
    let outcome = bench.load(&captured());
    assert_eq!((check(&outcome), &bench.rig.far.heard()[..]), (CheckKind::Unchecked, STREAM));
    assert!(bench.machine.holds(captured().image()));
}

#[test]
fn the_agent_leaves_for_a_program_that_names_its_memory() {
    let mut bench = tvc().attached();
    let program = bench.listing(&["10 POKE 49,1".into()]);
    bench.start(&program);
    assert!(
        bench.has_noted(Note::DoesNotStay(agent::Reason::UsesMemory)) && bench.machine.is_stock()
    );
}

#[test]
fn an_agent_that_came_in_at_another_rate_is_still_taken_out() {
    let slower = Profile { fast_baud: "9600".parse().ok(), ..profile("tvc", "") };
    let mut bench = Bench::tvc(&slower).attached();
    bench.run(&crate::job::Detaching::prepare(&profile("tvc", "")).unwrap()).unwrap();
    assert!(bench.machine.is_stock());
}
