//! Seeded hash families. Their values are the same on every platform and in every version.

mod splitmix;

pub use splitmix::SplitMix64;
