use super::dyadic::check_key_bits;
use super::filtered::Filtered;
use super::levels::Levels;
use crate::count_min::CountMinLayout;
use crate::partition::SumLayout;
use crate::shape::check_accuracy;
use crate::table::{Table, linear_sketch};
use crate::{Error, HeavyKey, KeySketch, Shape, TreeShape};

type ExpectedLayout = Filtered<Levels<SumLayout>, CountMinLayout>;

/// A search gives up at this many nodes for each counter of a level. At a threshold of ε‖x‖₁ it
/// expects fewer than one for every four.
const NODES_PER_COUNTER: usize = 4;

/// The paper's expected-time structure, for streams in which no total is negative.
///
/// It is a binary tree with a single CountMin row a level, and a full [`CountMin`](crate::CountMin)
/// that filters the leaves. At the threshold ε‖x‖₁ a search lists every key that reaches it, and
/// with probability 1 − δ none below half of it. Space is O(ε⁻¹ log n), an update takes O(log n),
/// and a search O(ε⁻¹ log n) in expectation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpectedTimeTree(Table<ExpectedLayout>);
linear_sketch!(ExpectedTimeTree, ExpectedLayout);

impl ExpectedTimeTree {
    /// A sketch of keys of `key_bits` bits (1 to 64), sized as the proof asks.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] if a parameter is out of range.
    pub fn new(key_bits: u32, epsilon: f64, delta: f64, seed: u64) -> Result<Self, Error> {
        check_accuracy(epsilon, delta)?;
        let width = Shape::for_minimum(epsilon / 2.0, 0.25)?.width;
        let leaves = width as f64 * NODES_PER_COUNTER as f64;
        let filter = Shape::for_minimum(epsilon / 2.0, delta / leaves)?;
        Self::with_shape(key_bits, width, filter, seed)
    }

    /// A sketch with `width` counters a level and a CountMin of shape `filter`.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] if a parameter is out of range.
    pub fn with_shape(
        key_bits: u32,
        width: usize,
        filter: Shape,
        seed: u64,
    ) -> Result<Self, Error> {
        check_key_bits(key_bits)?;
        let level = Shape::new(1, width);
        level.check(1)?;
        let tree = TreeShape::new(key_bits, 2, level, width.saturating_mul(NODES_PER_COUNTER));
        Table::new((tree, filter), seed).map(Self)
    }

    /// The sum of all totals, which is their ℓ1 norm. It is exact, saturates, and reads one row.
    pub fn norm(&self) -> i64 {
        self.0.layout.tree.norm(&self.0.counters)
    }

    /// Every key whose total reaches `threshold`, largest first.
    ///
    /// # Errors
    /// [`Error::TooManyHeavy`] if the threshold is so low that the search would not end, or
    /// [`Error::NegativeTotal`].
    pub fn heavy_hitters(&self, threshold: u64) -> Result<Vec<HeavyKey>, Error> {
        let leaves = self.0.layout.tree.all_above(&self.0.counters, threshold)?;
        Ok(HeavyKey::scan(
            self,
            leaves.iter().map(|leaf| leaf.part as u64),
            threshold,
        ))
    }
}

impl KeySketch for ExpectedTimeTree {
    fn update(&mut self, key: u64, weight: i64) -> Result<(), Error> {
        self.0.layout.tree.check_name(key.into())?;
        self.0.add(key.into(), key, weight)
    }

    fn estimate(&self, key: u64) -> i64 {
        let Table {
            layout, counters, ..
        } = &self.0;
        layout
            .filter
            .estimate(layout.filter_counters(counters), key)
    }
}
