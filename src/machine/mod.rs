//! A folder for each machine: its description, its agent's source and bytes, how that agent gets in,
//! and what its memory means. `commodore` has what that family shares.
//!
//! [`line`](crate::line), [`charset`](crate::charset) and [`basic`](crate::basic) are usable
//! without this folder, so each keeps the few facts that it needs in a table of its own.
//! `docs/adding-a-machine.md` has the steps.

mod c64;
mod commodore;
mod description;
mod plus4;
mod tvc;

pub use description::{Description, FAST_RATES, Options};

use crate::line::Machine;

pub const fn describe(machine: Machine) -> &'static Description {
    match machine {
        Machine::Tvc => &tvc::DESCRIPTION,
        Machine::Plus4 => &plus4::DESCRIPTION,
        Machine::C64 => &c64::DESCRIPTION,
    }
}

/// A Commodore whose resident agent is `file`, as another release shipped it.
#[cfg(test)]
pub fn with_resident(
    machine: Machine,
    file: &'static [u8],
) -> std::sync::Arc<dyn crate::agent::Target> {
    let (spec, loader, baud): (_, &dyn commodore::Loader, _) = match machine {
        Machine::C64 => (c64::SPEC, &c64::ByCommand, 600),
        _ => (plus4::SPEC, &plus4::FromRing, 19200),
    };
    let spec = Box::leak(Box::new(commodore::Spec { resident: file, ..spec }));
    std::sync::Arc::new(commodore::Commodore::new(spec, loader, Options::at(spec.dialect, baud)))
}
