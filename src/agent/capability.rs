use std::ops::Range;

use crate::line::Baud;

/// Something beyond loading and saving that a machine may be able to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capability {
    /// Reading and writing memory, which needs an agent.
    Memory,
    /// The agent stays in the machine between transfers.
    Stay,
    /// Moving bytes within the memory and taking their checksum, so that only changes cross.
    Patch,
    Stop,
    /// The live screen, and keys.
    Watch,
    TextScreen,
    Picture,
    Variables,
    /// Asking the PC for programs.
    Serve,
    Chat,
}

/// Why a machine lacks a capability, or why its agent does not stay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// No setting would help.
    Machine,
    ResidentOff,
    NoFastRate,
    /// The port cannot change its rate.
    FixedRate,
    /// The typed line's rate is below this one.
    SlowLine(Baud),
    /// The PC is the machine's keyboard and screen.
    Console,
    /// A handshake would hold back the bytes that wake the agent.
    Handshake,
    /// Opening the port clears the variables, so only an agent that has stayed can find them.
    ClearsVariables,
    TopInUse,
    MachineCode,
    /// The program leaves too little memory below the agent.
    NeedsMemory,
    /// The program names an address of the agent's.
    UsesMemory,
    /// The PC writes where the agent lies.
    Overlap(Range<usize>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsupported {
    pub capability: Capability,
    pub reason: Reason,
}

impl Capability {
    /// Fails if there is a `reason` against it.
    pub fn unless(self, reason: Option<Reason>) -> Result<(), Unsupported> {
        reason.map_or(Ok(()), |reason| Err(self.lacking(reason)))
    }

    pub const fn lacking(self, reason: Reason) -> Unsupported {
        Unsupported { capability: self, reason }
    }
}
