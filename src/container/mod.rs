//! Disk images, tape archives and zips: recognised by content, and only read.

mod chain;
mod commodore_disk;
mod directory;
mod entry;
mod error;
mod fat;
mod image;
mod kind;
mod limits;
mod p00;
mod t64;
#[cfg(test)]
mod tests;
mod unsupported;
mod zip;

pub use directory::Container;
pub use entry::Entry;
pub use error::{Error, Fault};
pub use kind::Kind;
pub use unsupported::unsupported_format;

/// Reads `bytes` as a container. `None` if they are none.
pub fn open(bytes: &[u8]) -> Option<Result<Container, Error>> {
    let container = if zip::is_zip(bytes) {
        zip::open(bytes)
    } else {
        image::open(bytes, &mut limits::Limits::new())?
    };
    Some(container.map(Container::finished))
}
