//! Chooses the repeats that give the fewest bits.

use std::num::NonZeroUsize;

use super::matches::{Finder, LONG, common};
use super::repeat::{LOW_BITS, Repeat, fillers, high_part};

/// How many ways to each place are kept. A dearer one may win later, by its last distance.
const WAYS: usize = 4;
/// A repeat is tried at each length up to this, and then only whole.
const SHORT: usize = 24;

/// One way to pack the bytes up to a place.
#[derive(Clone, Copy)]
struct Way {
    bits: usize,
    /// The literals since the last copy, and that copy's distance.
    literals: usize,
    distance: usize,
    /// The length of its last step, and which of the ways there it continues.
    step: usize,
    from: usize,
}

const NO_WAY: Way = Way { bits: usize::MAX, literals: 0, distance: 0, step: 0, from: 0 };

/// The ways to one place, the cheapest first.
#[derive(Clone, Copy)]
struct Ways([Way; WAYS]);

impl Ways {
    fn offer(&mut self, way: Way) {
        let is_alike =
            |old: &Way| old.distance == way.distance && (old.literals > 0) == (way.literals > 0);
        let mut slot = self.0.iter().position(is_alike).unwrap_or(WAYS - 1);
        if way.bits < self.0[slot].bits {
            while slot > 0 && way.bits < self.0[slot - 1].bits {
                self.0[slot] = self.0[slot - 1];
                slot -= 1;
            }
            self.0[slot] = way;
        }
    }
}

/// The bits in a coded number.
fn width(number: usize) -> usize {
    2 * number.ilog2() as usize + 1
}

fn lengths(shortest: usize, longest: usize) -> impl Iterator<Item = usize> {
    (shortest..longest.min(SHORT)).chain((shortest <= longest).then_some(longest))
}

pub fn cheapest(data: &[u8], piece: Option<NonZeroUsize>, copy_cost: usize) -> Vec<Repeat> {
    let mut ways = vec![Ways([NO_WAY; WAYS]); data.len() + 1];
    ways[0].offer(Way { bits: 1, ..NO_WAY });
    let mut finder = Finder::new(data);
    let mut at = 0;
    while at < data.len() {
        let here = ways[at].0;
        let copy = |from: usize, step, distance, bits: usize| {
            // One bit is the count of the literals that follow, while there are none.
            let bits = here[from].bits + bits + 1 + copy_cost + 8 * fillers(step, piece);
            Way { bits, literals: 0, distance, step, from }
        };
        let mut reach = 1;
        for (from, way) in here.iter().enumerate().filter(|(_, way)| way.bits < NO_WAY.bits) {
            let literals = way.literals + 1;
            let bits = 8 + width(literals + 1) - width(literals) + usize::from(literals == 1);
            ways[at + 1].offer(Way { bits: way.bits + bits, literals, step: 1, from, ..*way });
            if way.literals > 0 && way.distance > 0 {
                let whole = common(data, at, way.distance);
                reach = reach.max(whole);
                for length in lengths(1, whole) {
                    ways[at + length].offer(copy(from, length, way.distance, width(length)));
                }
            }
        }
        let mut longest = 1;
        finder.insert(at, |Repeat { length, distance, .. }| {
            let whole = length + common(data, at + length, distance);
            let bits = width(high_part(distance)) + LOW_BITS as usize;
            for length in lengths(longest + 1, whole) {
                ways[at + length].offer(copy(0, length, distance, bits + width(length - 1)));
            }
            longest = whole;
        });
        reach = reach.max(longest);
        let next = at + if reach >= LONG { reach } else { 1 };
        for skipped in at + 1..next {
            finder.insert(skipped, |_| {});
        }
        at = next;
    }
    trace_back(&ways, data.len())
}

fn trace_back(ways: &[Ways], end: usize) -> Vec<Repeat> {
    let mut repeats = Vec::new();
    let (mut at, mut slot) = (end, 0);
    while at > 0 {
        let way = ways[at].0[slot];
        at -= way.step;
        slot = way.from;
        if way.literals == 0 {
            repeats.push(Repeat { at, length: way.step, distance: way.distance });
        }
    }
    repeats.reverse();
    repeats
}
