//! What the Commodores share: their agents' source in `6502/`, both protocols, and their BASIC and
//! screen. A machine's own folder has its [`Spec`], its bytes, and its [`Loader`].
//!
//! `docs/agent.md` describes the whole.

mod agent;
mod basic;
mod boot;
mod chat;
mod clash;
mod image;
mod loader;
mod resident;
mod screen;
mod small;
mod spec;
mod target;
mod variables;
mod wake;
mod watch;

pub use agent::CommodoreAgent;
pub use basic::Pointers;
pub use boot::Boot;
pub use image::Image;
pub use loader::{Arrival, FIRST_ANSWER, Loader, TRIES, hear};
pub use resident::{Frames, Resident};
pub use spec::{Addresses, FileParameters, Port, Screen, ScreenAddress, Spec};
pub use target::{Commodore, STOP_KEY};
pub use variables::GARBAGE;

pub const CABLE: &str = include_str!("help/cable.txt");
pub const LIST_COMMAND: &str = "{open}:CMD5:LIST";
pub const PRINT_LOOP: &str = r#"FORI=1TO999:PRINT#5,"CAN YOU HEAR THE LINE?";I:NEXT"#;
