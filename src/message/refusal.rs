//! Why something cannot be done with a machine, whatever the line does.

use std::fmt;
use std::ops::Range;

use super::Remedy;
use crate::agent::{Area, Capability, PageError, RangeError, Reason, Unsupported};
use crate::profile::Refusal;

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoMachine { profile, wanted: None } => {
                write!(f, "the profile {profile} has no program transfer")
            }
            Self::NoMachine { profile, wanted: Some(wanted) } => {
                write!(f, "the profile {profile} has no machine, so vonal cannot {wanted}")
            }
            Self::Conflict { profile, machine, basic } => write!(
                f,
                "the profile {profile} has `machine: {machine:?}` but `basic: {basic:?}`, which is \
                 another machine's; no program can be transferred until one of the two is changed"
            ),
            Self::Unsupported {
                machine,
                lack: Unsupported { capability, reason: Reason::Machine },
            } => {
                write!(f, "cannot {capability} on a {machine}")
            }
            Self::Unsupported { lack, .. } => lack.fmt(f),
        }
    }
}

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot {}, since {}", self.capability, self.reason)
    }
}

/// To follow "cannot".
impl fmt::Display for Capability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Memory => "reach the memory",
            Self::Stay => "reach an agent that stays",
            Self::Patch => "compare or change the memory in place",
            Self::Stop => "stop the program",
            Self::Watch => "show the live screen",
            Self::TextScreen => "read or write the screen as text",
            Self::Picture => "save the screen as a picture",
            Self::Variables => "reach the variables",
            Self::Serve => "serve programs",
            Self::Chat => "start the chat program",
        })
    }
}

/// To follow "since".
impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Machine => "this machine's agent does not have that",
            Self::ResidentOff => "`resident` is off",
            Self::NoFastRate => "the agent needs a fast rate, and that is set to none",
            Self::FixedRate => "this port cannot change its rate",
            Self::SlowLine(baud) => return write!(f, "the agent needs {baud} baud or more"),
            Self::Console => "the PC is the machine's keyboard and screen",
            Self::Handshake => "the handshake would hold back the bytes that wake the agent",
            Self::ClearsVariables => "opening the port clears them, and `resident` is off",
            Self::TopInUse => "the top of memory is in use",
            Self::MachineCode => "the program has machine code",
            Self::NeedsMemory => "the program needs the memory that the agent takes",
            Self::UsesMemory => "the program uses the agent's memory",
            Self::Overlap(range) => return write!(f, "{} overlaps it", hex(range)),
        })
    }
}

pub(super) const fn remedy(reason: &Reason) -> Option<Remedy> {
    match reason {
        Reason::ResidentOff | Reason::ClearsVariables => Some(Remedy::Resident),
        Reason::NoFastRate => Some(Remedy::FastRate),
        _ => None,
    }
}

/// Such as `$1001-$13FF`.
fn hex(range: &Range<usize>) -> String {
    format!("${:04X}-${:04X}", range.start, range.end.max(range.start + 1) - 1)
}

impl fmt::Display for RangeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (wanted, why) = match self {
            Self::TooLow { wanted, start } => (
                wanted,
                format!(
                    "would overwrite the agent or the system's variables, which lie below ${start:04X}"
                ),
            ),
            Self::TooHigh { wanted, end } => (
                wanted,
                format!("does not fit: the memory that can be written ends at ${:04X}", end - 1),
            ),
            Self::PastTheEnd { wanted } => (wanted, "runs past the end of memory at $FFFF".into()),
            Self::Chips { wanted, chips } => (
                wanted,
                format!(
                    "cannot be read: it includes the ports at {}, and that would stop the agent",
                    hex(chips)
                ),
            ),
            Self::InUse { wanted, area, used } => {
                let area = match area {
                    Area::Program => "program",
                    Area::Variables => "variables",
                    Area::ProgramAndVariables => "program and variables",
                    Area::LastLoaded => "last loaded program",
                    Area::Strings => "strings",
                    Area::Stack => "stack",
                };
                (wanted, format!("would overwrite BASIC's {area} at {}", hex(used)))
            }
            Self::Agent { wanted } => (wanted, "overlaps the agent".into()),
        };
        write!(f, "{} {why}", hex(wanted))
    }
}

impl fmt::Display for PageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooManyLines { lines, rows } => {
                write!(f, "it has {lines} lines, and a screen has {rows}")
            }
            Self::TooWide { line, columns } => {
                write!(f, "line {line} is longer than a screen's {columns} columns")
            }
        }
    }
}

impl std::error::Error for Refusal {}
impl std::error::Error for Unsupported {}
impl std::error::Error for RangeError {}
impl std::error::Error for PageError {}
