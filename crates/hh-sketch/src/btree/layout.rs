//! Where a key's counters are. The permuted key is a block number followed by a *name*.

use super::shape::{BTreeShape, Geometry};
use crate::hash::{Pairwise, Permutation, Scramble, SplitMix64};
use crate::peeling::{Cells, Roles};
use crate::rows::Rows;
use crate::table::Layout;
use crate::{Error, Shape};

/// Up to 2^8 siblings form a *run*, which takes adjacent counters in each row.
pub(super) const RUN_BITS: u32 = 8;
/// Prefixes of this length are seldom shared by two keys of a block.
const PRIVATE_BITS: u32 = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Level {
    /// How many bits this level adds to the prefix.
    pub(super) bits: u32,
    pub(super) run_bits: u32,
    /// How many bits of the name lie below the prefix.
    shift: u32,
    scramble: Scramble,
    rows: Rows,
}

impl Level {
    /// In each row, the column of the run's first counter and the run's sign.
    #[inline]
    pub(super) fn run(&self, run: u64) -> impl Iterator<Item = (usize, i64)> {
        self.rows.columns(self.scramble.apply(run))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BTreeLayout {
    permutation: Permutation,
    /// Each key has a sign of its own, so that light keys under one prefix add up as noise.
    key_sign: Pairwise,
    block_bits: u32,
    name_bits: u32,
    pub(super) rows: usize,
    pub(super) width: usize,
    pub(super) levels: Vec<Level>,
}

impl BTreeLayout {
    pub(super) fn block_len(&self) -> usize {
        self.levels.len() * self.rows * self.width
    }

    pub(super) fn roles(&self) -> Roles {
        let shared =
            |level: &&Level| level.shift > 0 && self.name_bits - level.shift < PRIVATE_BITS;
        Roles {
            width: self.width,
            estimating: self.levels.iter().take_while(shared).count() * self.rows,
            checking: (self.levels.len() - 2) * self.rows,
        }
    }

    /// The key with this block and name, and its own sign.
    pub(super) fn key(&self, block: usize, name: u64) -> (u64, i64) {
        let image = (block as u64).unbounded_shl(self.name_bits) | name;
        (self.permutation.invert(image), self.sign(image))
    }

    pub(super) fn name_cells(&self, name: u64) -> Cells {
        let mut cells = Vec::with_capacity(self.levels.len() * self.rows);
        self.visit_name(name, 0, |index, sign| {
            cells.push((index as u32, sign as i8))
        });
        cells
    }

    #[inline]
    fn sign(&self, image: u64) -> i64 {
        1 - 2 * i64::from(self.key_sign.negates(image))
    }

    #[inline]
    fn visit_name(&self, name: u64, mut start: usize, mut visit: impl FnMut(usize, i64)) {
        let width = self.width;
        for level in &self.levels {
            let prefix = name >> level.shift;
            let offset = prefix as usize & ((1 << level.run_bits) - 1);
            for (column, sign) in level.run(prefix >> level.run_bits) {
                let column = column + offset;
                visit(start + column.min(column.wrapping_sub(width)), sign);
                start += width;
            }
        }
    }
}

impl Layout for BTreeLayout {
    type Plan = BTreeShape;

    fn new(shape: BTreeShape, seed: u64) -> Result<Self, Error> {
        let Geometry {
            block_bits,
            digits,
            width,
        } = shape.geometry()?;
        let seeds = &mut SplitMix64::new(seed);
        let name_bits = shape.key_bits - block_bits;
        let mut shift = name_bits;
        let level = |bits: u32| {
            shift -= bits;
            Level {
                bits,
                run_bits: bits.min(RUN_BITS).min(width.ilog2()),
                shift,
                scramble: Scramble::new(seeds),
                rows: Rows::new(Shape::new(shape.rows, width), seeds),
            }
        };
        Ok(Self {
            levels: digits.into_iter().map(level).collect(),
            permutation: Permutation::new(shape.key_bits, seeds),
            key_sign: Pairwise::new(seeds),
            block_bits,
            name_bits,
            rows: shape.rows,
            width,
        })
    }

    fn parameters(shape: &BTreeShape) -> Vec<(&'static str, u64)> {
        vec![
            ("counters", shape.counters as u64),
            ("key bits", shape.key_bits.into()),
            ("branching", shape.branching as u64),
            ("rows", shape.rows as u64),
        ]
    }

    fn len(&self) -> usize {
        self.block_len() << self.block_bits
    }

    #[inline]
    fn cells(&self, _: u128, key: u64, mut visit: impl FnMut(usize, i64)) {
        let image = self.permutation.apply(key);
        let block = image.unbounded_shr(self.name_bits) as usize;
        let name = image & u64::MAX >> (64 - self.name_bits);
        let own_sign = self.sign(image);
        self.visit_name(name, block * self.block_len(), |index, sign| {
            visit(index, sign * own_sign)
        });
    }
}
