use super::{SplitMix64, WordHash};

const PRIME: u64 = (1 << 61) - 1;

/// A k-wise independent function from 64 bits to 61: a random polynomial modulo 2^61 − 1.
///
/// A key first becomes a field element by a universal hash. The values of any k distinct keys are
/// independent and uniform, unless two keys collide there, which has probability about 2^-60.
/// It costs k multiplications.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KWise {
    odd: u64,
    coefficients: Vec<u64>,
}

impl KWise {
    /// How many bits a value has.
    pub const BITS: u32 = 61;

    /// Draws a function that is independent on any `k` keys.
    pub fn new(k: u16, seeds: &mut SplitMix64) -> Self {
        Self {
            odd: seeds.next_u64() | 1,
            coefficients: (0..k.max(1)).map(|_| element(seeds)).collect(),
        }
    }

    /// The value of `key`, below 2^61 − 1.
    #[inline]
    pub fn hash(&self, key: u64) -> u64 {
        let point = point(key, self.odd);
        let step = |sum, &coefficient| shrink(multiply_add(sum, point, coefficient));
        self.coefficients.iter().fold(0, step) % PRIME
    }

    /// The value of `key`, scaled to `0..buckets`.
    #[inline]
    pub fn bucket(&self, key: u64, buckets: u64) -> u64 {
        ((u128::from(self.hash(key)) * u128::from(buckets)) >> Self::BITS) as u64
    }
}

/// [`KWise`] for k = 4, unrolled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FourWise {
    odd: u64,
    coefficients: [u64; 4],
}

impl WordHash for FourWise {
    const BITS: u32 = KWise::BITS;

    fn new(seeds: &mut SplitMix64) -> Self {
        Self {
            odd: seeds.next_u64() | 1,
            coefficients: std::array::from_fn(|_| element(seeds)),
        }
    }

    /// The top 61 bits are those of [`KWise::hash`], except on 8 of the 2^61 values.
    #[inline]
    fn word(&self, key: u64) -> u64 {
        let point = point(key, self.odd);
        let [first, rest @ ..] = self.coefficients;
        // Each step adds less than 2^62, so three fit in a word without reducing.
        let step = |sum, coefficient| multiply_add(sum, point, coefficient);
        shrink(rest.into_iter().fold(first, step)) << 3
    }
}

fn element(seeds: &mut SplitMix64) -> u64 {
    (seeds.next_u64() >> 3) % PRIME
}

/// The key's field element times 8, so that a product's high word is its quotient by 2^61.
#[inline]
fn point(key: u64, odd: u64) -> u64 {
    key.wrapping_mul(odd) & !7
}

#[inline]
fn multiply_add(sum: u64, point: u64, coefficient: u64) -> u64 {
    let product = u128::from(sum) * u128::from(point);
    (product >> 64) as u64 + (product as u64 >> 3) + coefficient
}

#[inline]
fn shrink(value: u64) -> u64 {
    (value & PRIME) + (value >> 61)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_evaluate_the_polynomial() {
        let mut keys = SplitMix64::new(1);
        for seed in 0..1000 {
            let general = KWise::new(4, &mut SplitMix64::new(seed));
            let unrolled = FourWise::new(&mut SplitMix64::new(seed));
            let key = keys.next_u64();
            let x = u128::from(key.wrapping_mul(general.odd) >> 3);
            let horner = |sum, &term| (sum * x + u128::from(term)) % u128::from(PRIME);
            let expected = general.coefficients.iter().fold(0, horner) as u64;
            assert_eq!(general.hash(key), expected);
            assert_eq!(unrolled.word(key), expected << 3);
        }
    }
}
