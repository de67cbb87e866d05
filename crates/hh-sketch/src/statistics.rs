//! Summaries of a key's counters.

/// The median of `count` values; of an even count, the upper of the middle two.
#[inline]
pub(crate) fn median<T: Copy + Default + Ord>(count: usize, values: impl Iterator<Item = T>) -> T {
    gathered(count, values, middle)
}

/// The median of values that may be reordered.
pub(crate) fn middle<T: Copy + Ord>(values: &mut [T]) -> T {
    *values.select_nth_unstable(values.len() / 2).1
}

/// The mean of `count` values without their lowest and highest fifths, rounded to the nearest.
pub(crate) fn trimmed_mean(count: usize, values: impl Iterator<Item = i64>) -> i64 {
    gathered(count, values, |values| {
        values.sort_unstable();
        let trim = (count + 2) / 5;
        let middle = &values[trim..count - trim];
        let sum: i128 = middle.iter().copied().map(i128::from).sum();
        let half = sum.signum() * (middle.len() as i128 - 1) / 2;
        ((sum + half) / middle.len() as i128) as i64
    })
}

#[inline]
fn gathered<T: Copy + Default>(
    count: usize,
    values: impl Iterator<Item = T>,
    summary: impl FnOnce(&mut [T]) -> T,
) -> T {
    with_buffer(count, |buffer| {
        buffer
            .iter_mut()
            .zip(values)
            .for_each(|(slot, value)| *slot = value);
        summary(buffer)
    })
}

/// Lends `work` room for `count` values, on the stack if they are few.
#[inline]
pub(crate) fn with_buffer<T: Copy + Default>(count: usize, work: impl FnOnce(&mut [T]) -> T) -> T {
    const ON_STACK: usize = 48;
    if count <= ON_STACK {
        work(&mut [T::default(); ON_STACK][..count])
    } else {
        work(&mut vec![T::default(); count])
    }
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
