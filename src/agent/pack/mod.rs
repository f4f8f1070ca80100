//! LZ77 with bit-coded numbers, in blocks that may copy from the blocks before them.
//!
//! A block is a run of literals and then a copy, over and over, until a copy does not fit:
//!
//! | part | coded as |
//! |---|---|
//! | literals | number (count + 1), and the bytes |
//! | a copy from the block's last distance, only after literals | bit 1, number (length) |
//! | any other copy | bit 0 if after literals, number (high + 1), 7 low bits, number (length - 1) |
//!
//! The high and low bits are those of the distance less one. A number starts as 1, and while a 1 bit
//! comes, the bit after it is added on the right. Bits are taken from the top of a byte, which
//! stands in the stream where its first bit is needed. For an agent that copies in pieces, a filler
//! byte follows each piece of a copy but the last.

mod matches;
mod packer;
mod parse;
mod repeat;
#[cfg(test)]
mod tests;

pub use packer::Packer;
