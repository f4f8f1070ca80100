//! `.t64`: a header, a slot for each file, and then the files without their load addresses.

use super::entry::{commodore_name, number};
use super::limits::Limits;
use super::{Container, Entry, Error, Fault, Kind};

const HEADER: usize = 64;
const SLOT: usize = 32;
/// An early converter gave every file this end address.
const STOCK_END: usize = 0xC3C6;

pub fn open(bytes: &[u8], limits: &mut Limits) -> Option<Result<Container, Error>> {
    // The wording of the signature varies. The version behind it tells it from a text.
    let [signature @ .., _, 0..=2] = bytes.first_chunk::<34>()? else { return None };
    let has_tape = signature.windows(5).any(|word| word.eq_ignore_ascii_case(b" tape"));
    (signature.starts_with(b"C64") && has_tape)
        .then(|| list(bytes, limits).map_err(|fault| Error::Damaged(Kind::T64, fault)))
}

fn list(bytes: &[u8], limits: &mut Limits) -> Result<Container, Fault> {
    let (header, rest) = bytes.split_first_chunk::<HEADER>().ok_or(Fault::CutShort)?;
    let mut container = Container::new(Kind::T64, commodore_name(&header[40..]));
    let (mut slots, mut offsets) = (Vec::new(), vec![bytes.len()]);
    let (mut directory_end, mut first_file) = (HEADER, usize::MAX);
    let mut all = rest.as_chunks::<SLOT>().0.iter();
    // The counts are often wrong too, so the directory also ends where the first file begins.
    for _ in 0..number(&header[34..36]).max(number(&header[36..38])).max(1) {
        if directory_end + SLOT > first_file {
            break;
        }
        let slot = all.next().ok_or(Fault::CutShort)?;
        directory_end += SLOT;
        let offset = number(&slot[8..12]);
        // Some writers mark their spare slots as used, and leave the type and addresses zero.
        if slot[0] != 0 && slot[1..6] != [0; 5] {
            limits.count_entry()?;
            slots.push(slot);
            if offset >= directory_end {
                first_file = first_file.min(offset);
                offsets.push(offset);
            }
        }
    }
    offsets.sort_unstable();
    for slot in slots {
        let offset = number(&slot[8..12]);
        let next = offsets.get(offsets.partition_point(|&other| other <= offset));
        let stored = next.and_then(|&next| bytes.get(offset..next.min(bytes.len())));
        let stored = stored.filter(|stored| offset >= directory_end && !stored.is_empty());
        add(slot, stored, &mut container, limits);
    }
    Ok(container)
}

/// `stored` is all that lies between the file's start and the next file.
fn add(slot: &[u8; SLOT], stored: Option<&[u8]>, container: &mut Container, limits: &mut Limits) {
    let (start, end) = (number(&slot[2..4]), number(&slot[4..6]));
    let claimed = end.wrapping_sub(start) & 0xFFFF;
    let body = stored.map(|stored| match stored.split_at_checked(claimed) {
        // One or two more bytes are likelier to be the end of a BASIC program than padding.
        Some((body, rest @ [first @ (0 | 0x1A), _, _, ..]))
            if claimed > 0 && rest.iter().all(|byte| byte == first) =>
        {
            body
        }
        _ => stored,
    });
    let (kind, address) = match slot {
        [3, ..] => ("FRZ", &[][..]),
        [_, 0x81, ..] => ("SEQ", &[][..]),
        _ => ("PRG", &slot[2..4]),
    };
    let content = body.ok_or(Fault::CutShort).and_then(|body| limits.join(&[address, body]));
    let mut entry = Entry::commodore(&slot[16..], kind, claimed + 2, content);
    if let Some(found) = body.map(<[u8]>::len)
        && found != claimed
        && end != STOCK_END
    {
        let doubt = if found < claimed { ", so it may be cut short" } else { "" };
        let note = format!(
            "the directory gives {} a length of {claimed}, but {found} bytes are stored and were taken{doubt}",
            entry.name
        );
        entry.warning = (found < claimed).then(|| note.clone());
        container.notes.push(note);
    }
    container.entries.push(entry);
}
