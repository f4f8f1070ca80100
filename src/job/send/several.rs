//! Several files as one batch.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::plan::Plan;
use super::{SendError, SendOptions, Sending};
use crate::profile::Profile;
use crate::protocol::{Outgoing, check_names};
use crate::store::files::Opened;

/// All of a batch is in memory, and a serial line would need hours for this much.
const LARGEST_BATCH: usize = 256 << 20;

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
            let mut one = Self::of_file(file, profile, options)?;
            one.files().into_iter().flatten().for_each(|file| file.modified = modified);
            Ok(one)
        });
        let first: Result<Self> = each.next().ok_or(SendError::NoFile)?;
        let mut all = each.try_fold(first?, |all, next| all.followed_by(next?))?;
        check_names(all.files().map_or(&[], |files| files))?;
        Ok(all)
    }

    /// The files, if it is a batch.
    fn files(&mut self) -> Option<&mut Vec<Outgoing>> {
        match Arc::make_mut(&mut self.plan) {
            Plan::Batch { files, .. } => Some(files),
            _ => None,
        }
    }

    fn followed_by(mut self, mut next: Self) -> Result<Self> {
        if let Some((files, more)) = self.files().zip(next.files()) {
            files.append(more);
        }
        if self.plan.size() > LARGEST_BATCH {
            bail!(SendError::TooLarge(LARGEST_BATCH));
        }
        self.remarks.extend(next.remarks);
        Ok(self)
    }
}
