use crate::Error;
use crate::error::{require, require_count};
use crate::shape::{check_accuracy, check_branching, check_key_bits};

/// A block's rows are at least this wide, unless there is only one. Narrower blocks would vary
/// too much in load.
const BLOCK_WIDTH: usize = 1024;
const MIN_WIDTH: usize = 32;
/// Scores of up to 7 a row must add up in a byte.
const MAX_ROWS: usize = 16;

/// The size of a [`BTree`](crate::BTree). The sketch that is given the shape checks it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct BTreeShape {
    pub(super) counters: usize,
    pub(super) key_bits: u32,
    pub(super) branching: usize,
    pub(super) rows: usize,
}

/// How a shape's counters are divided.
pub(super) struct Geometry {
    pub(super) block_bits: u32,
    /// How many bits of the name each level adds.
    pub(super) digits: Vec<u32>,
    pub(super) width: usize,
}

impl BTreeShape {
    /// At most `counters` counters of 8 bytes, for 64-bit keys, with b = 256 and 5 rows a level.
    pub const fn new(counters: usize) -> Self {
        Self {
            counters,
            key_bits: 64,
            branching: 256,
            rows: 5,
        }
    }

    /// Sized to find every key of `key_bits` bits and magnitude at least ε‖tail‖₂, where the tail
    /// is all but the 1/ε² largest totals. Rows grow with log 1/δ, but δ is a target, not a bound.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] if a parameter is out of range.
    pub fn for_accuracy(key_bits: u32, epsilon: f64, delta: f64) -> Result<Self, Error> {
        check_accuracy(epsilon, delta)?;
        check_key_bits(key_bits)?;
        let heavy = 1.0 / (epsilon * epsilon);
        let rows = (((heavy / delta) as u64).ilog2() as usize / 4).clamp(5, MAX_ROWS);
        let shape = Self::new(0).key_bits(key_bits).rows(rows);
        let width = ((24.0 * heavy) as usize).max(8 * MIN_WIDTH);
        Ok(Self {
            counters: width.saturating_mul(rows * shape.digits(0).len()),
            ..shape
        })
    }

    /// Sets the keys' width, from 1 to 64 bits. Narrower keys need fewer levels.
    #[must_use]
    pub const fn key_bits(self, key_bits: u32) -> Self {
        Self { key_bits, ..self }
    }

    /// Sets b, a power of two from 2 to 65,536. A larger b has fewer levels and a slower search.
    #[must_use]
    pub const fn branching(self, branching: usize) -> Self {
        Self { branching, ..self }
    }

    /// Sets the rows of a level, from 1 to 16.
    #[must_use]
    pub const fn rows(self, rows: usize) -> Self {
        Self { rows, ..self }
    }

    pub(super) fn geometry(self) -> Result<Geometry, Error> {
        check_key_bits(self.key_bits)?;
        check_branching(self.branching)?;
        require_count("rows", self.rows, MAX_ROWS)?;
        require_count(
            "the number of counters",
            self.counters,
            crate::table::MAX_COUNTERS,
        )?;
        let width = |block_bits| {
            (self.counters >> block_bits) / (self.digits(block_bits).len() * self.rows)
        };
        let splits = (1..self.key_bits).take_while(|&bits| width(bits) >= BLOCK_WIDTH);
        let block_bits = splits.last().unwrap_or(0);
        let (digits, width) = (self.digits(block_bits), width(block_bits));
        let least = MIN_WIDTH * digits.len() * self.rows;
        require(
            width >= MIN_WIDTH,
            "the number of counters",
            format_args!("at least {least}"),
            self.counters,
        )?;
        Ok(Geometry {
            block_bits,
            digits,
            width,
        })
    }

    /// The first level is scanned whole, which costs no more than the children of 256 nodes.
    fn digits(self, block_bits: u32) -> Vec<u32> {
        let digit = self.branching.ilog2();
        let mut left = self.key_bits - block_bits;
        let mut digits = Vec::new();
        while left > 0 {
            let bits = left.min(if digits.is_empty() {
                digit.clamp(8, 12) + 8
            } else {
                digit
            });
            digits.push(bits);
            left -= bits;
        }
        // A check level repeats the leaves with other hashes, to confirm what the search chose.
        digits.push(0);
        digits
    }
}
