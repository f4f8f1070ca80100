//! The real engine and transfers, on a modelled cable and a virtual clock.

mod answers;
mod batches;
mod cable;
mod claims;
mod detect;
mod earned;
mod flow;
mod kermit;
mod keyboard;
mod machines;
mod pacing;
mod results;
mod rig;
mod text;
mod tvc_rom;
mod xmodem;
mod zmodem;

use std::time::Duration;

use cable::End;
use rig::{Other, Peer, Rig, deaf};

use super::receive::Arrival;
use super::{Event, Job, Outcome, Receiving, SendOptions, Sending, Ticket};
use crate::agent::{Command, Delivery};
use crate::basic::{Dialect, Listing, Program};
use crate::profile::Profile;
use crate::protocol::Method;
use crate::store::CatalogItem;
use crate::store::files::Existing;
use crate::wire::Check;

const MS: Duration = Duration::from_millis(1);

/// An empty `line` keeps the profile's own.
fn profile(name: &str, line: &str) -> Profile {
    let (_, text) = Profile::BUILT_IN.iter().find(|(built_in, _)| *built_in == name).unwrap();
    let mut profile = Profile::parse(name, text, name).unwrap();
    if let Some((baud, format)) = line.split_once(' ') {
        profile.set_baud(baud.parse().unwrap());
        profile.line.format = format.parse().unwrap();
    }
    profile
}

/// Like [`profile`], but a TVC keeps to its ROM's own LOAD#6 and SAVE#6.
fn rom_profile(name: &str, line: &str) -> Profile {
    let mut profile = profile(name, line);
    profile.fast_baud = None;
    profile
}

fn sending(bytes: impl Into<Vec<u8>>, method: Method, profile: &Profile) -> Sending {
    let options = SendOptions { method, ..SendOptions::default() };
    Sending::prepare("file", bytes.into(), profile, options).unwrap()
}

/// For its outcome only, since its folder is gone.
fn receiving(method: Method, profile: &Profile) -> Receiving {
    let folder = tempfile::tempdir().unwrap();
    Receiving::prepare(&folder.path().join("file.bin"), Existing::Keep, method, profile).unwrap()
}

/// A program of about `size` bytes, with every kind of byte in its strings.
fn program(dialect: Dialect, size: usize, seed: u64) -> Program {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut line = |number| {
        let bytes: String = (0..40).map(|_| format!("{{=${:02x}}}", random.u8(1..))).collect();
        format!("{number} rem{bytes}\n")
    };
    let text: String = (1..=size / 46).map(&mut line).collect();
    Listing::read(&text, dialect, None).program().unwrap()
}

fn loading(program: &Program, profile: &Profile, run: bool, verify: bool) -> Sending {
    let options = SendOptions { method: Method::Program, run, verify, ..SendOptions::default() };
    Sending::prepare("file.prg", program.to_file(), profile, options).unwrap()
}

fn failure<T: std::fmt::Debug>(outcome: &Outcome<T>) -> String {
    outcome.as_ref().unwrap_err().to_string()
}

/// What a send may claim, or why it failed.
fn sent(outcome: &Outcome<Delivery>) -> Result<Check, String> {
    outcome.as_ref().map(|finished| finished.value.check).map_err(ToString::to_string)
}

/// The bytes of a receive, whole or not. A program is in the form of its file.
fn data(outcome: &Outcome<Arrival>) -> Vec<u8> {
    match outcome.as_ref().map(|finished| &finished.value) {
        Ok(Arrival::Text(data, _) | Arrival::Padded(data, _) | Arrival::Raw(data)) => data.clone(),
        Ok(Arrival::Program(program, _)) => program.to_file(),
        Ok(Arrival::Batch) => panic!("a batch is in its folder"),
        Err(failure) => failure.part.clone(),
    }
}
