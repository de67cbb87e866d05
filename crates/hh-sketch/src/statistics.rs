//! Summaries of a key's counters.

/// The median of `count` values; of an even count, the upper of the middle two.
#[inline]
pub(crate) fn median<T: Copy + Default + Ord>(count: usize, values: impl Iterator<Item = T>) -> T {
    const ON_STACK: usize = 16;
    let middle = |values: &mut [T]| *values.select_nth_unstable(count / 2).1;
    if count > ON_STACK {
        return middle(&mut values.collect::<Vec<_>>());
    }
    let mut buffer = [T::default(); ON_STACK];
    buffer
        .iter_mut()
        .zip(values)
        .for_each(|(slot, value)| *slot = value);
    middle(&mut buffer[..count])
}

/// The exact sum of some counters, clamped to an `i64`.
pub(crate) fn total(counters: &[i64]) -> i64 {
    clamp(counters.iter().copied().map(i128::from).sum())
}

pub(crate) fn clamp(value: i128) -> i64 {
    value.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

pub(crate) fn sum_of_squares(counters: &[i64]) -> f64 {
    counters
        .iter()
        .map(|&counter| counter as f64 * counter as f64)
        .sum()
}
