//! Kermit, one packet at a time. Its packets are printable text, so it crosses a 7-bit line.

mod packet;
mod prefixes;
mod receive;
mod send;
mod session;
mod terms;

pub use receive::receive;
pub use send::send;

const TRIES: usize = 10;

/// A number from 0 to 94 as a printable character.
const fn to_char(number: usize) -> u8 {
    (number % 95) as u8 + b' '
}

fn from_char(character: u8) -> Option<usize> {
    character.checked_sub(b' ').map(usize::from)
}

/// A length of up to 9024 as two characters.
const fn to_chars(number: usize) -> [u8; 2] {
    [to_char(number / 95), to_char(number % 95)]
}

fn from_chars(high: u8, low: u8) -> Option<usize> {
    Some(from_char(high)? * 95 + from_char(low)?)
}
