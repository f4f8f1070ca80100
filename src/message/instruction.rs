//! What the user has to do on the machine.

use super::Voice;
use super::voice::names;
use crate::agent::{Cue, Prompt, TypedLine};

/// A line of `lead` or `then` that begins with four spaces is a further line to type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Instruction {
    pub lead: String,
    /// What to type on the machine, to be shown on lines of its own.
    pub lines: Vec<String>,
    pub then: String,
    pub enter: Enter,
}

/// What Enter, which is [`Reply::Yes`](crate::agent::Reply), does while an instruction is up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Enter {
    #[default]
    No,
    /// The machine gives no sign, so the transfer waits for Enter if there is anybody to press it.
    ToBegin,
    /// It stands in for a sign that the machine gave before we were listening.
    IfTypedAlready,
    /// The lead is a warning, to be put as a question.
    ToAgree,
}

const BY_ITSELF: &str = "The transfer begins by itself.";

impl Instruction {
    pub fn say(lead: impl Into<String>) -> Self {
        Self { lead: lead.into(), ..Self::default() }
    }

    fn type_this(lead: &str, line: &str, then: impl Into<String>, enter: Enter) -> Self {
        Self { lead: lead.into(), lines: vec![line.into()], then: then.into(), enter }
    }

    /// What follows the lines to type. `has_enter` says whether there is a keyboard to mention.
    pub fn closing(&self, has_enter: bool) -> String {
        match self.enter {
            Enter::ToBegin if has_enter => format!("Then press Enter here. {}", self.then),
            Enter::IfTypedAlready if has_enter => {
                format!("{} If you have typed it already, press Enter here.", self.then)
            }
            _ => self.then.clone(),
        }
        .trim()
        .into()
    }
}

impl Voice {
    pub fn instruction(&self, prompt: &Prompt) -> Instruction {
        let (machine, stop_key) = names(self.machine);
        let after_power_on = |line: &TypedLine, lead: String| match line.after_power_on {
            Some(first) => format!(
                "Only if the {machine} has just been switched on, type this first:\n    {first}\n{lead}"
            ),
            None => lead,
        };
        match prompt {
            Prompt::Type { line, cue, was_attached, after_reset } => {
                let lead = match was_attached {
                    true => format!("The agent in the {machine} does not answer. Type this there"),
                    false => format!("Type this on the {machine}"),
                };
                let (next, enter) = match cue {
                    Cue::Reply => (String::new(), Enter::ToBegin),
                    Cue::Handshake => (
                        format!("The transfer begins when the {machine} raises its RTS."),
                        Enter::No,
                    ),
                    Cue::Transfer => (BY_ITSELF.into(), Enter::No),
                    Cue::Greeting => (BY_ITSELF.into(), Enter::IfTypedAlready),
                    Cue::GreetingForScreen => {
                        ("The screen appears by itself.".into(), Enter::IfTypedAlready)
                    }
                };
                let shortcut = after_reset.as_ref();
                let shortcut =
                    shortcut.map(|it| format!("After a reset, this is enough:\n    {it}\n"));
                let lead = after_power_on(line, lead + ", and press RETURN:");
                Instruction::type_this(
                    &lead,
                    &line.text,
                    shortcut.unwrap_or_default() + &next,
                    enter,
                )
            }
            Prompt::Starting { attempt: 1 } => Instruction::say("Starting the agent."),
            Prompt::Starting { attempt } => {
                Instruction::say(format!("The agent did not start, so this is try {attempt}."))
            }
            Prompt::StopProgram => Instruction::type_this(
                &format!(
                    "The {machine} is still running its program. To stop it, type this there:"
                ),
                stop_key,
                BY_ITSELF,
                Enter::IfTypedAlready,
            ),
            Prompt::AwaitingReady => {
                Instruction::say(format!("Looking for the {machine}'s prompt."))
            }
            Prompt::Verify(command) => {
                let lead = format!("To verify, type this on the {machine}:");
                Instruction::type_this(&lead, command, "", Enter::No)
            }
            Prompt::ReplaceProgram { is_seen } => Instruction {
                enter: Enter::ToAgree,
                ..Instruction::say(match is_seen {
                    true => format!(
                        "The {machine} holds a program, which the chat program would replace."
                    ),
                    false => format!(
                        "The chat program replaces any program in the {machine}. Without the agent \
                         the PC cannot see whether there is one."
                    ),
                })
            },
            Prompt::StartingChat => Instruction::say("Waiting for the chat program to start."),
            Prompt::Serve { line, may_be_attached, commands } => {
                let unless = if *may_be_attached { ", unless it is attached already" } else { "" };
                let lead =
                    after_power_on(line, format!("Type this once on the {machine}{unless}:"));
                let commands = commands.join("\n    ");
                let then =
                    format!("Then these load, save, and give a directory to LIST:\n    {commands}");
                Instruction::type_this(&lead, &line.text, then, Enter::No)
            }
            Prompt::ServeByLine(line) => Instruction::type_this(
                &format!("To load a program, type this on the {machine}, with its name:"),
                line,
                "In place of `LOAD GAME`, `SAVE GAME` saves and `LOAD $` gives a directory to LIST.",
                Enter::No,
            ),
        }
    }
}
