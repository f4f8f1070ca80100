//! Stopping an attached machine's program, and taking its agent out.

use std::sync::Arc;

use anyhow::Result;

use super::{Job, Outcome, Work};
use crate::agent::{self, Capability, Detached, Stopped, Target};
use crate::line::Machine;
use crate::machine::FAST_RATES;
use crate::profile::{Profile, Refusal};

/// What was done, and to which machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OfMachine<T>(pub Machine, pub T);

#[derive(Clone, Debug)]
pub struct Stopping(Arc<dyn Target>);

impl Stopping {
    pub fn prepare(profile: &Profile) -> Result<Self, Refusal> {
        profile.require(Capability::Stop).map(Self)
    }
}

impl Job for Stopping {
    type Value = Stopped;
    type Done = OfMachine<Stopped>;

    fn work(&self) -> Work<Stopped> {
        Work::on(&self.0, async |cx, target, _| agent::stop(cx, target).await)
    }

    fn conclude(&self, outcome: Outcome<Stopped>) -> Result<Self::Done> {
        Ok(OfMachine(self.0.machine(), outcome?.value))
    }
}

#[derive(Clone, Debug)]
pub struct Detaching(Arc<dyn Target>);

impl Detaching {
    /// An agent can be taken out with a profile that would not let one stay.
    pub fn prepare(profile: &Profile) -> Result<Self, Refusal> {
        let mut staying = profile.clone();
        staying.resident = true;
        staying.fast_baud.get_or_insert(FAST_RATES[0]);
        staying.require(Capability::Stay).map(Self)
    }
}

impl Job for Detaching {
    type Value = Detached;
    type Done = OfMachine<Detached>;

    fn work(&self) -> Work<Detached> {
        Work::on(&self.0, async |cx, target, _| agent::detach(cx, target).await)
    }

    fn conclude(&self, outcome: Outcome<Detached>) -> Result<Self::Done> {
        Ok(OfMachine(self.0.machine(), outcome?.value))
    }
}
