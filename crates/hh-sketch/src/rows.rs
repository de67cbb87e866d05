//! The rows of one table: a pairwise independent hash function each.

use crate::Shape;
use crate::hash::{Pairwise, SplitMix64};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows {
    hashes: Vec<Pairwise>,
    width: u32,
}

impl Rows {
    /// `shape` has been checked.
    pub(crate) fn new(shape: Shape, seeds: &mut SplitMix64) -> Self {
        Self {
            hashes: (0..shape.rows).map(|_| Pairwise::new(seeds)).collect(),
            width: shape.width as u32,
        }
    }

    pub(crate) fn shape(&self) -> Shape {
        Shape::new(self.hashes.len(), self.width as usize)
    }

    /// The index of the counter of `name` in each row.
    #[inline]
    pub(crate) fn indices(&self, name: u64) -> impl Iterator<Item = usize> {
        self.signed(name).map(|(index, _)| index)
    }

    /// The same, each with a pairwise independent sign.
    #[inline]
    pub(crate) fn signed(&self, name: u64) -> impl Iterator<Item = (usize, i64)> {
        let width = self.width as usize;
        self.columns(name)
            .enumerate()
            .map(move |(row, (column, sign))| (row * width + column, sign))
    }

    /// The same, counted from the start of each row.
    #[inline]
    pub(crate) fn columns(&self, name: u64) -> impl Iterator<Item = (usize, i64)> {
        let width = self.width;
        self.hashes.iter().map(move |hash| {
            (
                hash.bucket(name, width) as usize,
                1 - 2 * i64::from(hash.negates(name)),
            )
        })
    }
}
