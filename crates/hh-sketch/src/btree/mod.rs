//! The b-tree over plain keys, tuned for memory and query time.

mod layout;
mod scores;
mod search;
mod shape;

pub use shape::BTreeShape;

use crate::shape::check_name;
use crate::statistics::trimmed_mean;
use crate::table::{Layout, Table, linear_sketch};
use crate::{Error, KeySketch, Recovery};
use layout::BTreeLayout;

/// A b-tree over plain keys, with peeling: finds the ℓ2 heavy keys, for totals of either sign.
///
/// It departs from the paper's [`PartitionBTree`](crate::PartitionBTree) to need a small fraction
/// of its memory, so its accuracy is measured and not proved:
///
/// - Keys are permuted, so heavy keys part near the root, and ±1 weights serve for Gaussian ones.
/// - The permuted key's top bits choose a block of counters that is decoded alone, in cache.
/// - A node's children have adjacent counters, so that a search scores them with vector additions.
/// - Keys that are found are subtracted and the search is repeated, which uncovers lighter keys.
///
/// With L = log n / log b levels of R rows, an update takes O(LR) and a search O(b) a counter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BTree(Table<BTreeLayout>);
linear_sketch!(BTree, BTreeLayout);

impl BTree {
    /// A sketch of 64-bit keys, sized by [`BTreeShape::for_accuracy`].
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] unless both are between 0 and 1 and the sketch fits in 8 GiB.
    pub fn new(epsilon: f64, delta: f64, seed: u64) -> Result<Self, Error> {
        Self::with_shape(BTreeShape::for_accuracy(64, epsilon, delta)?, seed)
    }

    /// A sketch of the given shape.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] if the shape is out of range.
    pub fn with_shape(shape: BTreeShape, seed: u64) -> Result<Self, Error> {
        Table::new(shape, seed).map(Self)
    }

    /// Every key that stands clear of the noise. Intervals and floor are measured from what is left
    /// when those keys are subtracted.
    pub fn recover(&self) -> Recovery {
        let Table {
            layout, counters, ..
        } = &self.0;
        let blocks = counters.chunks(layout.block_len()).enumerate();
        Recovery::join(blocks.map(|(block, counters)| {
            search::decode(layout, counters).finish(|name| layout.key(block, name))
        }))
    }
}

impl KeySketch for BTree {
    #[inline]
    fn update(&mut self, key: u64, weight: i64) -> Result<(), Error> {
        check_name(key.into(), self.0.plan.key_bits)?;
        self.0.add(0, key, weight)
    }

    /// Reads the key's own counters, without peeling.
    fn estimate(&self, key: u64) -> i64 {
        let Table {
            layout, counters, ..
        } = &self.0;
        let mut readings = Vec::new();
        layout.cells(0, key, |index, sign| {
            readings.push(counters[index].saturating_mul(sign));
        });
        let readings = &readings[layout.roles().estimating..];
        trimmed_mean(readings.len(), readings.iter().copied())
    }
}
