//! The Commodore Plus/4.

mod loader;
mod spec;
mod strings;

use std::sync::Arc;

use super::Description;
use super::commodore::{self, Commodore};
pub use loader::FromRing;
pub use spec::SPEC;

pub const DESCRIPTION: Description = Description {
    help: &[commodore::CABLE, include_str!("help.txt")],
    list_command: commodore::LIST_COMMAND,
    print_loop: commodore::PRINT_LOOP,
    stop_key: commodore::STOP_KEY,
    extra_stop_bit_from: SPEC.extra_stop_bit_from,
    crashes_on_xon: true,
    steps_up: false,
    target: |options| Arc::new(Commodore::new(&SPEC, &FromRing, options)),
};
