//! Point queries on the parts of a partition.

mod count_min;
mod count_sketch;
mod oracle;

pub use count_min::PartitionCountMin;
pub(crate) use count_min::SumLayout;
pub(crate) use count_sketch::NormLayout;
pub use count_sketch::{PartitionCountSketch, Weights};
pub use oracle::Partitioned;

use crate::table::Layout;

/// A layout that can estimate a part's size: what a level of a b-tree is.
pub(crate) trait PartLayout: Layout {
    /// The estimated size of `part`, or any value under `threshold` if the estimate is under it.
    fn estimate(&self, counters: &[i64], part: u128, threshold: u64) -> u64;
}
