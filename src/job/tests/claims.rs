//! How a link shares the line between its task and the user.

use super::*;
use crate::job::{Setup, link_config, server};
use crate::line::{Flow, Settings};
use crate::link;
use crate::wire::{self, Burst, Claim, Commands, Pace, Reporter, Task};

fn keys(bytes: &[u8]) -> link::Command {
    link::Command::Send(vec![Burst { bytes: bytes.into(), pace: Pace::Keys }])
}

/// A rig whose task sends 100 `b`s at a time in the background, at 19200 baud, and gives way.
fn in_background(profile: &Profile) -> Rig {
    let fast = Settings { baud: "19200".parse().unwrap(), ..profile.line };
    let task = Task::new(async move |wire, _: Commands<()>, _: Reporter<()>| {
        loop {
            while !wire.view().is_wanted {
                wire.claim(Claim::Background { is_logged: false });
                wire.set_line(fast);
                wire.send(&[b'b'; 100]);
                assert!(matches!(wire.drain().await, Ok(()) | Err(wire::Error::Cancelled)));
            }
            wire.release();
            wire.wait(None, || !wire.view().is_wanted && wire.view().drained).await.unwrap();
        }
    });
    Rig::with_task(profile, task)
}

#[test]
fn the_users_bytes_wait_for_a_step_in_the_background_and_go_at_their_own_rate() {
    let profile = profile("plain", "300 8N1");
    let mut rig = in_background(&profile);
    rig.advance(MS * 70, &mut deaf);
    assert!(!rig.status().backlog);
    rig.command(keys(b"hi"));
    rig.advance(MS * 200, &mut deaf);
    assert!(rig.far.heard().starts_with(&[&[b'b'; 200][..], b"hib"].concat()));
    let rates = Vec::from_iter(rig.far.incoming().history[199..203].iter().map(|it| it.line.baud));
    assert_eq!(rates.iter().map(|it| it.rounded()).collect::<Vec<_>>(), [19200, 300, 300, 19200]);
    let traffic = rig.events.iter().filter_map(|event| match event {
        Event::Link(link::Event::Traffic(traffic)) => Some(traffic.bytes.clone()),
        _ => None,
    });
    assert_eq!(Vec::from_iter(traffic).concat(), b"hi");
}

#[test]
fn held_output_does_not_keep_the_background_from_giving_way() {
    let mut profile = profile("plain", "");
    profile.flow = Flow::RtsCts;
    let mut rig = in_background(&profile);
    rig.far.outgoing().outputs.rts = false;
    rig.advance(MS * 100, &mut deaf);
    profile.flow = Flow::None;
    rig.command(link::Command::Configure(link_config(&profile, Setup::TIMEOUT)));
    rig.command(keys(b"hi"));
    rig.advance(MS * 1000, &mut deaf);
    assert!(rig.far.heard().starts_with(b"hib"));
}

#[test]
fn keys_pass_a_server_which_then_listens_again() {
    let (profile, folder) = (profile("c64", ""), tempfile::tempdir().unwrap());
    let (mut rig, server) = (Rig::new(&profile), server(folder.path(), &profile).unwrap());
    let serving = server.target.line();
    rig.command(Command::Serve(Some(server)));
    rig.advance(MS * 100, &mut deaf);
    rig.command(keys(b"hi"));
    rig.advance(MS * 1000, &mut deaf);
    let sent = Vec::from_iter(rig.far.incoming().history.iter().map(|it| (it.byte, it.line)));
    assert_eq!(sent, [(b'h', profile.line), (b'i', profile.line)]);
    assert_eq!((rig.status().line, rig.engine.turn(rig.now)), (serving, None));
}

#[test]
fn an_idle_link_sleeps_again_after_keys_and_after_a_cancel() {
    let mut rig = Rig::new(&profile("plain", "300 8N1"));
    rig.command(keys(&[b'x'; 100]));
    rig.advance(MS * 100, &mut deaf);
    rig.command(Command::Cancel);
    rig.command(keys(b"y"));
    rig.advance(MS * 200, &mut deaf);
    assert_eq!((rig.far.heard(), rig.engine.turn(rig.now)), (b"xxxxy".into(), None));
}
