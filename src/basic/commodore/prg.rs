//! A Commodore program in memory, and the `.prg` file that is its address and its bytes.

use crate::basic::{Dialect, Flaw, Line};

/// Each line is the address of the next, its number, its bytes and a zero.
pub fn store(lines: &[Line<'_>], address: u16) -> Vec<u8> {
    let mut image = Vec::new();
    for line in lines {
        let next = address.wrapping_add((image.len() + line.bytes.len() + 5) as u16);
        image.extend(
            next.to_le_bytes()
                .iter()
                .chain(&line.number.to_le_bytes())
                .chain(line.bytes)
                .chain(&[0]),
        );
    }
    image.extend([0, 0]);
    image
}

/// The lines as LOAD finds them: by their closing zeros, whatever their links say.
pub fn walk<'a>(image: &'a [u8], address: u16, flaws: &mut Vec<Flaw>) -> Vec<Line<'a>> {
    let (mut lines, mut rest, mut is_linked) = (Vec::new(), image, true);
    while let [low, high @ 1..=255, number_low, number_high, text @ ..] = rest
        && let Some(end) = text.iter().position(|&byte| byte == 0)
    {
        lines.push(Line {
            number: u16::from_le_bytes([*number_low, *number_high]),
            bytes: &text[..end],
        });
        rest = &text[end + 1..];
        is_linked &= usize::from(u16::from_le_bytes([*low, *high]))
            == usize::from(address) + image.len() - rest.len();
    }
    flaws.extend((!is_linked).then_some(Flaw::WrongLinks));
    match rest {
        [0, 0] => {}
        [_, 0, behind @ ..] => flaws.push(Flaw::CodeBehind(behind.len())),
        _ => flaws.push(Flaw::BrokenChain { after: lines.last().map(|line| line.number) }),
    }
    lines
}

/// Whether `image`, loaded at `address`, begins like a BASIC program of any Commodore.
pub fn is_basic(image: &[u8], address: u16) -> bool {
    let first_line_is_linked = || {
        let length = image.iter().skip(4).position(|&byte| byte == 0)? + 5;
        Some(*image.first_chunk()? == address.checked_add(length as u16)?.to_le_bytes())
    };
    Dialect::of_prg(address).is_some()
        || (address & 0xFF == 1 && first_line_is_linked() == Some(true))
}

pub fn split(file: &[u8]) -> Option<(u16, &[u8])> {
    let (address, image) = file.split_first_chunk()?;
    (!image.is_empty()).then_some((u16::from_le_bytes(*address), image))
}

pub fn join(address: u16, image: &[u8]) -> Vec<u8> {
    [&address.to_le_bytes(), image].concat()
}
