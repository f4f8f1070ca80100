//! Reading and writing a range of a machine's memory.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::{Job, Outcome, Work, keep_partial};
use crate::agent::{self, RangeError, Target};
use crate::store::files::{self, Existing};
use crate::wire::Check;

/// A range of memory on its way into a file.
pub struct ReadingMemory {
    pub target: Arc<dyn Target>,
    pub from: u16,
    pub length: usize,
    pub file: PathBuf,
    pub existing: Existing,
}

#[derive(Debug)]
pub struct MemoryRead {
    pub from: u16,
    pub length: usize,
    pub file: PathBuf,
    pub check: Check,
}

impl ReadingMemory {
    /// Fails if the machine cannot give the range.
    pub fn check(&self) -> Result<(), RangeError> {
        self.target.memory().check_readable(self.from, self.length)
    }
}

impl Job for ReadingMemory {
    type Value = (Vec<u8>, Check);
    type Done = MemoryRead;

    fn work(&self) -> Work<Self::Value> {
        let Self { from, length, .. } = *self;
        Work::on(&self.target, async move |cx, target, part| {
            let check = agent::read_memory(cx, target, from, length, part).await?;
            Ok((std::mem::take(part), check))
        })
    }

    /// Saves the file. After a failure, what did arrive is kept beside it.
    fn conclude(&self, outcome: Outcome<Self::Value>) -> Result<MemoryRead> {
        let Self { from, length, ref file, .. } = *self;
        let (bytes, check) =
            outcome.map_err(|it| keep_partial(file, &it.part.clone(), it.into()))?.value;
        files::write_or_rescue(file, &bytes, self.existing)?;
        Ok(MemoryRead { from, length, file: file.clone(), check })
    }
}

/// Bytes on their way into memory.
pub struct WritingMemory {
    pub target: Arc<dyn Target>,
    pub at: u16,
    pub bytes: Vec<u8>,
    /// Whether they may overwrite what BASIC is using.
    pub is_forced: bool,
}

#[derive(Debug)]
pub struct MemoryWritten {
    pub at: u16,
    pub length: usize,
    pub check: Check,
}

impl WritingMemory {
    /// Fails if the machine cannot take the bytes there, whatever it holds.
    pub fn check(&self) -> Result<(), RangeError> {
        self.target.memory().check_writable(self.at, self.bytes.len())
    }
}

impl Job for WritingMemory {
    type Value = Check;
    type Done = MemoryWritten;

    fn work(&self) -> Work<Check> {
        let (&Self { at, is_forced, .. }, bytes) = (self, self.bytes.clone());
        Work::on(&self.target, async move |cx, target, _| {
            agent::write_memory(cx, target, at, &bytes, is_forced).await
        })
    }

    fn conclude(&self, outcome: Outcome<Check>) -> Result<MemoryWritten> {
        Ok(MemoryWritten { at: self.at, length: self.bytes.len(), check: outcome?.value })
    }
}
