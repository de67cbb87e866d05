//! Soft-decision decoding, for bits that arrive with a measure of confidence.
//!
//! A soft bit is a log-likelihood ratio: positive for 1, negative for 0, and 0 for an erasure.

mod convolutional;
mod ordered_statistics;

pub use convolutional::Convolutional;
pub use ordered_statistics::OrderedStatistics;
