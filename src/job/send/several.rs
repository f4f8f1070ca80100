//! Several files as one batch.

use anyhow::{Error, Result, anyhow, bail};

use super::{Plan, SendOptions, Sending};
use crate::store::Profile;
use crate::store::files::Opened;
use crate::transfer::batch::{self, Outgoing};
use crate::transfer::{Method, Outcome};

/// All of a batch is in memory, and a serial line would need hours for this much.
const LARGEST_BATCH: usize = 256 << 20;

impl SendOptions {
    /// Fails unless the method can send more than one file.
    pub fn check_several(&self) -> Result<()> {
        if !self.method.is_batch() {
            bail!(
                "{} sends one file at a time; for several, use {}",
                self.method,
                Method::batch_choices()
            );
        }
        Ok(())
    }
}

impl Sending {
    /// Like [`of_file`](Self::of_file), for one file or more, each with the time of its last
    /// change. If one cannot be sent, none is.
    pub fn of_files(
        files: impl ExactSizeIterator<Item = Result<(Opened, Option<u64>)>>,
        profile: &Profile,
        options: SendOptions,
    ) -> Result<Self> {
        if files.len() > 1 {
            options.check_several()?;
        }
        let mut each = files.map(|file| {
            let (file, modified) = file?;
            Self::of_file(file, profile, options).map(|one| one.dated(modified))
        });
        let first = each.next().ok_or_else(|| anyhow!("there is no file to send"))??;
        let all = each.try_fold(first, |all, next| all.followed_by(next?))?;
        if let Plan::Batch { files, .. } = &all.plan {
            batch::check_names(files)?;
        }
        Ok(all)
    }

    fn dated(mut self, modified: Option<u64>) -> Self {
        if let Plan::Batch { files, .. } = &mut self.plan {
            files.iter_mut().for_each(|file| file.modified = modified);
        }
        self
    }

    fn followed_by(mut self, next: Self) -> Result<Self> {
        let (Plan::Batch { files, .. }, Plan::Batch { files: more, .. }) =
            (&mut self.plan, next.plan)
        else {
            bail!("{} cannot go in a batch", next.name);
        };
        files.extend(more);
        if size(files) > LARGEST_BATCH {
            bail!("the files are too large together: the limit is {} MB", LARGEST_BATCH >> 20);
        }
        self.name = format!("{} files", files.len());
        self.remarks.extend(next.remarks);
        Ok(self)
    }

    /// Says `why` it failed, and which files of a batch arrived all the same.
    pub(super) fn not_sent(&self, outcome: &Outcome, why: &str) -> Error {
        match (&self.plan, &outcome.batch.sent[..]) {
            (Plan::Batch { files, .. }, []) if files.len() > 1 => {
                anyhow!("none of the {} was sent: {why}", self.name)
            }
            (Plan::Batch { files, .. }, sent) if files.len() > 1 => {
                anyhow!("of {}, only {} arrived: {why}", self.name, sent.join(", "))
            }
            _ => anyhow!("{} was not sent: {why}", self.name),
        }
    }
}

pub(super) fn size(files: &[Outgoing]) -> usize {
    files.iter().map(|file| file.bytes.len()).sum()
}
