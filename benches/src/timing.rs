//! Wall-clock timing.

use anyhow::Result;
use std::time::Instant;

/// What `work` returns, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The least seconds that `measure` gives for each entry. The entries take turns, so that a slow
/// spell of the machine does not fall on one of them.
pub fn best_of<T>(
    repeats: usize,
    entries: &[T],
    mut measure: impl FnMut(&T) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; entries.len()];
    for _ in 0..repeats {
        for (best, entry) in best.iter_mut().zip(entries) {
            *best = best.min(measure(entry)?);
        }
    }
    Ok(best)
}
