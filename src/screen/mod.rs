//! The terminals, and the windows of cells that they write to.

mod cell;
mod codes;
mod emulator;
mod interpreter;
mod line_ends;
mod scrollback;
mod search;
mod terminal;
#[cfg(test)]
mod tests;
mod window;
mod writer;

pub use cell::{Cell, Pen, Role};
pub use interpreter::Interpreter;
pub use search::Match;
pub use terminal::{Modes, Size, Terminal};
pub use window::{Position, Window};
pub use writer::write_text;
