//! Programs into and out of every machine, by every way in.

use super::*;

#[test]
fn a_program_goes_in_runs_and_comes_out_again_with_or_without_an_adapter() {
    for (profile, has_adapter) in ways().flat_map(|it| [(it.clone(), false), (it, true)]) {
        let bench = || Bench::new(&profile);
        let bench = || if has_adapter { bench().through_adapter() } else { bench() };
        let mut first = bench();
        let program = first.noise(1500, 1);
        assert_eq!(
            check(&first.run(&loading(&program, &profile, true, true))),
            CheckKind::Verified
        );
        assert_eq!(first.state(), (Activity::Program, program.image()));
        assert!(first.machine.is_restored());
        let stays = profile.resident && (profile.fast_baud.is_some() || profile.name != "c64");
        assert_eq!(first.machine.is_stock(), !stays);
        assert_eq!(first.rig.far.incoming().line, Some(profile.line));

        let mut second = bench().holding(&program);
        assert_eq!(data(&second.save()), program.to_file());
        assert_eq!(second.state(), (Activity::Prompt, program.image()));
        assert!(second.machine.is_restored());
    }
}

#[test]
fn the_stop_key_at_any_moment_leaves_the_old_program_or_none_and_a_usable_machine() {
    for profile in ways() {
        // The TVC's LOAD#6 is the ROM's own until its agent is in.
        let first = if is_commodore(&profile) { [120, 400] } else { [1100, 1300] };
        for bytes_in in first.into_iter().chain([2500, 3000]) {
            let bench = Bench::new(&profile);
            let (old, new) = (bench.noise(100, 3), bench.noise(4000, 4));
            let mut bench = bench.holding(&old);
            let ticket = bench.rig.start(&loading(&new, &profile, false, false));
            bench.until(|it| {
                it.rig.far.incoming().history.len() >= bytes_in
                    && it.machine.activity() == Activity::Transfer
            });
            bench.machine.press_stop();
            let key = crate::machine::describe(profile.machine.unwrap()).stop_key;
            let why = failure(&bench.finish(ticket));
            assert!(why.contains(key) && bench.machine.is_restored(), "{bytes_in}: {why}");
            assert!(bench.machine.program() == old.image() || bench.has_no_program(), "{bytes_in}");
        }
    }
}

#[test]
fn a_cancelled_load_says_that_the_program_is_gone_and_the_machine_recovers_by_itself() {
    for profile in usual() {
        let mut bench = Bench::new(&profile);
        let ticket = bench.rig.start(&loading(&bench.noise(4000, 5), &profile, true, false));
        bench.until(|it| it.rig.far.incoming().history.len() >= 3500);
        bench.rig.command(Command::Cancel);
        let outcome = bench.finish(ticket);
        assert!(cause(&outcome).is_cancelled() && failure(&outcome).contains("no program"));
        bench.advance(SECOND * 12);
        assert!(bench.has_no_program() && bench.machine.is_restored());
        assert_eq!(bench.machine.activity(), Activity::Prompt);
    }
}

#[test]
fn a_noisy_line_costs_retries_and_never_gives_a_wrong_program() {
    let mut failures = Vec::new();
    for profile in ways() {
        let before = failures.len();
        for (seed, is_load) in (0..4).zip([true, false].repeat(2)) {
            let mut bench = Bench::new(&profile);
            let program = bench.noise(1200, seed);
            // The TVC's agent is sent whole, so noise in it would mostly test the start.
            let spared = if is_commodore(&profile) { unprotected(&profile) } else { 1200 };
            bench.rig.far.add_noise(seed, 900, spared);
            let is_right = if is_load {
                let check = sent(&bench.load(&program));
                check.map(|it| {
                    (it != Check::NONE).then(|| bench.machine.program() == program.image())
                })
            } else {
                let outcome = bench.holding(&program).save();
                let why = outcome.as_ref().err().map(ToString::to_string);
                why.map_or(Ok(Some(data(&outcome) == program.to_file())), Err)
            };
            assert_ne!(is_right, Ok(Some(false)), "seed {seed}");
            failures.extend((is_right != Ok(Some(true))).then_some(is_right));
        }
        assert!(failures.len() - before <= 2, "{failures:#?}");
    }
    assert!(failures.len() <= 5, "of 28 transfers: {failures:#?}");
}
