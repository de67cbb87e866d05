//! The paper's trees: a partition sketch for each length of prefix, searched from the root.

mod dyadic;
mod expected_time;
mod filtered;
mod levels;
mod partition;
mod threshold;

pub use dyadic::{DyadicCountMin, DyadicCountSketch};
pub use expected_time::ExpectedTimeTree;
pub use partition::PartitionBTree;
pub use threshold::ThresholdBTree;
