//! Finds where bytes have stood before.

use super::repeat::Repeat;

/// A repeat of this length is taken as it is, without a look for a better one.
pub const LONG: usize = 128;
/// The most places that one search compares, which bounds the time on any input.
const DEPTH: usize = 48;

/// The places so far, in a binary tree for each pair of bytes: sorted by what follows, and with the
/// newest at the root. A search therefore meets the nearest repeat of each length first.
pub struct Finder<'a> {
    data: &'a [u8],
    /// Two children for each place, and then the roots.
    links: Vec<Option<usize>>,
}

impl<'a> Finder<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self { data, links: vec![None; 2 * data.len() + (1 << 16)] }
    }

    /// Adds the place `at`, which must be the next, and gives its repeats, each longer than the last.
    pub fn insert(&mut self, at: usize, mut found: impl FnMut(Repeat)) {
        let data = self.data;
        let Some(&pair) = data[at..].first_chunk() else { return };
        let root = 2 * data.len() + usize::from(u16::from_le_bytes(pair));
        let mut next = self.links[root].replace(at);
        let limit = LONG.min(data.len() - at);
        // For the smaller side and the greater: the link to fill, and the bytes known to be alike.
        let mut open = [2 * at, 2 * at + 1];
        let mut alike = [2, 2];
        let mut longest = 1;
        for _ in 0..DEPTH {
            let Some(place) = next else { break };
            let known = alike[0].min(alike[1]);
            let length = known + common(&data[..at + limit], at + known, at - place);
            if length > longest {
                longest = length;
                found(Repeat { at, length, distance: at - place });
            }
            if length == limit {
                self.links[open[0]] = self.links[2 * place];
                self.links[open[1]] = self.links[2 * place + 1];
                return;
            }
            let side = usize::from(data[place + length] > data[at + length]);
            self.links[open[side]] = Some(place);
            open[side] = 2 * place + 1 - side;
            alike[side] = length;
            next = self.links[open[side]];
        }
        for link in open {
            self.links[link] = None;
        }
    }
}

/// How many bytes from `at` on equal those `distance` before them.
pub fn common(data: &[u8], at: usize, distance: usize) -> usize {
    data[at..].iter().zip(&data[at - distance..]).take_while(|(a, b)| a == b).count()
}
