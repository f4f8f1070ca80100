use std::panic::resume_unwind;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use anyhow::Result;

use super::records::Records;
use super::{Connection, Event};
use crate::agent::{self, Session};
use crate::link::{Config, Link};
use crate::port::Address;
use crate::profile::{Newline, Profile};
use crate::store::{AttachmentFile, Attachments, Log};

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
    pub timeout: Duration,
    pub attachments: Attachments,
}

impl Setup {
    /// Long enough to walk to the machine and type a line there.
    pub const TIMEOUT: Duration = Duration::from_secs(180);

    /// As many as TC-NET had.
    pub const MOST_PORTS: usize = 16;

    /// Opens all the ports at once, so that one that is slow to answer delays no other. Events
    /// come with their port's index. The `first` command for the port of an index is given before
    /// anything is read, so that a request hears the very first byte.
    pub fn open(
        &self,
        mut first: impl FnMut(usize) -> Option<agent::Command>,
        deliver: impl Fn(usize, Event) + Clone + Send + 'static,
    ) -> Vec<Result<Connection>> {
        thread::scope(|scope| {
            let start = |(index, address)| {
                let first = first(index);
                let deliver = deliver.clone();
                scope.spawn(move || {
                    self.open_one(address, index, first, move |event| deliver(index, event))
                })
            };
            let opening: Vec<_> = self.ports.iter().enumerate().map(start).collect();
            opening
                .into_iter()
                .map(|port| port.join().unwrap_or_else(|panic| resume_unwind(panic)))
                .collect()
        })
    }

    /// Each station but the first has logs of its own, with its number added to their names.
    fn open_one(
        &self,
        address: &Address,
        index: usize,
        first: Option<agent::Command>,
        mut deliver: impl FnMut(Event) + Send + 'static,
    ) -> Result<Connection> {
        let own = |path: &PathBuf| match index {
            0 => Log::open(path),
            _ => Log::open(&path.with_added_extension(index.to_string())),
        };
        let [log, transcript] =
            [&self.log, &self.transcript].map(|path| path.as_ref().map(own).transpose());
        let mut records = Records::new(log?, transcript?, self.profile.full_charset());
        let mut file = self.attachments.of(address);
        let record = file.as_ref().and_then(AttachmentFile::load);
        let mut recalled = record.clone().map(|it| Event::Session(agent::Event::Record(Some(it))));
        let (config, task) = (link_config(&self.profile, self.timeout), Session::task(record));
        let link = Link::open(address, config, task, first.map(Into::into), move |event| {
            recalled.take().into_iter().for_each(&mut deliver);
            let event = Event::from(event);
            if let Event::Session(agent::Event::Record(record)) = &event
                && let Some(Err(error)) = file.as_ref().map(|file| file.store(record.as_ref()))
            {
                file = None;
                deliver(Event::Unremembered(error));
            }
            if let Event::Link(event) = &event
                && let Err(error) = records.record(event)
            {
                deliver(Event::Unlogged(error));
            }
            deliver(event);
        });
        link.map(Connection)
    }
}

/// The part of `profile` that a link needs.
pub fn link_config(profile: &Profile, timeout: Duration) -> Config {
    let Profile { line, flow, terminal, size, .. } = *profile;
    let (pacing, charset) = (profile.pacing.clone(), profile.full_charset());
    Config {
        line,
        flow,
        pacing,
        charset,
        timeout,
        terminal,
        size,
        ends_lines_with_cr_lf: profile.newline == Newline::CrLf,
    }
}
