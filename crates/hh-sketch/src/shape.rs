//! Sizes of sketches, and how they follow from an accuracy.
//!
//! Sizing uses only exactly rounded arithmetic, so that every platform makes the same sketch.

use crate::Error;
use crate::error::{require, require_count};

pub(crate) const MAX_ROWS: usize = 255;
const MAX_WIDTH: usize = 1 << 30;
const MAX_BRANCHING: usize = 1 << 16;
/// A level's search visits `keep × branching` nodes at most.
const MAX_VISITS: usize = 1 << 30;

/// The rows and width of a table of counters. Error falls with width, failures with rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shape {
    pub(crate) rows: usize,
    pub(crate) width: usize,
}

impl Shape {
    /// `rows` rows (1 to 255) of `width` counters. The sketch that is given the shape checks it.
    pub const fn new(rows: usize, width: usize) -> Self {
        Self { rows, width }
    }

    /// The number of rows.
    pub const fn rows(self) -> usize {
        self.rows
    }

    /// The number of counters in a row.
    pub const fn width(self) -> usize {
        self.width
    }

    /// For the least of the rows. A row errs by colliding with one of the 1/ε largest keys, or
    /// with too much of the rest: probability 1/8 each.
    pub(crate) fn for_minimum(epsilon: f64, delta: f64) -> Result<Self, Error> {
        check_accuracy(epsilon, delta)?;
        let all_err = |rows| (0..rows).fold(1.0, |chance, _| chance / 4.0);
        Self::sized(
            8.0 / epsilon,
            (1..=MAX_ROWS).find(|&rows| all_err(rows) <= delta),
            delta,
        )
    }

    /// For the median of rows that each err with probability `row_failure`, of which collisions
    /// with the 1/ε² largest keys and noise from the rest take 1/16 each.
    pub(crate) fn for_median(epsilon: f64, delta: f64, row_failure: f64) -> Result<Self, Error> {
        check_accuracy(epsilon, delta)?;
        let mut odd = (1..=MAX_ROWS).step_by(2);
        let rows = odd.find(|&rows| majority_errs(rows, row_failure) <= delta);
        Self::sized(16.0 / (epsilon * epsilon), rows, delta)
    }

    fn sized(width: f64, rows: Option<usize>, delta: f64) -> Result<Self, Error> {
        require(
            rows.is_some(),
            "delta",
            "within reach of 255 rows",
            format_args!("{delta:e}"),
        )?;
        Ok(Self::new(rows.unwrap_or(MAX_ROWS), width.ceil() as usize))
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        require_count("rows", self.rows, MAX_ROWS)?;
        require_count("width", self.width, MAX_WIDTH)
    }

    pub(crate) fn len(self) -> usize {
        self.rows.saturating_mul(self.width)
    }

    pub(crate) fn parameters(self) -> Vec<(&'static str, u64)> {
        vec![("rows", self.rows as u64), ("width", self.width as u64)]
    }
}

pub(crate) fn check_accuracy(epsilon: f64, delta: f64) -> Result<(), Error> {
    let proper = |value: f64| value > 0.0 && value < 1.0;
    require(proper(epsilon), "epsilon", "between 0 and 1", epsilon)?;
    require(proper(delta), "delta", "between 0 and 1", delta)
}

/// The binomial tail: the chance that more than half of `rows` independent rows err.
fn majority_errs(rows: usize, failure: f64) -> f64 {
    let mut chance = (0..rows).fold(1.0, |chance, _| chance * failure);
    let mut tail = 0.0;
    for errors in (rows / 2 + 1..=rows).rev() {
        tail += chance;
        chance *= errors as f64 / (rows - errors + 1) as f64 * (1.0 - failure) / failure;
    }
    tail
}

/// The size of a b-tree: a table of counters for each level of a tree over the parts' names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct TreeShape {
    pub(crate) name_bits: u32,
    pub(crate) branching: usize,
    pub(crate) level: Shape,
    pub(crate) keep: usize,
}

impl TreeShape {
    /// A tree over names of `name_bits` bits (1 to 128), whose nodes have `branching` children (a
    /// power of two up to 65,536). Each level is a table of shape `level`, and a search keeps at
    /// most `keep` of its nodes, up to 64 a counter. The sketch that is given the shape checks it.
    pub const fn new(name_bits: u32, branching: usize, level: Shape, keep: usize) -> Self {
        Self {
            name_bits,
            branching,
            level,
            keep,
        }
    }

    /// The number of levels below the root.
    pub fn levels(self) -> usize {
        self.name_bits.div_ceil(self.digit_bits()) as usize
    }

    /// The number of counters in all the levels.
    pub fn counters(self) -> usize {
        self.levels().saturating_mul(self.level.len())
    }

    /// Shares `delta` among all the point queries of one search, and sizes the levels for that.
    pub(crate) fn for_search(
        name_bits: u32,
        branching: usize,
        keep: f64,
        delta: f64,
        level: impl FnOnce(f64) -> Result<Shape, Error>,
    ) -> Result<Self, Error> {
        let tree = Self::new(name_bits, branching, Shape::new(1, 1), keep.ceil() as usize);
        tree.check()?;
        let queries = tree.keep as f64 * branching as f64 * tree.levels() as f64;
        Ok(Self {
            level: level(delta / queries)?,
            ..tree
        })
    }

    pub(crate) fn digit_bits(self) -> u32 {
        self.branching.max(2).ilog2()
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        require_count("name bits", self.name_bits as usize, 128)?;
        check_branching(self.branching)?;
        require_count("keep", self.keep, MAX_VISITS / self.branching)?;
        self.level.check()
    }

    pub(crate) fn parameters(self) -> Vec<(&'static str, u64)> {
        let mut parameters = self.level.parameters();
        parameters.extend([
            ("name bits", u64::from(self.name_bits)),
            ("branching", self.branching as u64),
            ("keep", self.keep as u64),
        ]);
        parameters
    }
}

pub(crate) fn check_key_bits(key_bits: u32) -> Result<(), Error> {
    require_count("key bits", key_bits as usize, 64)
}

#[inline]
pub(crate) fn check_name(name: u128, bits: u32) -> Result<(), Error> {
    match name.unbounded_shr(bits) {
        0 => Ok(()),
        _ => require(false, "a key or part", format_args!("below 2^{bits}"), name),
    }
}

pub(crate) fn check_branching(branching: usize) -> Result<(), Error> {
    let valid = branching.is_power_of_two() && (2..=MAX_BRANCHING).contains(&branching);
    require(
        valid,
        "branching",
        "a power of two from 2 to 65536",
        branching,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_binomial_tail_matches_a_sum_by_hand() {
        let expected = 3.0 * 0.25 * 0.25 * 0.75 + 0.25 * 0.25 * 0.25;
        assert!((majority_errs(3, 0.25) - expected).abs() < 1e-15);
        assert!((majority_errs(255, 0.5) - 0.5).abs() < 1e-12);
    }
}
