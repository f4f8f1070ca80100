//! What every feature of the screen is built from. It knows none of them.

mod action;
mod field;
pub mod keys;
mod notice;
mod styles;
pub mod widgets;

pub use action::{Action, Input, Signal};
pub use field::Field;
pub use notice::{Level, Notice, Notices};
pub use styles::{Depth, Styles};
