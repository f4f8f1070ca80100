use std::sync::Arc;

use super::device::Wanted;
use super::name::{matches, split, typable};
use super::{Device, Entry, Folder, Origin, Saved, directory};
use crate::basic::{Dialect, Form, Keywords, Program};

/// The stem for a program whose own name no file can have.
const UNNAMED: &str = "unnamed";

/// A folder as the disk of machines that speak `dialect`.
#[derive(Clone)]
pub struct Dos {
    folder: Arc<dyn Folder>,
    dialect: Dialect,
}

/// What a name to load has found.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub program: Program,
    /// The directory has none.
    pub file: Option<Origin>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    NoMatch {
        pattern: String,
    },
    /// The names in the directory cannot be made a program.
    Unlistable,
    /// In the folder's own words.
    Folder(String),
    /// The folder refused the name, as it says, and the program is under another.
    SavedElsewhere {
        why: String,
        saved: Saved,
    },
}

impl From<anyhow::Error> for Error {
    fn from(error: anyhow::Error) -> Self {
        Self::Folder(format!("{error:#}"))
    }
}

impl Dos {
    pub fn new(folder: Arc<dyn Folder>, dialect: Dialect) -> Self {
        Self { folder, dialect }
    }

    pub fn load(&self, device: Device, name: &str) -> Result<Loaded, Error> {
        let (program, file) = match device.wanted(name) {
            Wanted::Directory { pattern } => {
                let entries = self.matching(pattern)?;
                let program = directory::program(&entries, device.listing, self.dialect);
                return Ok(Loaded { program: program.ok_or(Error::Unlistable)?, file: None });
            }
            Wanted::File(pattern) if device.has_patterns && pattern.contains(['*', '?']) => {
                let first = self.matching(pattern)?.into_iter().next();
                let first = first.ok_or(Error::NoMatch { pattern: pattern.to_lowercase() })?;
                // The pattern finds a name. Of the files that have it, the folder chooses as ever.
                let extension = split(pattern, self.dialect).1.map(|it| format!(".{it}"));
                self.folder.read(&(first.stem + &extension.unwrap_or_default()))?
            }
            Wanted::File(name) => self.folder.read(name)?,
        };
        Ok(Loaded { program, file: Some(file) })
    }

    /// Saves a listing only if `name` asks for one, and that would be the whole program.
    pub fn save(&self, device: Device, name: &str, program: &Program) -> Result<Saved, Error> {
        let (stem, extension) = split(device.file_name(name), self.dialect);
        let is_listable = program.is_basic() && program.losses().next().is_none();
        match Form::Listing.write(program, Keywords::Small) {
            Ok(text) if is_listable && extension == Some("bas") => self.write(&stem, "bas", &text),
            _ => self.write(&stem, self.dialect.extension(), &program.to_file()),
        }
    }

    /// Keeps what did arrive of a program that broke off.
    pub fn save_part(&self, device: Device, name: &str, part: &[u8]) -> Result<Saved, Error> {
        self.write(&split(device.file_name(name), self.dialect).0, "partial", part)
    }

    /// The machine may not have these bytes for long, so they go elsewhere if they cannot go as asked.
    fn write(&self, stem: &str, extension: &str, bytes: &[u8]) -> Result<Saved, Error> {
        self.folder.write(stem, extension, bytes).map_err(|why| {
            let saved = self.folder.write(UNNAMED, extension, bytes).ok();
            match saved.or_else(|| self.folder.rescue(UNNAMED, extension, bytes)) {
                Some(saved) => Error::SavedElsewhere { why: format!("{why:#}"), saved },
                None => why.into(),
            }
        })
    }

    fn matching(&self, pattern: &str) -> Result<Vec<Entry>, Error> {
        let (pattern, extension) = split(pattern, self.dialect);
        let (pattern, mut entries) = (typable(&pattern), self.folder.entries()?);
        entries.retain(|entry| {
            extension.is_none_or(|it| it == entry.extension)
                && matches(&typable(&entry.stem), &pattern)
        });
        Ok(entries)
    }
}
