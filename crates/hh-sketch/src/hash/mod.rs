//! Seeded hash families. Their values are the same on every platform and in every version.

mod gaussian;
mod k_wise;
mod pairwise;
mod permutation;
mod splitmix;

pub(crate) use gaussian::Gaussians;
pub(crate) use k_wise::FourWise;
pub use k_wise::KWise;
pub use pairwise::Pairwise;
pub(crate) use pairwise::{Fold, Scramble};
pub(crate) use permutation::Permutation;
pub use splitmix::SplitMix64;
