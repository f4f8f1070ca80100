//! The whole screen, drawn into memory.

mod containers;
mod finding;
mod mirror;
mod view;

use std::sync::Arc;

use super::*;
use crate::job::Setup;
use crate::port::Address;
use crate::store::Home;

/// The links' events are dropped, so that a test can play their part.
fn start(home: Home, profile: Profile, ports: &[Address], file: Option<Location>) -> App {
    let setup = Setup {
        profile,
        is_chosen: true,
        ports: ports.to_vec(),
        log: None,
        transcript: None,
        timeout: Setup::TIMEOUT,
        attachments: home.attachments(),
    };
    App::new(Session::new(home, setup, Arc::new(|_, _| {})), file).unwrap()
}
