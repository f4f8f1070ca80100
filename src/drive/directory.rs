//! A directory as a program to LIST.

use super::Entry;
use super::device::Listing;
use super::name::typable;
use crate::basic::{self, Dialect, Keywords, Program};

/// With names cut to 40 characters, a directory this long fits every machine.
const MOST_LISTED: usize = 500;
/// The bytes of a file in one block of a Commodore's disk.
const BLOCK: u64 = 254;

pub fn program(entries: &[Entry], listing: Listing, dialect: Dialect) -> Option<Program> {
    match listing {
        Listing::Remarks => remarks(entries, dialect),
        Listing::Blocks => Some(blocks(entries, dialect)),
    }
}

fn remarks(entries: &[Entry], dialect: Dialect) -> Option<Program> {
    let lines = entries.iter().take(MOST_LISTED).map(|Entry { stem, extension, size }| {
        format!("{:20.40} {extension} {size:>6}", typable(stem))
    });
    let lines = lines.chain([format!("files: {}{}", entries.len(), left_out(entries))]);
    let text: String =
        (1..).zip(lines).map(|(number, line)| format!("{number} rem {line}\n")).collect();
    basic::Listing::read(&text, dialect, Some(Keywords::Small)).program()
}

fn blocks(entries: &[Entry], dialect: Dialect) -> Program {
    let files = entries.iter().take(MOST_LISTED).map(|entry| {
        let blocks = entry.size.div_ceil(BLOCK).min(9999) as u16;
        let indent = " ".repeat(4 - blocks.to_string().len());
        let name = format!("\"{:.40}\"", typable(&entry.stem));
        (blocks, format!("{indent}{name:18} {}", entry.extension))
    });
    let head = (0, format!("\x12\"{:16}\" pc 2a", "vonal"));
    let foot = (entries.len().min(9999) as u16, format!("files.{}", left_out(entries)));
    let (address, mut image) = (dialect.start(), Vec::new());
    for (number, text) in [head].into_iter().chain(files).chain([foot]) {
        let next = address.wrapping_add((image.len() + text.len() + 5) as u16);
        image.extend([next, number].into_iter().flat_map(u16::to_le_bytes));
        // Unshifted letters in PETSCII are the capitals of ASCII.
        image.extend(text.to_ascii_uppercase().bytes().chain([0]));
    }
    image.extend([0, 0]);
    Program::new(dialect, address, image)
}

/// For the last line of a directory that is too long: how to ask for what it leaves out.
fn left_out(entries: &[Entry]) -> String {
    let Some(next) = entries.get(MOST_LISTED) else { return String::new() };
    format!(
        " ({MOST_LISTED} shown; for others, load a pattern such as $:{:.1}*)",
        typable(&next.stem)
    )
}
