use crate::{Error, PartitionSketch};

/// A partition sketch joined to the oracle that names each key's part.
///
/// The oracle is any function of the key. Sketches that are merged must have used the same one.
#[derive(Clone, Debug)]
pub struct Partitioned<S, O> {
    sketch: S,
    oracle: O,
}

impl<S: PartitionSketch, O: Fn(u64) -> u128> Partitioned<S, O> {
    /// Joins `sketch` and `oracle`.
    pub fn new(sketch: S, oracle: O) -> Self {
        Self { sketch, oracle }
    }

    /// Adds `weight` to the total of `key`.
    ///
    /// # Errors
    /// Those of [`PartitionSketch::update_part`].
    pub fn update(&mut self, key: u64, weight: i64) -> Result<(), Error> {
        self.sketch.update_part((self.oracle)(key), key, weight)
    }

    /// The sketch, for queries.
    pub fn sketch(&self) -> &S {
        &self.sketch
    }

    /// The sketch, for merging and subtracting.
    pub fn sketch_mut(&mut self) -> &mut S {
        &mut self.sketch
    }

    /// Gives the sketch back.
    pub fn into_sketch(self) -> S {
        self.sketch
    }
}
