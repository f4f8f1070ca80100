//! A stock Plus/4's or C64's programs and memory, through a loader that one typed line lets in.
//!
//! The 6502 side is in `6502/`, and `docs/loader.md` describes the whole.

mod agent;
mod boot;
mod map;
mod memory;
mod program;
mod screen;
mod variable;

pub use agent::{Agent, BasicError};
pub use boot::Boot;
pub use map::{check_readable, check_room};
pub use screen::Page;

use super::{Failure, Wire};

/// Asks for the typed line, and starts the loader.
pub async fn start(wire: &Wire, boot: Boot) -> Result<Agent<'_>, Failure> {
    boot.greeting(wire).await?;
    boot.start(wire).await
}
