//! Workloads given as single events, for measuring speed.

use crate::KeyShape;
use rand::{RngExt, SeedableRng, rngs::StdRng};

/// `events` draws from `keys` random keys, where rank r has probability near `r^-exponent`.
/// The exponent must not be 1.
pub fn zipf_events(events: usize, keys: u64, exponent: f64, seed: u64) -> Vec<u64> {
    // Inverts the continuous law on [1/2, keys + 1/2] and rejects to make it the discrete one.
    let rise = 1.0 - exponent;
    let integral = |x: f64| x.powf(rise) / rise;
    let (low, high) = (integral(1.5) - 1.0, integral(keys as f64 + 0.5));
    let mut rng = StdRng::seed_from_u64(seed);
    let mut draw = || loop {
        let area = rng.random_range(low..high);
        let rank = (area * rise)
            .powf(1.0 / rise)
            .round()
            .clamp(1.0, keys as f64);
        // Past this rank the two laws differ by less than one part in a million.
        if rank > 1000.0 || area >= integral(rank + 0.5) - rank.powf(-exponent) {
            return rank as u64 - 1;
        }
    };
    (0..events)
        .map(|_| KeyShape::Random.key(draw(), seed))
        .collect()
}

/// `events` draws from `keys` equally likely random keys.
pub fn uniform_events(events: usize, keys: u64, seed: u64) -> Vec<u64> {
    let mut rng = StdRng::seed_from_u64(seed);
    (0..events)
        .map(|_| KeyShape::Random.key(rng.random_range(0..keys), seed))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_follow_the_zipf_law() {
        let totals = crate::sum(
            zipf_events(200_000, 50, 1.1, 3)
                .into_iter()
                .map(|key| (key, 1)),
        );
        let mass: f64 = (1..=50).map(|rank| f64::from(rank).powf(-1.1)).sum();
        for rank in [0, 1, 9, 49] {
            let expected = 200_000.0 * ((rank + 1) as f64).powf(-1.1) / mass;
            let seen = totals[&KeyShape::Random.key(rank, 3)] as f64;
            assert!(
                (seen - expected).abs() < 5.0 * expected.sqrt(),
                "rank {rank}: {seen}"
            );
        }
    }
}
