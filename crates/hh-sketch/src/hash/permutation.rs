use super::SplitMix64;

/// A seeded bijection of the integers of some width, which makes their prefixes look random.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Permutation {
    mask: u64,
    /// At least half the width, so that the xor-shift is its own inverse.
    shift: u32,
    offset: u64,
    factors: [u64; 3],
}

impl Permutation {
    /// `bits` is from 1 to 64.
    pub(crate) fn new(bits: u32, seeds: &mut SplitMix64) -> Self {
        Self {
            mask: u64::MAX >> (64 - bits),
            shift: bits.div_ceil(2),
            offset: seeds.next_u64(),
            factors: std::array::from_fn(|_| seeds.next_u64() | 1),
        }
    }

    #[inline]
    pub(crate) fn apply(&self, key: u64) -> u64 {
        let round =
            |value: u64, &factor| (value ^ value >> self.shift).wrapping_mul(factor) & self.mask;
        self.factors
            .iter()
            .fold((key ^ self.offset) & self.mask, round)
    }

    pub(crate) fn invert(&self, image: u64) -> u64 {
        let round = |value: u64, &factor| {
            let value = value.wrapping_mul(inverse(factor)) & self.mask;
            value ^ value >> self.shift
        };
        (self.factors.iter().rev().fold(image, round) ^ self.offset) & self.mask
    }
}

/// Newton's iteration modulo 2^64. Each step doubles the correct bits, of which there are 3 at first.
fn inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |guess, _| {
        guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_inverts() {
        let seeds = &mut SplitMix64::new(1);
        for bits in 1..=64 {
            let permutation = Permutation::new(bits, seeds);
            for key in (0..100).map(|_| seeds.next_u64() >> (64 - bits)) {
                assert_eq!(permutation.invert(permutation.apply(key)), key);
            }
        }
    }
}
