//! Several rows' hash values from one hash: the digits of a uniform word are independent.

use crate::Shape;
use crate::hash::{SplitMix64, WordHash};

/// Bits of a word left unused unless the base is a power of two. They keep the chance of any
/// combination of digits within 1/16 of uniform.
const SPARE_BITS: u32 = 4;

/// For each row, a function from keys to `0..base`, as independent as `H` is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Digits<H> {
    /// Apart from the rest, so that a caller's loop can keep it in registers.
    first: Word<H>,
    rest: Vec<Word<H>>,
    base: u64,
    width: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Word<H> {
    hash: H,
    rows: usize,
}

impl<H: WordHash> Digits<H> {
    /// `shape` has been checked, and `base` is from 1 to 2^31.
    pub(crate) fn new(shape: Shape, base: u64, seeds: &mut SplitMix64) -> Self {
        let spare = if base.is_power_of_two() {
            0
        } else {
            SPARE_BITS
        };
        let per_word = (1u128 << (H::BITS - spare)).ilog(base.max(2).into()) as usize;
        let mut word = |row: usize| Word {
            hash: H::new(seeds),
            rows: per_word.min(shape.rows - row),
        };
        Self {
            first: word(0),
            rest: (per_word..shape.rows).step_by(per_word).map(word).collect(),
            base,
            width: shape.width,
        }
    }

    /// Calls `visit` with the index of each row's first counter, and the key's digit there.
    #[inline(always)]
    pub(crate) fn for_each(&self, key: u64, mut visit: impl FnMut(usize, usize)) {
        let mut start = 0;
        self.spell(&self.first, key, &mut start, &mut visit);
        for word in &self.rest {
            self.spell(word, key, &mut start, &mut visit);
        }
    }

    #[inline(always)]
    fn spell(
        &self,
        word: &Word<H>,
        key: u64,
        start: &mut usize,
        visit: &mut impl FnMut(usize, usize),
    ) {
        let mut fraction = word.hash.word(key);
        for _ in 0..word.rows {
            let product = u128::from(fraction) * u128::from(self.base);
            fraction = product as u64;
            visit(*start, (product >> 64) as usize);
            *start += self.width;
        }
    }
}
