//! Running jobs without the screen.

mod inbox;
mod station;
mod stations;
mod step;

pub use inbox::Message;
pub use stations::Stations;
pub use step::Step;
