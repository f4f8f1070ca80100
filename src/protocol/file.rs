//! What the protocols that carry named files have in common.

use std::collections::HashMap;

use super::{Error, Result};
use crate::wire::Check;

/// A file to send.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outgoing {
    /// Without its folder.
    pub name: String,
    pub bytes: Vec<u8>,
    /// In seconds since 1970.
    pub modified: Option<u64>,
}

impl Outgoing {
    /// The name in ASCII, and short enough for any receiver's header.
    pub(super) fn wire_name(&self) -> String {
        let plain = deunicode::deunicode(&self.name).replace(['/', '\\'], "_");
        let name: String = plain.chars().filter(|c| !c.is_control()).take(100).collect();
        // A header without a name ends the batch.
        if name.is_empty() { "file".into() } else { name }
    }
}

/// Fails if two of `files` would be one to a receiver that ignores the letter case.
pub fn check_names(files: &[Outgoing]) -> Result<()> {
    check_names_as(files, Outgoing::wire_name)
}

/// Like [`check_names`], for a protocol that has to cut names further.
pub(super) fn check_names_as(
    files: &[Outgoing],
    wire_name: impl Fn(&Outgoing) -> String,
) -> Result<()> {
    let mut seen = HashMap::new();
    for file in files {
        let name = wire_name(file);
        match seen.insert(name.to_ascii_lowercase(), &file.name) {
            Some(first) if *first == file.name => return Err(Error::SameName(first.clone())),
            Some(first) => {
                return Err(Error::SameWireName {
                    files: [first, &file.name].map(String::clone),
                    name,
                });
            }
            None => {}
        }
    }
    Ok(())
}

/// What a YMODEM or ZMODEM sender says of a file.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Announced {
    pub name: String,
    /// A sender that reads a pipe gives 0.
    pub size: Option<usize>,
}

impl Announced {
    pub fn parse(header: &[u8]) -> Self {
        let mut parts = header.split(|&byte| byte == 0);
        let name = String::from_utf8_lossy(parts.next().unwrap_or_default()).into_owned();
        let digits = parts.next().and_then(|fields| fields.split(|&byte| byte == b' ').next());
        Self { name, size: digits.and_then(|digits| str::from_utf8(digits).ok()?.parse().ok()) }
    }
}

/// Where received files go. Each `name` is the sender's, and may hold anything.
pub trait Destination {
    /// What an earlier try under this name left. It may be the start of quite another file.
    fn partial(&mut self, name: &str) -> Vec<u8>;
    /// Keeps a whole file, and never in the place of another.
    fn save(&mut self, name: &str, bytes: &[u8], check: Check) -> Result<()>;
}

/// The file of a batch that has begun to arrive and is not whole.
#[derive(Clone, Debug, Default)]
pub struct Arriving {
    /// The sender's name for it, or `None` between files.
    pub name: Option<String>,
    pub data: Vec<u8>,
}

impl Arriving {
    pub(super) fn begin(&mut self, name: &str) {
        *self = Self { name: Some(name.to_owned()), data: Vec::new() };
    }

    /// Hands it over as a whole file.
    pub(super) fn save(&mut self, to: &mut impl Destination, check: Check) -> Result<()> {
        let Self { name, data } = std::mem::take(self);
        name.map_or(Ok(()), |name| to.save(&name, &data, check))
    }
}
