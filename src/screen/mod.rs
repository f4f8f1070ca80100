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
pub use emulator::Modes;
pub use interpreter::Interpreter;
pub use search::{Match, Spot};
pub use terminal::{Size, Terminal};
pub use window::Window;
pub use writer::write_text;
