//! What goes wrong with a machine, and what is worth a note on the way.

use super::refusal::remedy;
use super::voice::names;
use super::wire::timed_out;
use super::{Remedy, Voice};
use crate::agent::{Aftermath, Error, Expected, KeyLoss, Note, Precondition, RangeError, Stranded};
use crate::line::Machine;

pub(super) fn cause(error: &Error, machine: Option<Machine>) -> String {
    let (machine, stop_key) = names(machine);
    match error {
        Error::Wire(error) => error.to_string(),
        Error::Timeout { expected, timeout, precondition } => {
            let expected = match expected {
                Expected::TypedLine => "the typed line",
                Expected::Handshake => "the handshake line",
                Expected::FirstStage => "the agent's first answer",
                Expected::Echo => "the machine to print the agent back",
                Expected::Ready => "`ok`",
                Expected::RomHeader => "the header of SAVE#6",
                Expected::ChatSign => "the chat program's sign",
            };
            let precondition = match precondition {
                None => String::new(),
                Some(Precondition::ModemLines) => {
                    format!(". A {machine} sends only while its DSR and CTS are on")
                }
                Some(Precondition::Console(line)) => format!(
                    ". The {machine} must be at its prompt, after this line:\n    {line}\n\
                     That line makes the PC its console"
                ),
            };
            timed_out(expected, timeout) + &precondition
        }
        Error::Unsupported(lack) => lack.to_string(),
        Error::Range(error) => error.to_string(),
        Error::NotStarted => format!(
            "the {machine} was heard, but the agent did not start. Check the wire from the PC to the {machine}"
        ),
        Error::TooFast(baud) => {
            format!("the {machine} answered, but its agent did not start at {baud} baud")
        }
        Error::Unanswered => format!(
            "no {machine} answered, though one has on this port before. Either it was not waiting, or \
             noise damaged the first bytes; then its program is gone, and it may need a reset"
        ),
        Error::NotAttached => {
            format!("no {machine} is attached on this port; sending a program attaches it")
        }
        Error::UnknownAgent => format!(
            "the {machine}'s agent is from another release of vonal. Sending a program replaces it"
        ),
        Error::Gone => format!(
            "the agent did not answer, and has been forgotten. If the {machine} has not been reset \
             since, check the cable; switching it off and on removes any agent"
        ),
        Error::WouldClearVariables => format!(
            "no agent answers in the {machine}, and the typed line would clear its variables. They \
             can be reached after a program has been sent"
        ),
        Error::RomSave => {
            format!("SAVE#6 was typed on the {machine}, which does not start the agent")
        }
        Error::CommandStored(line) => format!(
            "noise made the {machine} store a command of vonal's as line {line} of the program. Type \
             {line} and RETURN there to delete it; if the program had a line {line}, type that again"
        ),
        Error::Said(text) => format!("the {machine} answered `{text}`"),
        Error::StillRunning => format!("the {machine}'s program is still running"),
        Error::BlockFailed { at, tries } => format!(
            "gave up at ${at:04X}: the block failed {tries} times. Check the cable, or try a lower rate"
        ),
        Error::FellSilent => format!("the {machine} has stopped answering. Check the cable"),
        Error::Interrupted => {
            format!("the {machine} stopped the transfer; was {stop_key} pressed?")
        }
        Error::Differs(at) => {
            format!("the {machine}'s memory from ${at:04X} does not hold what was sent")
        }
        Error::VerifyFailed(at) => {
            format!("verifying failed: the {machine}'s copy differs from byte {at} on")
        }
        Error::CutShort => {
            format!("timed out: the {machine} fell silent before the end of its program")
        }
        Error::Garbled => {
            "the program's lines do not add up to its length, so bytes were damaged on the way"
                .into()
        }
        Error::NoRoom { size, room } => {
            format!("the program has {size} bytes, and the {machine} has room for {room}")
        }
        Error::NoProgram => {
            "BASIC's pointers or lines lead nowhere, so there is no program to fetch".into()
        }
        Error::HalfLoaded => {
            format!("a send was broken off, so the {machine} has no whole program; it has none now")
        }
        Error::NoVariable { name, others } => {
            let others = Vec::from_iter(others.iter().map(|name| name.to_string())).join(", ");
            let others = if others.is_empty() { "none" } else { &others };
            format!("the {machine} has no variable {name}; it has {others}")
        }
        Error::StringWhileRunning => {
            "a string cannot be set while the program runs; stop it first".into()
        }
        Error::NoRoomForString => {
            "there is no room for the string; `PRINT FRE(0)` makes some".into()
        }
    }
}

/// The sentences on how a failure has left the machine, each after a full stop.
pub(super) fn aftermath(aftermath: Aftermath, machine: Option<Machine>) -> String {
    let (machine, stop_key) = names(machine);
    let stranded = aftermath.stranded.map(|stranded| match stranded {
        Stranded::Waiting => {
            format!(". Press {stop_key} on the {machine}, or reset it if that does not help")
        }
        Stranded::Held => {
            format!(". The {machine} goes on by itself within about 12 seconds, or at {stop_key}")
        }
        Stranded::KeyboardLent => {
            format!(". If the {machine} ignores its keyboard, press {stop_key} there")
        }
    });
    let erased = aftermath.is_erased.then(|| format!(". The {machine} may have no program now"));
    String::from_iter(erased.into_iter().chain(stranded))
}

impl Voice {
    /// A sentence on what to do about `error`, if its own words do not say.
    pub(super) fn advice(&self, error: &Error) -> Option<String> {
        let (remedy, purpose) = match error {
            Error::Unsupported(lack) => (remedy(&lack.reason)?, "To change that"),
            Error::TooFast(_) => (Remedy::NoFastRate, "To keep to the starting rate"),
            Error::Unanswered => (Remedy::NoFastRate, "For one that can no longer send"),
            Error::Range(RangeError::InUse { .. }) => (Remedy::Force, "To do it anyway"),
            Error::Range(RangeError::Agent { .. }) => (Remedy::Send, "To load it"),
            _ => return None,
        };
        Some(format!("{purpose}, use {}", (self.spell)(remedy)))
    }

    /// `error` with its advice.
    pub fn error(&self, error: &Error) -> String {
        let advice = self.advice(error).map(|advice| format!(". {advice}"));
        cause(error, self.machine) + &advice.unwrap_or_default()
    }

    pub fn note(&self, note: &Note) -> String {
        let (machine, stop_key) = names(self.machine);
        match note {
            Note::DoesNotStay(reason) => format!(
                "The agent does not stay in the {machine}, since {reason}. The next transfer needs the typed line."
            ),
            Note::SteppedDown { from, to } => {
                format!("The {machine} did not manage {from} baud, so it goes on at {to}.")
            }
            Note::RomLoad(baud) => {
                format!("Using the ROM's slow load: {}.", self.error(&Error::TooFast(*baud)))
            }
            Note::Unconfirmed => format!(
                "The agent did not confirm its end. If the {machine} does not go on, press {stop_key}."
            ),
            Note::ScreenBorrowed => {
                format!("The {machine}'s screen served as the port's buffer, and shows rubbish.")
            }
            Note::Moved { from, to } => format!(
                "The program moved from ${from:04X} to ${to:04X}, so machine code in it will not run."
            ),
            Note::Overwritten(at) => format!(
                "The program reaches past ${at:04X}, where opening the port has overwritten it."
            ),
            Note::CodeOverwritten(count) => {
                format!(
                    "BASIC's variables have overwritten the first {count} bytes behind the lines."
                )
            }
            Note::TypeRun => format!(
                "Type RUN on the {machine}: a program that starts by itself cannot be verified."
            ),
            Note::CodeUnchecked(count) => format!(
                "The {count} bytes after the BASIC lines are unchecked, because SAVE#6 does not send them."
            ),
            Note::ScreenFull => {
                format!("The screen is full, so it stays until a key on the {machine} clears it.")
            }
            Note::Substitutes(summary) => summary.clone(),
            Note::KeysDropped(count, why) => {
                let keys = if *count == 1 { "1 key".into() } else { format!("{count} keys") };
                let were = if *count == 1 { "was" } else { "were" };
                match why {
                    KeyLoss::Stopped => {
                        format!("{keys} {were} not typed, because {stop_key} was pressed.")
                    }
                    KeyLoss::Restarted => {
                        format!("{keys} {were} not typed, because the {machine} started afresh.")
                    }
                    KeyLoss::Unconfirmed => format!("{keys} may not have been typed."),
                }
            }
            Note::ShowsGraphics => {
                format!("The {machine} shows graphics, and only its text appears here.")
            }
        }
    }
}
