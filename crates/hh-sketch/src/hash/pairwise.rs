use super::{SplitMix64, WordHash};

/// A pairwise independent function from 64 bits to 32 (Thorup's pair-multiply-shift).
///
/// The values of two distinct keys are independent and uniform. It costs one multiplication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pairwise {
    low: u64,
    high: u64,
    offset: u64,
}

impl Pairwise {
    /// Draws a function from the family.
    pub fn new(seeds: &mut SplitMix64) -> Self {
        Self {
            low: seeds.next_u64(),
            high: seeds.next_u64(),
            offset: seeds.next_u64(),
        }
    }

    /// The value of `key`.
    #[inline]
    pub fn hash(&self, key: u64) -> u32 {
        (self.word(key) >> 32) as u32
    }

    /// The value of `key`, scaled to `0..buckets`.
    #[inline]
    pub fn bucket(&self, key: u64, buckets: u32) -> u32 {
        ((u64::from(self.hash(key)) * u64::from(buckets)) >> 32) as u32
    }

    /// Whether `key` counts negatively: a 33rd bit, independent of the other 32.
    #[inline]
    pub(crate) fn negates(&self, key: u64) -> bool {
        self.word(key) >> 31 & 1 == 1
    }

    #[inline]
    fn word(&self, key: u64) -> u64 {
        let low = self.low.wrapping_add(key & 0xFFFF_FFFF);
        let high = self.high.wrapping_add(key >> 32);
        low.wrapping_mul(high).wrapping_add(self.offset)
    }
}

/// A seeded bijection applied before [`Pairwise`]. Independence is unchanged, but arithmetic
/// progressions, on which multiply-shift is erratic, no longer look like progressions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scramble {
    odd: u64,
}

impl Scramble {
    pub(crate) fn new(seeds: &mut SplitMix64) -> Self {
        Self {
            odd: seeds.next_u64() | 1,
        }
    }

    #[inline]
    pub(crate) fn apply(&self, key: u64) -> u64 {
        let product = key.wrapping_mul(self.odd);
        product ^ product >> 32
    }
}

/// A pairwise independent function from 64 bits to 64 (Dietzfelbinger's multiply-add-shift).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct WidePairwise {
    factor: u128,
    offset: u128,
}

impl WordHash for WidePairwise {
    const BITS: u32 = 64;

    fn new(seeds: &mut SplitMix64) -> Self {
        let mut wide = || u128::from(seeds.next_u64()) << 64 | u128::from(seeds.next_u64());
        Self {
            factor: wide(),
            offset: wide(),
        }
    }

    #[inline]
    fn word(&self, key: u64) -> u64 {
        (self
            .factor
            .wrapping_mul(key.into())
            .wrapping_add(self.offset)
            >> 64) as u64
    }
}

/// Folds a part's name to 64 scrambled bits. Two names collide with probability 2^-64 at most.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fold {
    high: WidePairwise,
    scramble: Scramble,
}

impl Fold {
    pub(crate) fn new(seeds: &mut SplitMix64) -> Self {
        Self {
            high: WidePairwise::new(seeds),
            scramble: Scramble::new(seeds),
        }
    }

    #[inline]
    pub(crate) fn apply(&self, part: u128) -> u64 {
        self.scramble
            .apply(self.high.word((part >> 64) as u64) ^ part as u64)
    }
}
