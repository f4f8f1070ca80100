//! Where things are in each machine's memory.

use std::ops::Range;

use super::Agent;
use crate::charset::petscii::Model;
use crate::transfer::Failure;

/// BASIC's pointers, at the same place on both machines.
pub(super) const POINTERS: u16 = 0x2B;

pub(super) struct Map {
    /// What may be written. The loader and the system's variables lie below it.
    pub free: Range<usize>,
    /// Chips that a read disturbs, the loader's own port among them.
    chips: Range<usize>,
    /// The end of LOAD, which mends the links, clears the variables and says READY.
    pub after_load: u16,
    /// Where BASIC reports the error whose number is in X.
    pub error: u16,
    /// At least 15 bytes of the loader that it has no more use for once it runs.
    pub spent: u16,
    pub key_queue: u16,
    pub key_count: u16,
    pub colours: u16,
    pub text_colour: u16,
    pub background: u16,
    /// The register and the bit that choose small letters.
    pub small_letters: (u16, u8),
}

pub(super) const fn map(model: Model) -> Map {
    match model {
        Model::C64 => Map {
            free: 0x0400..0xD000,
            chips: 0xDC00..0xE000,
            after_load: 0xE1AB,
            error: 0xA437,
            spent: 0x033C,
            key_queue: 0x0277,
            key_count: 0xC6,
            colours: 0xD800,
            text_colour: 0x0286,
            background: 0xD021,
            small_letters: (0xD018, 0x02),
        },
        Model::Plus4 => Map {
            free: 0x0800..0xFD00,
            chips: 0xFD00..0xFF00,
            after_load: 0xA838,
            error: 0x8683,
            spent: 0x0400,
            key_queue: 0x0527,
            key_count: 0xEF,
            colours: 0x0800,
            text_colour: 0x053B,
            background: 0xFF15,
            small_letters: (0xFF13, 0x04),
        },
    }
}

/// Such as `$1001-$13FF`.
pub(super) fn spell(range: &Range<usize>) -> String {
    format!("${:04X}-${:04X}", range.start, range.end.max(range.start + 1) - 1)
}

pub(super) fn span(address: u16, length: usize) -> Range<usize> {
    address.into()..length.saturating_add(address.into())
}

pub(super) fn overlaps(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}

/// Fails unless `length` bytes can be written at `address`.
pub fn check_room(model: Model, address: u16, length: usize) -> Result<(), String> {
    let (Range { start, end }, wanted) = (map(model).free, span(address, length));
    let why = if wanted.start < start {
        format!(
            "would overwrite the loader or the system's variables, which lie below ${start:04X}"
        )
    } else if wanted.end > end {
        format!("does not fit: the memory that can be written ends at ${:04X}", end - 1)
    } else {
        return Ok(());
    };
    Err(format!("{} {why}", spell(&wanted)))
}

/// Fails unless `length` bytes can be read at `address`.
pub fn check_readable(model: Model, address: u16, length: usize) -> Result<(), String> {
    let (chips, wanted) = (map(model).chips, span(address, length));
    let why = if wanted.end > 0x10000 {
        "runs past the end of memory at $FFFF".into()
    } else if overlaps(&wanted, &chips) {
        format!("includes the ports at {}, and reading those would stop the loader", spell(&chips))
    } else {
        return Ok(());
    };
    Err(format!("{} {why}", spell(&wanted)))
}

/// Where each of BASIC's areas begins, from the lowest up.
pub(super) struct Pointers {
    pub program: u16,
    pub variables: u16,
    pub arrays: u16,
    pub free: u16,
    pub strings: u16,
    pub top: u16,
}

impl Agent<'_> {
    pub(super) async fn pointers(&mut self) -> Result<Pointers, Failure> {
        let bytes = self.read(POINTERS, 14, None).await?;
        let [program, variables, arrays, free, strings, _, top] =
            std::array::from_fn(|n| u16::from_le_bytes([bytes[2 * n], bytes[2 * n + 1]]));
        Ok(Pointers { program, variables, arrays, free, strings, top })
    }
}
