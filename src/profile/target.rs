//! From a profile to its machine.

use std::sync::Arc;

use super::Profile;
use crate::agent::{Capability, Reason, Target, Unsupported};
use crate::basic::Dialect;
use crate::line::{Machine, Settings};
use crate::machine::{Options, describe};

/// Why something cannot be done with the `profile` of this name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It names no BASIC, and so no machine that has an agent.
    NoMachine {
        profile: String,
        wanted: Option<Capability>,
    },
    /// Its two fields name different machines. It is still good for chat and for listings.
    Conflict {
        profile: String,
        machine: Machine,
        basic: Dialect,
    },
    Unsupported {
        machine: Machine,
        lack: Unsupported,
    },
}

impl Profile {
    /// How programs get into and out of this profile's machine.
    pub fn target(&self) -> Result<Arc<dyn Target>, Refusal> {
        let no_machine = || Refusal::NoMachine { profile: self.name.clone(), wanted: None };
        let dialect = self.conflict().map_or(self.basic.ok_or_else(no_machine), Err)?;
        let baud = self.program_baud.filter(|_| !self.console).unwrap_or(self.line.baud);
        Ok((describe(dialect.machine()).target)(Options {
            dialect,
            line: Settings { baud, ..self.line },
            fast: self.fast_baud,
            is_resident: self.resident,
            is_console: self.console,
            has_handshake: self.flow.is_handshake(),
        }))
    }

    /// The [`target`](Self::target), if it has `capability` with these settings.
    pub fn require(&self, capability: Capability) -> Result<Arc<dyn Target>, Refusal> {
        let target = self.target().map_err(|refusal| match refusal {
            Refusal::NoMachine { profile, .. } => {
                Refusal::NoMachine { profile, wanted: Some(capability) }
            }
            other => other,
        })?;
        let machine = target.machine();
        target.require(capability).map_err(|lack| Refusal::Unsupported { machine, lack })?;
        Ok(target)
    }

    pub fn conflict(&self) -> Option<Refusal> {
        let (machine, basic, profile) = (self.machine?, self.basic?, self.name.clone());
        (basic.machine() != machine).then_some(Refusal::Conflict { profile, machine, basic })
    }

    /// Whether `fast_baud` means anything to its machine.
    pub fn can_step_up(&self) -> bool {
        self.basic.is_some_and(|dialect| describe(dialect.machine()).steps_up)
    }

    /// Whether `resident` means anything to its machine.
    pub fn can_be_resident(&self) -> bool {
        match (Self { resident: true, ..self.clone() }).require(Capability::Stay) {
            Err(Refusal::NoMachine { .. }) => false,
            Err(Refusal::Unsupported { lack, .. }) => {
                !matches!(lack.reason, Reason::Machine | Reason::Console)
            }
            Ok(_) | Err(Refusal::Conflict { .. }) => true,
        }
    }
}
