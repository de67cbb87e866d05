#![doc = include_str!("../README.md")]

pub mod hash;
pub mod lanes;

mod btree;
mod count_min;
mod count_sketch;
mod digits;
mod error;
mod partition;
mod peeling;
mod real;
mod recovery;
mod rows;
mod shape;
mod statistics;
#[cfg(feature = "serde")]
mod stored;
mod table;
mod traits;
mod tree;

pub use btree::{BTree, BTreeShape};
pub use count_min::CountMin;
pub use count_sketch::CountSketch;
pub use error::Error;
pub use partition::{PartitionCountMin, PartitionCountSketch, Partitioned, Weights};
pub use real::Real;
pub use recovery::{RecoveredKey, Recovery};
pub use shape::{Shape, TreeShape};
pub use traits::{HeavyKey, HeavyPart, KeySketch, LayerSketch, LinearSketch, PartitionSketch};
pub use tree::{
    DyadicCountMin, DyadicCountSketch, ExpectedTimeTree, PartitionBTree, ThresholdBTree,
};
