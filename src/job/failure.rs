//! How a job fails, and what is kept of it.

use std::path::{Path, PathBuf};

use super::BrokenBatch;
use crate::agent::{self, Aftermath};
use crate::line::Machine;
use crate::protocol;
use crate::store::files;
use crate::wire::{self, Progress};

/// Work on the line that did not reach its end.
#[derive(Clone, Debug)]
pub struct Failure {
    pub cause: Cause,
    pub machine: Option<Machine>,
    /// How far it got.
    pub progress: Option<Progress>,
    pub aftermath: Aftermath,
    /// What did arrive.
    pub part: Vec<u8>,
}

#[derive(Clone, Debug)]
pub enum Cause {
    Agent(agent::Error),
    Protocol(protocol::Error),
}

impl From<agent::Error> for Cause {
    fn from(error: agent::Error) -> Self {
        Self::Agent(error)
    }
}

impl From<protocol::Error> for Cause {
    fn from(error: protocol::Error) -> Self {
        Self::Protocol(error)
    }
}

impl Failure {
    /// The failure that is behind `error`, if the line's work is what failed.
    pub fn behind(error: &anyhow::Error) -> Option<&Self> {
        let partial = error.downcast_ref::<Partial>().map(|it| &it.error);
        let inner = partial.or(error.downcast_ref::<BrokenBatch>().map(|it| &it.error));
        error.downcast_ref().or_else(|| Self::behind(inner?))
    }

    pub const fn is_cancelled(&self) -> bool {
        matches!(
            self.cause,
            Cause::Agent(agent::Error::Wire(wire::Error::Cancelled))
                | Cause::Protocol(protocol::Error::Wire(wire::Error::Cancelled))
        )
    }
}

/// A receive that failed, and what became of the part that arrived.
#[derive(Debug)]
pub struct Partial {
    pub error: anyhow::Error,
    pub kept: anyhow::Result<PathBuf>,
}

/// Saves the `bytes` of a receive beside `path`, and adds to its `error` where they are.
pub fn keep_partial(path: &Path, bytes: &[u8], error: anyhow::Error) -> anyhow::Error {
    if bytes.is_empty() {
        return error;
    }
    let rescue = |why| files::rescue(&files::free_name(path, "partial"), bytes).ok_or(why);
    Partial { error, kept: files::write_beside(path, "partial", bytes).or_else(rescue) }.into()
}
