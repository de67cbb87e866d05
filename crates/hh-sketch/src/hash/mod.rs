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
pub(crate) use pairwise::{Fold, Scramble, WidePairwise};
pub(crate) use permutation::Permutation;
pub use splitmix::SplitMix64;

/// A family whose values are uniform in the top `BITS` bits of a word.
pub(crate) trait WordHash {
    const BITS: u32;

    fn new(seeds: &mut SplitMix64) -> Self;

    fn word(&self, key: u64) -> u64;
}
