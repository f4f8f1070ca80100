//! What the protocols that carry named files have in common.

use std::collections::HashMap;
use std::time::Duration;

use super::xmodem::{self, Variant};
use super::{Check, Done, Failure, Method, Wire, kermit, zmodem};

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
pub fn check_names(files: &[Outgoing]) -> Result<(), SameName> {
    check_names_as(files, Outgoing::wire_name)
}

/// Like [`check_names`], for a protocol that has to cut names further.
pub(super) fn check_names_as(
    files: &[Outgoing],
    wire_name: impl Fn(&Outgoing) -> String,
) -> Result<(), SameName> {
    let mut seen = HashMap::new();
    for file in files {
        let name = wire_name(file);
        match seen.insert(name.to_ascii_lowercase(), &file.name) {
            Some(first) if *first == file.name => return Err(SameName::Given(first.clone())),
            Some(first) => {
                return Err(SameName::OnWire {
                    files: [first, &file.name].map(String::clone),
                    name,
                });
            }
            None => {}
        }
    }
    Ok(())
}

#[derive(Debug, thiserror::Error)]
pub enum SameName {
    #[error("two of the files are called {0}, and the receiver could keep only one")]
    Given(String),
    #[error("{} would both arrive as {name}, and the receiver could keep only one; rename one of them", .files.join(" and "))]
    OnWire { files: [String; 2], name: String },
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
    fn partial(&self, name: &str) -> Vec<u8>;
    /// Keeps a whole file, and never in the place of another.
    fn save(&self, name: &str, bytes: &[u8], check: Check) -> Result<(), String>;
}

/// How far a batch has come.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    /// The sender's name for the file that has begun to arrive and is not whole.
    pub arriving: Option<String>,
    /// The files that the receiver has confirmed.
    pub sent: Vec<String>,
}

impl Wire {
    /// From here on, what is [kept](Self::keep) is the file `name`, or its partial after a failure.
    pub(super) fn begin_file(&self, name: &str) {
        let mut state = self.state();
        state.kept.clear();
        state.batch.arriving = Some(name.to_owned());
    }

    /// Hands what has been kept since [`begin_file`](Self::begin_file) over as a whole file.
    pub(super) fn save_file(&self, to: &impl Destination, check: Check) -> Result<(), Failure> {
        let mut state = self.state();
        let Some(name) = state.batch.arriving.take() else { return Ok(()) };
        Ok(to.save(&name, &state.kept, check)?)
    }

    /// The receiver has confirmed `file`, which holds even if the batch fails later.
    pub(super) fn file_sent(&self, file: &Outgoing) {
        self.state().batch.sent.push(file.name.clone());
    }
}

/// `char_delay` is the rest after each byte, for a receiver without a handshake.
pub async fn send(
    wire: &Wire,
    method: Method,
    files: &[Outgoing],
    char_delay: Duration,
) -> Result<Done, Failure> {
    wire.state().char_delay = char_delay;
    match method {
        Method::Xmodem(Variant::Ymodem) => xmodem::send_batch(wire, files).await,
        Method::Zmodem => zmodem::send(wire, files).await,
        Method::Kermit => kermit::send(wire, files).await,
        _ => Err(no_batch(method)),
    }
}

/// `char_delay` is the rest after each byte of our answers.
pub async fn receive(
    wire: &Wire,
    method: Method,
    destination: &impl Destination,
    char_delay: Duration,
) -> Result<Done, Failure> {
    wire.state().char_delay = char_delay;
    match method {
        Method::Xmodem(Variant::Ymodem) => xmodem::receive_batch(wire, destination).await,
        Method::Zmodem => zmodem::receive(wire, destination).await,
        Method::Kermit => kermit::receive(wire, destination).await,
        _ => Err(no_batch(method)),
    }
}

fn no_batch(method: Method) -> Failure {
    format!("{method} carries no names of files").into()
}
