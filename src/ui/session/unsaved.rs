use std::path::PathBuf;

use crate::store::files::{self, Existing};

/// A file that arrived whole, but could not be written where it was meant to go.
#[derive(Clone)]
pub struct Unsaved {
    pub path: PathBuf,
    pub existing: Existing,
    pub bytes: Vec<u8>,
}

impl Unsaved {
    /// Tries its own place again and then any other, and says what became of it.
    pub fn keep(&self) -> String {
        let name = self.path.display();
        let Err(error) = files::write(&self.path, &self.bytes, self.existing) else {
            return format!("Saved {name}, which could not be written when it was received");
        };
        match files::rescue(&self.path, &self.bytes) {
            Some(path) => format!("What was received as {name} is in {}", path.display()),
            None => format!("What was received as {name} is lost: {error:#}"),
        }
    }
}
