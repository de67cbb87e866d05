//! The order in which a codeword's bits are dealt into chunks.

use crate::bits;

/// Steps through the bits by the golden ratio of their number, so that any run of chunks takes an
/// even share from every layer.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Interleaver {
    bits: usize,
    stride: usize,
    lanes: usize,
    pub(super) chunk_bits: usize,
}

impl Interleaver {
    pub(super) fn new(blocks: usize, lanes: usize, chunk_bits: usize) -> Self {
        let bits = blocks * lanes;
        let mut stride = ((bits as u64 * 0x9e37_79b9) >> 32) as usize;
        while gcd(stride, bits) != 1 {
            stride += 1;
        }
        Self {
            bits,
            stride,
            lanes,
            chunk_bits,
        }
    }

    pub(super) fn chunks(&self) -> usize {
        self.bits.div_ceil(self.chunk_bits)
    }

    /// Deals the blocks of `word` into `chunks`; the last chunk is padded with zeros.
    pub(super) fn spread(&self, word: &[u64], chunks: &mut [u64]) {
        let mut places = self.places();
        for chunk in chunks {
            let bits = (0..self.chunk_bits).zip(&mut places);
            *chunk = bits.fold(0, |chunk, (bit, (block, lane))| {
                chunk | (word[block] >> lane & 1) << bit
            });
        }
    }

    /// The blocks that `chunks` hold, with zeros for erased bits, and which bits are not erased.
    pub(super) fn gather(&self, chunks: &[Option<u64>]) -> (Vec<u64>, Vec<u64>) {
        let blocks = self.bits / self.lanes;
        let (mut word, mut known) = (vec![0; blocks], vec![bits::mask(self.lanes); blocks]);
        let mut places = self.places();
        for chunk in chunks {
            let bits = (0..self.chunk_bits).zip(&mut places);
            match chunk {
                Some(chunk) => {
                    bits.for_each(|(bit, (block, lane))| word[block] |= (chunk >> bit & 1) << lane)
                }
                None => bits.for_each(|(_, (block, lane))| known[block] ^= 1 << lane),
            }
        }
        (word, known)
    }

    /// The block and lane of each bit, in the order of the chunks.
    fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let (mut bit, lane_bits) = (0, self.lanes.ilog2());
        (0..self.bits).map(move |_| {
            bit += self.stride;
            bit -= if bit >= self.bits { self.bits } else { 0 };
            (bit >> lane_bits, bit & (self.lanes - 1))
        })
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
