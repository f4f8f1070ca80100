//! Starting a chat program. The models run no BASIC, so a test says the program's sign for it.

use super::*;
use crate::agent::{ChatProgram, Expected, Reply};
use crate::job::{Chatting, Setup};
use crate::line::Flow;
use crate::port::Port;

/// Longer than any agent waits for the PC.
const THINKING: Duration = Duration::from_secs(12);

fn chat_program(profile: &Profile) -> ChatProgram {
    profile.target().unwrap().chat_program(profile.line).unwrap()
}

fn begin(bench: &mut Bench) -> Ticket<bool> {
    bench.rig.start(&Chatting::prepare(&bench.profile).unwrap())
}

/// Waits for the load, and says the sign at the chat program's own settings.
fn finish(mut bench: Bench, ticket: Ticket<bool>) {
    let chat = chat_program(&bench.profile);
    bench.until(|it| it.has_prompted(|prompt| *prompt == Prompt::StartingChat));
    assert!(!bench.advance(MS * 500), "it did not wait for the sign");
    assert_eq!(bench.machine.activity(), Activity::Program);
    let start = usize::from(chat.program.address());
    assert!(bench.machine.ram()[start..].starts_with(chat.program.image()));
    bench.rig.far.configure(chat.line, Flow::None).unwrap();
    bench.rig.far.put(&[ChatProgram::READY], bench.rig.now);
    assert!(bench.rig.advance(MS * 200, &mut deaf) && ticket.take().unwrap().unwrap().value);
}

#[test]
fn a_machine_without_another_program_gets_the_chat_unasked() {
    for profile in usual() {
        let bench = || Bench::new(&profile);
        for mut bench in
            [bench(), bench().holding(&chat_program(&profile).program), bench().attached()]
        {
            let ticket = begin(&mut bench);
            finish(bench, ticket);
        }
    }
}

#[test]
fn a_program_is_replaced_only_if_the_user_agrees() {
    for (profile, reply) in
        ways().take(4).flat_map(|it| [(it.clone(), Reply::Yes), (it, Reply::No)])
    {
        let own = program(profile.basic.unwrap(), 100, 1);
        let mut bench = Bench::new(&profile).holding(&own);
        let ticket = begin(&mut bench);
        bench.until(|it| it.has_prompted(|it| *it == Prompt::ReplaceProgram { is_seen: true }));
        assert!(!bench.advance(if reply == Reply::Yes { THINKING } else { MS }));
        assert_eq!(bench.machine.program(), own.image());
        bench.rig.command(Command::Reply(reply));
        if reply == Reply::Yes {
            finish(bench, ticket);
        } else {
            assert!(!bench.finish(ticket).unwrap().value && bench.machine.is_restored());
            assert_eq!(bench.state(), (Activity::Prompt, own.image()));
        }
    }
}

#[test]
fn a_tvc_that_cannot_be_looked_into_is_sent_nothing_without_an_answer() {
    let mut bench = Bench::new(&rom_profile("tvc", ""));
    let ticket = begin(&mut bench);
    assert!(bench.advance(Setup::TIMEOUT * 2) && !ticket.take().unwrap().unwrap().value);
    assert!(bench.has_said("cannot see whether there is one") && bench.rig.far.heard().is_empty());
}

#[test]
fn a_program_that_gives_no_sign_is_not_said_to_run() {
    let mut bench = Bench::new(&profile("plus4", ""));
    let ticket = begin(&mut bench);
    let outcome = bench.finish(ticket);
    assert!(matches!(cause(&outcome), Error::Timeout { expected: Expected::ChatSign, .. }));
}

#[test]
fn a_profile_without_a_chat_program_is_told_why() {
    for (name, why) in [("cpm", "cpm has no"), ("tvc-console", "keyboard and screen")] {
        let refusal = Chatting::prepare(&profile(name, "")).unwrap_err().to_string();
        assert!(refusal.contains(why), "{refusal}");
    }
}
