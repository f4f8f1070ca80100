use std::num::NonZeroUsize;
use std::ops::Range;

use super::parse;
use super::repeat::{LOW_BITS, Repeat, fillers, high_part};

/// Finds the repeats in some bytes once, so that any block of them is packed at little cost.
pub struct Packer<'a> {
    data: &'a [u8],
    piece: Option<NonZeroUsize>,
    repeats: Vec<Repeat>,
}

impl<'a> Packer<'a> {
    /// `copy_cost` is the time that the agent takes to begin a copy, in bits on the line.
    pub fn new(data: &'a [u8], piece: Option<NonZeroUsize>, copy_cost: usize) -> Self {
        Self { data, piece, repeats: parse::cheapest(data, piece, copy_cost) }
    }

    /// Packs `range` for an agent that has the bytes before it.
    pub fn block(&self, range: Range<usize>) -> Vec<u8> {
        let first = self.repeats.partition_point(|repeat| repeat.at + repeat.length <= range.start);
        let inside =
            self.repeats[first..].iter().take_while(|repeat| repeat.at < range.end).map(|repeat| {
                let at = repeat.at.max(range.start);
                Repeat { at, length: (repeat.at + repeat.length).min(range.end) - at, ..*repeat }
            });
        let past_the_end = Repeat { at: range.end, length: 2, distance: 1 };

        let mut stream = Stream::default();
        let (mut done, mut last_distance) = (range.start, 0);
        for Repeat { at, length, distance } in inside.chain([past_the_end]) {
            let has_literals = at > done;
            let is_same = has_literals && distance == last_distance;
            if length < 2 && !is_same {
                continue;
            }
            stream.number(at - done + 1);
            stream.bytes.extend(&self.data[done..at]);
            if has_literals {
                stream.bit(is_same);
            }
            if is_same {
                stream.number(length);
            } else {
                stream.number(high_part(distance));
                for shift in (0..LOW_BITS).rev() {
                    stream.bit((distance - 1) >> shift & 1 == 1);
                }
                stream.number(length - 1);
            }
            stream.bytes.extend(std::iter::repeat_n(0, fillers(length, self.piece)));
            done = at + length;
            last_distance = distance;
        }
        stream.bytes
    }
}

/// Whole bytes, and between them bytes of bits.
#[derive(Default)]
struct Stream {
    bytes: Vec<u8>,
    /// Where the byte of bits is, and how many of them are free.
    place: usize,
    free: u32,
}

impl Stream {
    fn bit(&mut self, bit: bool) {
        if self.free == 0 {
            self.place = self.bytes.len();
            self.free = 8;
            self.bytes.push(0);
        }
        self.free -= 1;
        self.bytes[self.place] |= u8::from(bit) << self.free;
    }

    fn number(&mut self, number: usize) {
        for shift in (0..number.ilog2()).rev() {
            self.bit(true);
            self.bit(number >> shift & 1 == 1);
        }
        self.bit(false);
    }
}
