//! A window's cells, cursor, colours and bounded scrollback.

mod cell;
mod reflow;
#[cfg(test)]
mod tests;
mod window;

pub use cell::{Cell, Pen, Role};
pub use window::Window;
