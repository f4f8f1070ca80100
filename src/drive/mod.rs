//! One DOS for every machine: names, patterns and directories, over a trait for a folder.
//!
//! What differs between the ways in which a machine asks is a [`Device`]'s policy.

mod device;
mod directory;
mod dos;
mod folder;
pub mod name;

pub use device::Device;
pub use dos::{Dos, Error, Loaded};
pub use folder::{Entry, Folder, Origin, Saved};
