//! The errors that have an exit status of their own, and how any error is worded.

use anyhow::Error;
use strum::VariantArray;

use crate::basic::Dialect;
use crate::job::Failure;
use crate::line::Machine;
use crate::message::{Remedy, Voice};

/// A mistake in the command line that its parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Like `bail!`, for a [`Usage`].
macro_rules! bail_usage {
    ($($words:tt)+) => { return Err($crate::cli::error::Usage(format!($($words)+)).into()) };
}
pub(super) use bail_usage;

impl Usage {
    pub fn of(error: impl Into<Error>) -> Self {
        Self(explain(&error.into()))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

pub fn is_cancelled(error: &Error) -> bool {
    Failure::behind(error).is_some_and(Failure::is_cancelled)
}

/// `error` with its causes and its advice.
pub fn explain(error: &Error) -> String {
    voice(None).explain(error)
}

/// Spells each remedy as flags.
pub fn voice(machine: Option<Machine>) -> Voice {
    let spell = |remedy| match remedy {
        Remedy::NoFastRate => "--fast-baud none".into(),
        Remedy::FastRate => "--fast-baud 19200".into(),
        Remedy::Resident => "--resident on".into(),
        Remedy::Force => "--force".into(),
        Remedy::Method(method) => format!("--method {method}"),
        Remedy::Plain => "--plain".into(),
        Remedy::Send => "`vonal send`".into(),
        Remedy::MachineProfile => Dialect::flags(Dialect::VARIANTS.iter().copied()),
    };
    Voice { machine, spell }
}
