use super::{KWise, SplitMix64};

/// The standard normal's quantiles at 1/2 + (i + 1/2)/256, times [`Gaussians::UNIT`], rounded.
const QUANTILES: [i16; 128] = [
    1, 2, 3, 4, 6, 7, 8, 9, 11, 12, 13, 14, 16, 17, 18, 20, 21, 22, 23, 25, 26, 27, 28, 30, 31, 32,
    34, 35, 36, 38, 39, 40, 41, 43, 44, 45, 47, 48, 49, 51, 52, 54, 55, 56, 58, 59, 60, 62, 63, 65,
    66, 68, 69, 70, 72, 73, 75, 76, 78, 79, 81, 82, 84, 86, 87, 89, 90, 92, 94, 95, 97, 99, 100,
    102, 104, 105, 107, 109, 111, 113, 114, 116, 118, 120, 122, 124, 126, 128, 130, 132, 135, 137,
    139, 141, 144, 146, 148, 151, 153, 156, 159, 162, 164, 167, 170, 173, 176, 180, 183, 187, 190,
    194, 198, 203, 207, 212, 217, 223, 229, 235, 242, 250, 259, 270, 282, 299, 323, 369,
];
const INDEPENDENCE: u16 = 8;
const DRAWS_PER_HASH: usize = KWise::BITS as usize / 8;

/// For each row of a sketch, an 8-wise independent function from keys to discretised Gaussians.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gaussians {
    hashes: Vec<KWise>,
}

impl Gaussians {
    /// The integer that stands for one standard deviation.
    pub(crate) const UNIT: u64 = 128;
    /// The largest magnitude drawn.
    pub(crate) const MAX: u64 = QUANTILES[127] as u64;

    pub(crate) fn new(rows: usize, seeds: &mut SplitMix64) -> Self {
        let hashes = (0..rows.div_ceil(DRAWS_PER_HASH)).map(|_| KWise::new(INDEPENDENCE, seeds));
        Self {
            hashes: hashes.collect(),
        }
    }

    /// The weight of `key` in each row. There may be a few more than rows.
    #[inline]
    pub(crate) fn draw(&self, key: u64) -> impl Iterator<Item = i64> {
        self.hashes.iter().flat_map(move |hash| {
            let bytes = hash.hash(key).to_le_bytes();
            bytes.into_iter().take(DRAWS_PER_HASH).map(|byte| {
                let magnitude = i64::from(QUANTILES[usize::from(byte >> 1)]);
                magnitude * (1 - 2 * i64::from(byte & 1))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_have_the_normal_moments() {
        let gaussians = Gaussians::new(14, &mut SplitMix64::new(5));
        let draws: Vec<f64> = (0..20_000)
            .flat_map(|key| gaussians.draw(key))
            .map(|draw| draw as f64 / Gaussians::UNIT as f64)
            .collect();
        for (power, expected, slack) in [(1, 0.0, 0.01), (2, 1.0, 0.02), (4, 3.0, 0.2)] {
            let moment =
                draws.iter().map(|draw| draw.powi(power)).sum::<f64>() / draws.len() as f64;
            assert!(
                (moment - expected).abs() < slack,
                "moment {power}: {moment}"
            );
        }
    }
}
