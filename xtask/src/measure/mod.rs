//! Measurements. Each stores its tables in `docs/results`.

pub mod accuracy;
pub mod bench;
pub mod clustering;
pub mod codes;
pub mod engines;
pub mod expanders;
pub mod guarantees;
mod least_time;
pub mod python;
