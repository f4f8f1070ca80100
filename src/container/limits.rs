use super::error::{Fault, LARGEST, MOST_ENTRIES};

/// What is left of the limits. Files can share their blocks, so even a disk can unpack to any size.
pub struct Limits {
    bytes: usize,
    entries: usize,
}

impl Limits {
    pub const fn new() -> Self {
        Self { bytes: LARGEST, entries: MOST_ENTRIES }
    }

    pub fn join(&mut self, parts: &[&[u8]]) -> Result<Vec<u8>, Fault> {
        let size = parts.iter().map(|part| part.len()).sum();
        self.bytes = self.bytes.checked_sub(size).ok_or(Fault::TooLarge)?;
        Ok(parts.concat())
    }

    pub fn count_entry(&mut self) -> Result<(), Fault> {
        self.entries = self.entries.checked_sub(1).ok_or(Fault::TooMany)?;
        Ok(())
    }
}
