//! The agent that stays, on every machine.

use super::*;
use crate::agent::{Detached, Stopped};
use crate::job::{Detaching, Stopping};

#[test]
fn a_program_crosses_packed_and_then_only_its_changes_do() {
    for profile in usual() {
        let (mut bench, mut lines) =
            (Bench::new(&profile).through_adapter().attached(), prose(100));
        let program = bench.listing(&lines);
        let whole = bench.start(&program);
        assert!(whole < program.image().len() * 2 / 3, "{whole}");
        let edits: [fn(&mut Vec<String>); 4] = [
            |lines| lines[0].push_str(":rem longer"),
            |lines| drop(lines.drain(3..9)),
            |lines| {
                lines.remove(10);
                lines[40].push_str(":rem longer than the line that has gone from before it");
            },
            |_| {},
        ];
        for edit in edits {
            edit(&mut lines);
            let sent = bench.start(&bench.listing(&lines));
            assert!(sent < 400, "{sent}");
        }
        // A change behind the PC's back.
        bench.machine.ram()[usize::from(program.address()) + 500] ^= 1;
        assert!(bench.start(&bench.listing(&lines)) > whole / 2);
        assert_eq!(bench.rig.said(), "");
    }
}

#[test]
fn edits_on_a_noisy_line_give_the_right_program() {
    for profile in usual() {
        let (mut bench, mut lines) = (Bench::new(&profile).attached(), prose(40));
        bench.start(&bench.listing(&lines));
        let mut successes = 0;
        for seed in 0..4 {
            bench.rig.far.add_noise(seed, 150, 70);
            lines[seed as usize].push_str(":rem");
            let program = bench.listing(&lines);
            if bench.load(&program).is_ok() {
                assert_eq!(bench.machine.program(), program.image());
                successes += 1;
            }
        }
        assert!(successes >= 3, "{successes}");
    }
}

/// A machine that still waits in a load whose bytes have stopped coming.
fn half_loaded(profile: &Profile) -> Bench {
    let mut bench = Bench::new(profile).attached();
    let ticket = bench.rig.start(&loading(&bench.noise(3000, 1), profile, true, false));
    let before = bench.rig.far.heard().len();
    bench.until(|it| it.rig.far.incoming().history.len() >= before + 1500);
    bench.rig.command(Command::Cancel);
    assert!(bench.finish(ticket).is_err());
    bench
}

#[test]
fn half_a_program_is_never_saved_and_never_left() {
    for profile in usual() {
        let mut bench = half_loaded(&profile);
        // Either the agent still holds the half, or it has given up and cleared it away.
        let outcome = bench.save();
        match &outcome {
            Ok(_) => assert_eq!(data(&outcome), bench.listing(&[]).to_file()),
            Err(failure) => {
                assert!(*cause(&outcome) == Error::HalfLoaded && failure.part.is_empty())
            }
        }
        assert!(bench.has_no_program() && bench.machine.is_restored());

        let mut bench = half_loaded(&profile);
        bench.start(&bench.listing(&prose(5)));
    }
}

#[test]
fn after_a_reset_the_line_is_asked_for_again_at_once() {
    for profile in usual() {
        let mut bench = Bench::new(&profile).attached();
        let program = bench.listing(&prose(3));
        bench.machine.reset();
        let began = bench.rig.now;
        let ticket = bench.rig.start(&loading(&program, &profile, false, false));
        bench.until(|it| it.has_asked_for_line());
        assert!(bench.rig.now - began < SECOND * 3, "{:?}", bench.rig.now - began);
        let asked = bench.rig.now;
        let time = bench.finish(ticket).unwrap().summary.time;
        assert!(time < bench.rig.now - asked, "the calls in vain were counted");
        assert!(bench.machine.program() == program.image() && !bench.machine.is_stock());
    }
}

#[test]
fn noise_and_chat_are_not_answered() {
    for profile in usual() {
        let mut bench = Bench::new(&profile).attached();
        let (far, now) = (bench.rig.far.clone(), bench.rig.now);
        let (answers, mut random) = (far.outgoing().history.len(), fastrand::Rng::with_seed(1));
        let line = crate::line::Settings { baud: "4800".parse().unwrap(), ..profile.line };
        let frame = |n| cable::Frame { byte: random.u8(1..), start: now + MS * 3 * n, line };
        far.incoming().in_flight.extend((0..300).map(frame));
        bench.advance(SECOND * 2);
        assert!(far.outgoing().history.len() == answers && bench.machine.is_restored());
        bench.start(&bench.listing(&prose(3)));
        assert_eq!(bench.rig.said(), "");
    }
}

#[test]
fn a_running_program_is_read_and_goes_on_until_it_is_stopped() {
    for profile in usual() {
        let mut bench = Bench::new(&profile).attached();
        let program = bench.listing(&prose(3));
        bench.start(&program);
        assert_eq!(bench.read(program.address(), 9).unwrap().value.0, program.image()[..9]);
        assert_eq!(bench.machine.activity(), Activity::Program);
        for expected in [Stopped::Stopped, Stopped::WasNotRunning] {
            assert_eq!(bench.run(&Stopping::prepare(&profile).unwrap()).unwrap().value, expected);
            assert_eq!(bench.state(), (Activity::Prompt, program.image()));
        }
    }
}

#[test]
fn a_program_is_stopped_although_it_has_only_just_been_sent() {
    for profile in usual() {
        let mut bench = Bench::new(&profile).through_adapter().attached();
        bench.rig.start(&loading(&bench.listing(&prose(3)), &profile, true, false));
        bench.advance(SECOND * 9);
        assert_eq!(
            bench.run(&Stopping::prepare(&profile).unwrap()).unwrap().value,
            Stopped::Stopped
        );
        assert_eq!(bench.machine.activity(), Activity::Prompt);
    }
}

#[test]
fn it_is_detached_under_a_running_program() {
    for profile in usual() {
        let mut bench = Bench::new(&profile).attached();
        bench.start(&bench.listing(&prose(3)));
        for expected in [Detached::Removed, Detached::NotAttached] {
            assert_eq!(bench.run(&Detaching::prepare(&profile).unwrap()).unwrap().value, expected);
            assert!(bench.machine.is_stock() && bench.machine.activity() == Activity::Program);
        }
    }
}
