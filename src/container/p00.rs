//! `.p00`: one Commodore file behind a header that keeps its name.

use super::limits::Limits;
use super::{Container, Entry, Error, Fault, Kind};

pub fn open(bytes: &[u8], limits: &mut Limits) -> Option<Result<Container, Error>> {
    let rest = bytes.strip_prefix(b"C64File\0")?;
    let Some(([name @ .., _, record_size], file)) = rest.split_first_chunk::<18>() else {
        return Some(Err(Error::Damaged(Kind::P00, Fault::CutShort)));
    };
    // Only the wrapper's extension would tell a program from a sequential file.
    let kind = if *record_size == 0 { "PRG" } else { "REL" };
    let mut container = Container::new(Kind::P00, String::new());
    container.entries.push(Entry::commodore(name, kind, file.len(), limits.join(&[file])));
    Some(Ok(container))
}
