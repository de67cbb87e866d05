//! Independence, by a chi-squared test of the joint values of fixed keys over many functions.

use hh_sketch::hash::{KWise, Pairwise, SplitMix64};

/// Whether `draw` is uniform on 0..256, to five standard deviations.
fn is_uniform(mut draw: impl FnMut(&mut SplitMix64) -> u64) -> bool {
    const EACH: usize = 100;
    let seeds = &mut SplitMix64::new(1);
    let mut counts = [0.0; 256];
    (0..256 * EACH).for_each(|_| counts[draw(seeds) as usize] += 1.0);
    let chi_squared: f64 = counts
        .iter()
        .map(|count| (count - EACH as f64).powi(2) / EACH as f64)
        .sum();
    chi_squared < 255.0 + 5.0 * 510f64.sqrt()
}

#[test]
fn pairs_of_keys_are_independent() {
    for keys in [[0, 1], [5, 5 + (1 << 32)], [0, 1 << 63], [1, 1 << 32]] {
        assert!(is_uniform(|seeds| {
            let hash = Pairwise::new(seeds);
            (hash.bucket(keys[0], 16) * 16 + hash.bucket(keys[1], 16)).into()
        }));
    }
}

#[test]
fn k_keys_are_independent_and_a_smaller_k_is_not_enough() {
    let joint = |k, keys: &[u64]| {
        is_uniform(|seeds| {
            let (hash, bits) = (KWise::new(k, seeds), 8 / keys.len());
            keys.iter()
                .fold(0, |joint, &key| joint << bits | hash.bucket(key, 1 << bits))
        })
    };
    assert!(joint(4, &[0, 8, 16, 24]));
    assert!(joint(8, &[0, 1, 2, 3, 1 << 61, 1 << 62, 1 << 63, u64::MAX]));
    assert!(!joint(2, &[0, 8, 16, 24]));
}
