//! A folder or a container of the user's, offered to machines as their disk.

use std::path::Path;
use std::sync::Arc;
use std::thread;

use anyhow::{Result, anyhow, bail};

use super::send::loadable;
use crate::agent::{Capability, Server};
use crate::basic::{Dialect, Flaw, Hints, Program, Source};
use crate::drive::{self, Dos, Entry, Origin, Saved};
use crate::profile::Profile;
use crate::store::files::{self, Opened, name_of};
use crate::store::folder::Folder;

/// What [`Command::Serve`](crate::agent::Command) takes to serve `path`.
pub fn server(path: &Path, profile: &Profile) -> Result<Server> {
    let target = profile.require(Capability::Serve)?;
    let dialect = target.dialect();
    let disk = Arc::new(Disk { folder: Folder::open(path, dialect)?, dialect });
    // The containers' directories are read ahead, so that no machine has to wait for them.
    // Without the thread, the first request that needs them reads them.
    let ahead = disk.clone();
    let _ = thread::Builder::new().spawn(move || drop(ahead.folder.entries()));
    Ok(Server { target, dos: Dos::new(disk, dialect) })
}

struct Disk {
    folder: Folder,
    dialect: Dialect,
}

impl drive::Folder for Disk {
    fn entries(&self) -> Result<Vec<Entry>> {
        let entries = self.folder.entries()?.into_iter();
        Ok(entries.map(|it| Entry { stem: it.stem, extension: it.kind, size: it.size }).collect())
    }

    fn read(&self, name: &str) -> Result<(Program, Origin)> {
        let Opened { name, bytes, remarks, .. } = self.folder.find(name)?.open()?;
        let hints = Hints { dialect: Some(self.dialect), ..Hints::default() };
        let source = Source::open(&name, &bytes, hints).map_err(|why| anyhow!(why.about(&name)))?;
        let (program, doubt) = (loadable(&name, &source)?.0, remarks.into_iter().next());
        // Many whole files have a wrong length in their directory, but none has lines that break off.
        let is_cut = program.flaws().iter().any(|flaw| matches!(flaw, Flaw::BrokenChain { .. }));
        match doubt {
            Some(doubt) if is_cut => bail!("{name} breaks off within its lines; {doubt}"),
            doubt => Ok((program, Origin { name, doubt })),
        }
    }

    fn write(&self, stem: &str, extension: &str, bytes: &[u8]) -> Result<Saved> {
        let (path, earlier) = self.folder.save(stem, extension, bytes)?;
        Ok(Saved { file: self.folder.describe(&path), earlier: earlier.as_deref().map(name_of) })
    }

    fn rescue(&self, stem: &str, extension: &str, bytes: &[u8]) -> Option<Saved> {
        let path = files::rescue(format!("{stem}.{extension}").as_ref(), bytes)?;
        Some(Saved { file: path.display().to_string(), earlier: None })
    }
}
