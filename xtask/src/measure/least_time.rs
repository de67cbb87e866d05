//! Timing of short calls.

use anyhow::Result;
use std::time::Instant;

/// The seconds for one call, in the fastest of five runs of `calls` calls.
pub fn least_time(calls: usize, mut call: impl FnMut() -> Result<()>) -> Result<f64> {
    (0..5).try_fold(f64::INFINITY, |least, _| {
        let start = Instant::now();
        (0..calls).try_for_each(|_| call())?;
        Ok(least.min(start.elapsed().as_secs_f64() / calls as f64))
    })
}
