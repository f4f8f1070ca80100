use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::{Config, Event, Link, Records};
use crate::port::Address;
use crate::store::{Log, Profile};
use crate::transfer::Job;

/// The link options, resolved once into checked settings.
#[derive(Clone, Debug)]
pub struct Setup {
    /// With the flags applied.
    pub profile: Profile,
    /// Whether the user named the profile or changed any of it.
    pub is_chosen: bool,
    pub ports: Vec<Address>,
    pub log: Option<PathBuf>,
    pub transcript: Option<PathBuf>,
    /// How long a transfer waits for a machine to begin, or to let output leave.
    pub patience: Duration,
}

impl Setup {
    /// Long enough to walk to the machine and type a line there.
    pub const PATIENCE: Duration = Duration::from_secs(180);

    /// Opens `address` as station number `index`. Each station but the first has a log of its own,
    /// with that number added to the name. A `job` hears the very first byte.
    pub fn open(
        &self,
        address: &Address,
        index: usize,
        job: Option<Job>,
        deliver: impl FnMut(Event) + Send + 'static,
    ) -> Result<Link> {
        let own = |path: &PathBuf| match index {
            0 => Log::open(path),
            _ => Log::open(&path.with_added_extension(index.to_string())),
        };
        let [log, transcript] =
            [&self.log, &self.transcript].map(|path| path.as_ref().map(own).transpose());
        let records = Records::new(log?, transcript?, self.profile.full_charset());
        Link::open(address, Config::new(&self.profile, self.patience), records, job, deliver)
    }
}
