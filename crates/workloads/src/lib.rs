//! Seeded streams with exact totals, for this workspace's tests and measurements.

pub mod fuzz;
mod keys;
mod totals;
mod zipf;

pub use keys::{KeyShape, text_key};
pub use totals::{Totals, cancelling, equal, flat, sum, tail_norm, top, zipf};
pub use zipf::{uniform_events, zipf_events};
