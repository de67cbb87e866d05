//! The rows of the paper's table, each sized by its own constructor from (ε, δ).

use super::subject::Subject;
use anyhow::Result;
use expander_sketch::reference::ReferenceSketch;
use hh_codes::Spielman;
use hh_sketch::{
    BTree, BTreeShape, CountMin, CountSketch, DyadicCountMin, DyadicCountSketch, ExpectedTimeTree,
};
use hh_sketch::{HeavyKey, KeySketch, LayerSketch, LinearSketch, PartitionBTree, PartitionSketch};

const DELTA: f64 = 0.01;
const SEED: u64 = 1;
/// A wider universe is not scanned.
const MAX_SCAN_BITS: u32 = 24;

/// Makes a sketch for keys of so many bits, and an ε.
type Make = fn(u32, f64) -> Result<Box<dyn Subject>>;

/// Each structure's name, whether it is of the strict ℓ1 kind, and how to make it.
pub const STRUCTURES: &[(&str, bool, Make)] = &[
    ("ExpanderSketch, reference", false, |bits, epsilon| {
        let code = Spielman::new(bits as usize, bits as usize / 4)?;
        Ok(Box::new(
            ReferenceSketch::builder()
                .code(code)
                .epsilon(epsilon)
                .seed(SEED)
                .build()?,
        ))
    }),
    ("CountSketch, scanned", false, |bits, epsilon| {
        let sketch = CountSketch::new(epsilon / 2.0, for_every_key(bits), SEED)?;
        plain(sketch, move |sketch, threshold| {
            Ok(universe(bits).map(|all| keys(sketch.heavy_hitters(all, half(threshold)))))
        })
    }),
    ("dyadic CountSketch", false, |bits, epsilon| {
        let sketch = DyadicCountSketch::new(bits, epsilon, DELTA, SEED)?;
        plain(sketch, |sketch, threshold| {
            Ok(Some(keys(sketch.heavy_hitters(half(threshold)))))
        })
    }),
    ("b-tree, b = 256", false, |bits, epsilon| {
        Ok(Box::new(PartitionBTree::new(
            bits, 256, epsilon, DELTA, SEED,
        )?))
    }),
    ("tuned b-tree", false, |bits, epsilon| {
        let sketch = BTree::with_shape(BTreeShape::for_accuracy(bits, epsilon, DELTA)?, SEED)?;
        plain(sketch, |sketch, _| {
            Ok(Some(
                sketch
                    .recover()
                    .keys
                    .iter()
                    .map(|found| found.key)
                    .collect(),
            ))
        })
    }),
    ("CountMin, scanned", true, |bits, epsilon| {
        let sketch = CountMin::new(epsilon / 2.0, for_every_key(bits), SEED)?;
        plain(sketch, move |sketch, threshold| {
            Ok(universe(bits)
                .map(|all| sketch.heavy_hitters(all, threshold as u64))
                .transpose()?
                .map(keys))
        })
    }),
    ("dyadic CountMin", true, |bits, epsilon| {
        let sketch = DyadicCountMin::new(bits, epsilon, DELTA, SEED)?;
        plain(sketch, |sketch, threshold| {
            Ok(Some(keys(sketch.heavy_hitters(threshold as u64)?)))
        })
    }),
    ("expected-time tree", true, |bits, epsilon| {
        let sketch = ExpectedTimeTree::new(bits, epsilon, DELTA, SEED)?;
        plain(sketch, |sketch, threshold| {
            Ok(Some(keys(sketch.heavy_hitters(threshold as u64)?)))
        })
    }),
];

fn for_every_key(bits: u32) -> f64 {
    DELTA / 2f64.powi(bits as i32)
}

fn universe(bits: u32) -> Option<std::ops::Range<u64>> {
    (bits <= MAX_SCAN_BITS).then(|| 0..1 << bits)
}

/// An estimate of a signed total may be low by this much.
fn half(threshold: f64) -> u64 {
    (threshold / 2.0).ceil() as u64
}

fn keys(heavy: Vec<HeavyKey>) -> Vec<u64> {
    heavy.into_iter().map(|found| found.key).collect()
}

/// A sketch of plain keys, and how to search it.
struct Plain<S, L>(S, L);

fn plain<S: KeySketch + 'static>(
    sketch: S,
    list: impl Fn(&S, f64) -> Result<Option<Vec<u64>>> + 'static,
) -> Result<Box<dyn Subject>> {
    Ok(Box::new(Plain(sketch, list)))
}

impl<S: KeySketch, L: Fn(&S, f64) -> Result<Option<Vec<u64>>>> Subject for Plain<S, L> {
    fn bytes(&self) -> usize {
        size_of_val(self.0.counters())
    }

    fn add(&mut self, updates: &[(u64, i64)]) -> Result<()> {
        Ok(updates
            .iter()
            .try_for_each(|&(key, weight)| self.0.update(key, weight))?)
    }

    fn list(&self, threshold: f64) -> Result<Option<Vec<u64>>> {
        self.1(&self.0, threshold)
    }
}

impl Subject for PartitionBTree {
    fn bytes(&self) -> usize {
        size_of_val(self.counters())
    }

    fn add(&mut self, updates: &[(u64, i64)]) -> Result<()> {
        Ok(updates
            .iter()
            .try_for_each(|&(key, weight)| self.update_part(key.into(), key, weight))?)
    }

    fn list(&self, _: f64) -> Result<Option<Vec<u64>>> {
        Ok(Some(
            self.heavy_parts(0)?
                .iter()
                .map(|found| found.part as u64)
                .collect(),
        ))
    }
}

impl Subject for ReferenceSketch {
    fn bytes(&self) -> usize {
        self.memory()
    }

    fn add(&mut self, updates: &[(u64, i64)]) -> Result<()> {
        Ok(self.update_batch(updates)?)
    }

    fn list(&self, _: f64) -> Result<Option<Vec<u64>>> {
        Ok(Some(
            self.heavy_hitters()
                .items
                .iter()
                .filter_map(|hit| hit.key.as_u64())
                .collect(),
        ))
    }
}
