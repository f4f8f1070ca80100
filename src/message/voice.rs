use crate::line::Machine;
use crate::machine::describe;
use crate::protocol::Method;

/// Something that the user can do about a failure. Its spelling is a noun phrase, to follow "use".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// The fast rate set to none, which keeps to the typed line's.
    NoFastRate,
    /// The fast rate set to 19200.
    FastRate,
    /// `resident` turned on.
    Resident,
    /// Doing it in spite of the warning.
    Force,
    /// Sending a file from the PC.
    Send,
    /// A profile of a machine that has an agent.
    MachineProfile,
    Method(Method),
    /// Sending a text without reading it as a listing.
    Plain,
}

/// Who is speaking to the user, and of which machine.
#[derive(Clone, Copy)]
pub struct Voice {
    pub machine: Option<Machine>,
    pub spell: fn(Remedy) -> String,
}

/// A machine in a sentence: its name, and the key that stops it.
pub(super) fn names(machine: Option<Machine>) -> (String, &'static str) {
    match machine {
        Some(machine) => (machine.to_string(), describe(machine).stop_key),
        None => ("machine".into(), "its stop key"),
    }
}
