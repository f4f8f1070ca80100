//! Files that the user names, and the programs inside them.

mod access;
mod opened;

pub use access::*;
pub use opened::*;
