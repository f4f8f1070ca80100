use super::*;
use crate::line::Flow;
use crate::wire::Hold;

#[test]
fn at_most_two_bytes_leave_after_a_stop_and_none_is_lost() {
    let guides = Flow::XonXoff { xon: 253, xoff: 254 };
    for (flow, why) in [
        (Flow::RtsCts, Hold::Cts),
        (Flow::RtsDsr, Hold::Dsr),
        (Flow::XON_XOFF, Hold::Xoff),
        (guides, Hold::Xoff),
    ] {
        for (line, phase) in ["300 8N1", "19200 8N2", "115200 8N1"]
            .into_iter()
            .flat_map(|line| (0..8).map(move |phase| (line, phase)))
        {
            let mut profile = profile("plain", line);
            profile.flow = flow;
            let (mut rig, frame) = (Rig::new(&profile), profile.line.frame_time());
            let signal = |rig: &mut Rig, go: bool| match flow {
                Flow::XonXoff { xon, xoff } => {
                    rig.far.put(&[if go { xon } else { xoff }], rig.now - frame)
                }
                Flow::RtsCts => rig.far.outgoing().outputs.rts = go,
                _ => rig.far.outgoing().outputs.dtr = go,
            };
            let text = "0123456789".repeat(10);
            let ticket = rig.start(&sending(text.clone(), Method::Raw, &profile));
            rig.advance(frame * 20 + frame * phase / 8, &mut deaf);
            let stopped_at = rig.now;
            signal(&mut rig, false);
            rig.advance(MS * 2000, &mut deaf);
            let late = rig
                .far
                .incoming()
                .history
                .iter()
                .filter(|sent| sent.start + frame > stopped_at)
                .count();
            assert!(late <= 2, "{late} with {flow} at {line}");
            assert_eq!(rig.status().hold, Some(why));

            signal(&mut rig, true);
            rig.advance(MS * 9000, &mut deaf);
            ticket.take().unwrap().unwrap();
            assert_eq!((rig.far.heard(), rig.status().hold), (text.into_bytes(), None));
        }
    }
}

#[test]
fn flow_control_keeps_four_fifths_of_the_line_on_a_millisecond_timer() {
    // A sleep ends late by a fixed time, or at the first tick after a whole number of milliseconds.
    let timers: [fn(u32) -> Duration; 4] =
        [|_| MS / 2, |_| MS, |_| MS * 2, |turn| MS + MS * (turn * 7 % 10) / 10];
    for flow in [Flow::RtsCts, Flow::RtsDsr, Flow::XON_XOFF] {
        for baud in [1200, 4800, 9600, 19200, 38400, 115_200] {
            for (which, lateness) in timers.iter().enumerate() {
                let mut profile = profile("plain", &format!("{baud} 8N1"));
                profile.flow = flow;
                let mut rig = Rig::new(&profile);
                rig.start(&sending([b'x'; 1000], Method::Raw, &profile));
                // The rig's own loop would also wake the engine whenever a byte reaches the far end.
                for turn in 0..5000 {
                    let Some(deadline) = rig.engine.turn(rig.now) else { break };
                    rig.now = deadline.max(rig.now) + lateness(turn);
                }
                assert_eq!(rig.far.heard().len(), 1000);
                let took = rig.far.incoming().free_at;
                let share = (profile.line.frame_time() * 1000).div_duration_f64(took);
                assert!(share >= 0.8, "{share} with {flow} at {baud} on timer {which}");
            }
        }
    }
}

#[test]
fn catching_up_is_bounded_and_ends_with_the_lateness() {
    let mut profile = profile("plain", "10000 8N1");
    profile.flow = Flow::RtsCts;
    let mut rig = Rig::new(&profile);
    rig.start(&sending([b'x'; 1000], Method::Raw, &profile));
    let mut ahead_after = |lateness: Duration, turns: u32| {
        let mut ahead = Duration::ZERO;
        for _ in 0..turns {
            let deadline = rig.engine.turn(rig.now).unwrap();
            ahead = rig.far.incoming().free_at.saturating_sub(rig.now);
            rig.now = deadline + lateness;
        }
        ahead
    };
    // A frame takes 1 ms.
    assert!(ahead_after(MS * 100, 5) <= MS * 4);
    assert!(ahead_after(Duration::ZERO, 5) <= MS * 2);
}

#[test]
fn output_that_can_never_leave_times_out_with_the_reason() {
    let mut profile = profile("plain", "");
    profile.flow = Flow::RtsCts;
    let mut rig = Rig::new(&profile);
    rig.far.outgoing().outputs.rts = false;
    assert!(
        failure(&rig.run(&sending("a", Method::Raw, &profile), &mut deaf)).contains("CTS is off")
    );
}

#[test]
fn an_idle_link_has_no_deadline_and_an_unplugged_one_looks_twice_a_second() {
    let mut rig = Rig::new(&profile("plain", ""));
    assert_eq!(rig.engine.turn(MS), None);
    rig.far.outgoing().unplugged = true;
    assert_eq!(rig.engine.turn(MS * 2), Some(MS * 502));
}
