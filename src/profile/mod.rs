//! A profile: its fields and its checks. `store` reads and writes it, and `message` has its help.

mod fields;
mod key_map;
mod parsed;
mod stated;
mod target;

pub use fields::{Newline, Page, Profile};
pub use parsed::parsed;
pub use stated::Stated;
pub use target::Refusal;
