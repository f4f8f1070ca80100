use std::num::NonZeroUsize;

use proptest::collection::vec;
use proptest::prelude::*;

use super::Packer;

const PIECE: Option<NonZeroUsize> = NonZeroUsize::new(32);

/// An unpacker written from the format's description, which shares nothing with the packer.
struct Reader<'a> {
    bytes: std::slice::Iter<'a, u8>,
    bits: Vec<usize>,
}

impl Reader<'_> {
    fn byte(&mut self) -> u8 {
        *self.bytes.next().expect("the block ends too soon")
    }

    fn bit(&mut self) -> usize {
        if self.bits.is_empty() {
            let byte = usize::from(self.byte());
            self.bits = (0..8).map(|shift| byte >> shift & 1).collect();
        }
        self.bits.pop().unwrap()
    }

    fn number(&mut self) -> usize {
        let mut number = 1;
        while self.bit() == 1 {
            number = number * 2 + self.bit();
        }
        number
    }
}

fn unpack(block: &[u8], memory: &mut Vec<u8>, end: usize, piece: Option<NonZeroUsize>) {
    let mut reader = Reader { bytes: block.iter(), bits: Vec::new() };
    let mut distance = None;
    loop {
        let literals = reader.number() - 1;
        memory.extend((0..literals).map(|_| reader.byte()));
        let length = if literals > 0 && reader.bit() == 1 {
            reader.number()
        } else {
            let high = reader.number() - 1;
            distance = Some((0..7).fold(high, |bits, _| bits * 2 + reader.bit()) + 1);
            reader.number() + 1
        };
        if memory.len() + length > end {
            return assert_eq!(reader.bytes.len(), 0, "bytes are left over");
        }
        for copied in 0..length {
            if copied > 0 && piece.is_some_and(|piece| copied % piece == 0) {
                reader.byte();
            }
            memory.push(memory[memory.len() - distance.unwrap()]);
        }
    }
}

/// Unpacks `data` from blocks of `size`, and gives the length of them all.
fn round_trip(data: &[u8], size: usize, piece: Option<NonZeroUsize>) -> usize {
    let packer = Packer::new(data, piece, 0);
    let (mut memory, mut total) = (Vec::new(), 0);
    for start in (0..data.len()).step_by(size) {
        let end = data.len().min(start + size);
        let block = packer.block(start..end);
        unpack(&block, &mut memory, end, piece);
        total += block.len();
    }
    assert!(memory == data);
    total
}

/// Bytes with repeats of every kind: near and far, short and long, and overlapping themselves.
fn repetitive() -> impl Strategy<Value = Vec<u8>> {
    let literals = prop_oneof![vec(any::<u8>(), 1..20), vec(0..3_u8, 1..40)];
    let distance = prop_oneof![0..4_usize, 0..4000_usize];
    vec((literals, distance, prop_oneof![0..8_usize, 0..300_usize]), 0..24).prop_map(|parts| {
        let mut data = Vec::new();
        for (literals, distance, length) in parts {
            data.extend(literals);
            let distance = distance % data.len() + 1;
            for _ in 0..length {
                data.push(data[data.len() - distance]);
            }
        }
        data
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn blocks_of_any_size_unpack_to_the_same_bytes(
        data in repetitive(),
        size in prop_oneof![1..40_usize, 1..5000_usize],
        piece in prop_oneof![Just(None), Just(PIECE)],
    ) {
        round_trip(&data, size, piece);
    }
}

#[test]
fn a_run_costs_its_fillers_and_noise_hardly_grows() {
    assert!(round_trip(&[0; 40_000], 8192, PIECE) < 40_000 / 32 + 40);
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..40_000).map(|_| random.u8(..)).collect();
    assert!(round_trip(&noise.repeat(2)[..0xFFFF], 0xFFFF, None) < 40_100);
}
