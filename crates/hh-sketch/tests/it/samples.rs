//! A small sketch of every kind, behind one way to update and one to ask everything.

use hh_sketch::*;

pub trait Sample: LinearSketch + Clone + PartialEq + std::fmt::Debug {
    fn empty(seed: u64) -> Self;
    fn add(&mut self, key: u64, weight: i64) -> Result<(), Error>;
    /// Runs every query, and returns the estimate for `key`.
    fn ask(&self, key: u64) -> i128;

    fn filled(seed: u64, updates: impl IntoIterator<Item = (u64, i64)>) -> Self {
        let mut sketch = Self::empty(seed);
        for (key, weight) in updates {
            sketch.add(key, weight).unwrap();
        }
        sketch
    }
}

const SHAPE: Shape = Shape::new(3, 10);
const TREE: TreeShape = TreeShape::new(100, 64, Shape::new(3, 4), 4);

fn part(key: u64) -> u128 {
    u128::from(key) << 36 | 5
}

macro_rules! sample {
    (keys $kind:ident, $empty:expr, $queries:expr) => {
        sample!($kind, $empty, $queries, $kind::update, $kind::estimate);
    };
    (parts $kind:ident, $empty:expr, $queries:expr) => {
        sample!(
            $kind,
            $empty,
            $queries,
            |sketch: &mut $kind, key, weight| sketch.update_part(part(key), key, weight),
            |sketch: &$kind, key| sketch.estimate_part(part(key))
        );
    };
    ($kind:ident, $empty:expr, $queries:expr, $add:expr, $estimate:expr) => {
        impl Sample for $kind {
            fn empty(seed: u64) -> Self {
                $empty(seed).unwrap()
            }
            fn add(&mut self, key: u64, weight: i64) -> Result<(), Error> {
                $add(self, key, weight)
            }
            fn ask(&self, key: u64) -> i128 {
                let _ = std::hint::black_box($queries(self));
                $estimate(self, key).into()
            }
        }
    };
}

sample!(keys CountMin, |seed| Self::with_shape(SHAPE, seed), |s: &Self| (s.norm(), s.heavy_hitters(0..9, 1)));
sample!(keys CountSketch, |seed| Self::with_shape(SHAPE, seed), |s: &Self| (s.norm(), s.heavy_hitters(0..9, 1)));
sample!(keys BTree, |seed| Self::with_shape(BTreeShape::new(800).rows(3), seed), Self::recover);
sample!(keys DyadicCountMin, |seed| Self::with_shape(64, Shape::new(1, 4), 4, seed), |s: &Self| (s.norm(), s.heavy_hitters(1)));
sample!(keys DyadicCountSketch, |seed| Self::with_shape(64, Shape::new(1, 2), 4, SHAPE, seed), |s: &Self| (s.recover(), s.heavy_hitters(0)));
sample!(keys ExpectedTimeTree, |seed| Self::with_shape(64, 4, SHAPE, seed), |s: &Self| (s.recover(), s.heavy_hitters(1)));
sample!(parts PartitionCountMin, |seed| Self::with_shape(SHAPE, seed), |_| ());
sample!(parts PartitionCountSketch, |seed| Self::with_shape(SHAPE, Weights::Gaussian, seed), |_| ());
sample!(parts PartitionBTree, |seed| Self::with_shape(TREE, Weights::Gaussian, seed), |s: &Self| s.heavy_parts(0));
sample!(parts ThresholdBTree, |seed| Self::with_shape(TREE, seed), |s: &Self| (s.norm(), s.heavy_parts(1)));

/// Calls the generic function `$check` on every kind of sketch, and collects the results.
macro_rules! each_kind {
    ($check:ident) => {
        [
            $check::<hh_sketch::CountMin>(),
            $check::<hh_sketch::CountSketch>(),
            $check::<hh_sketch::BTree>(),
            $check::<hh_sketch::DyadicCountMin>(),
            $check::<hh_sketch::DyadicCountSketch>(),
            $check::<hh_sketch::ExpectedTimeTree>(),
            $check::<hh_sketch::PartitionCountMin>(),
            $check::<hh_sketch::PartitionCountSketch>(),
            $check::<hh_sketch::PartitionBTree>(),
            $check::<hh_sketch::ThresholdBTree>(),
        ]
        .to_vec()
    };
}
pub(crate) use each_kind;
