//! Each sketch against exact totals.

mod golden;
mod hashes;
mod linearity;
mod partitions;
mod point_queries;
mod recovery;
mod samples;
#[cfg(feature = "serde")]
mod stored;
mod streams;
mod trees;
