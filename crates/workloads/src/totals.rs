//! Workloads given as each key's total. A linear sketch cannot tell these from the events behind them.

use crate::KeyShape;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use std::collections::HashMap;

/// Each key's exact total.
pub type Totals = HashMap<u64, i64>;

/// Positive totals that fall as `rank^-exponent`, down to 1 for the last of `keys`.
pub fn zipf(keys: u64, exponent: f64, shape: KeyShape, seed: u64) -> Vec<(u64, i64)> {
    let total = |rank: u64| (keys as f64 / (rank + 1) as f64).powf(exponent).round() as i64;
    (0..keys)
        .map(|rank| (shape.key(rank, seed), total(rank)))
        .collect()
}

/// `heavy` keys of `±weight` among keys of ±1, `keys` in all.
pub fn flat(keys: u64, heavy: u64, weight: i64, shape: KeyShape, seed: u64) -> Vec<(u64, i64)> {
    let mut rng = StdRng::seed_from_u64(seed);
    (0..keys)
        .map(|rank| {
            let sign = if rng.random() { 1 } else { -1 };
            (
                shape.key(rank, seed),
                sign * if rank < heavy { weight } else { 1 },
            )
        })
        .collect()
}

/// `keys` keys of the same positive weight and nothing else.
pub fn equal(keys: u64, weight: i64, shape: KeyShape, seed: u64) -> Vec<(u64, i64)> {
    (0..keys)
        .map(|rank| (shape.key(rank, seed), weight))
        .collect()
}

/// Inserts Zipf 1.1 totals, then deletes them all but for `survivors` of the lightest keys.
/// No total is ever negative.
pub fn cancelling(keys: u64, survivors: u64, shape: KeyShape, seed: u64) -> Vec<(u64, i64)> {
    let mut updates = zipf(keys, 1.1, shape, seed);
    let deleted = keys.saturating_sub(survivors) as usize;
    let deletions: Vec<_> = updates[..deleted]
        .iter()
        .map(|&(key, total)| (key, -total))
        .collect();
    updates.extend(deletions);
    updates
}

/// The exact non-zero totals of some updates.
pub fn sum(updates: impl IntoIterator<Item = (u64, i64)>) -> Totals {
    let mut totals = Totals::new();
    for (key, weight) in updates {
        *totals.entry(key).or_default() += weight;
    }
    totals.retain(|_, total| *total != 0);
    totals
}

/// The `k` largest totals by magnitude, ties by key.
pub fn top(totals: &Totals, k: usize) -> Vec<(u64, i64)> {
    let order = |&(key, total): &(u64, i64)| (std::cmp::Reverse(total.unsigned_abs()), key);
    let mut all: Vec<_> = totals.iter().map(|(&key, &total)| (key, total)).collect();
    if k < all.len() {
        all.select_nth_unstable_by_key(k, order);
        all.truncate(k);
    }
    all.sort_unstable_by_key(order);
    all
}

/// The ℓp norm of the totals without the `skip` largest.
pub fn tail_norm(totals: &Totals, skip: usize, p: f64) -> f64 {
    let tail = top(totals, totals.len()).into_iter().skip(skip);
    tail.map(|(_, total)| (total.unsigned_abs() as f64).powf(p))
        .sum::<f64>()
        .powf(1.0 / p)
}
