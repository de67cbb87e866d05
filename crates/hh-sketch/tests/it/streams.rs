//! The streams that the guarantees are checked on.

use hh_sketch::KeySketch;
use workloads::{KeyShape, Totals};

pub struct Stream {
    pub name: String,
    pub seed: u64,
    pub updates: Vec<(u64, i64)>,
    pub totals: Totals,
}

impl Stream {
    pub fn new(name: &str, seed: u64, updates: Vec<(u64, i64)>) -> Self {
        let totals = workloads::sum(updates.iter().copied());
        Self {
            name: format!("{name}, seed {seed}"),
            seed,
            updates,
            totals,
        }
    }

    pub fn fill<S: KeySketch>(&self, mut sketch: S) -> S {
        for &(key, weight) in &self.updates {
            sketch.update(key, weight).unwrap();
        }
        sketch
    }

    pub fn total(&self, key: u64) -> i64 {
        self.totals.get(&key).copied().unwrap_or(0)
    }

    /// ε times the ℓp norm of all but the ε^-p largest totals.
    pub fn tail_bound(&self, epsilon: f64, p: f64) -> f64 {
        epsilon * workloads::tail_norm(&self.totals, epsilon.powf(-p).round() as usize, p)
    }

    pub fn keys_reaching(&self, threshold: f64) -> impl Iterator<Item = u64> {
        let heavy = self
            .totals
            .iter()
            .filter(move |(_, total)| total.abs() as f64 >= threshold);
        heavy.map(|(&key, _)| key)
    }
}

/// Zipf, flat, equal-weight and cancelling streams on each shape of key, with about `heavy` heavy
/// keys. In the flat one each is barely an ℓ2 heavy hitter at ε² = 1/`heavy`.
pub fn streams(keys: u64, heavy: u64, seeds: u64) -> impl Iterator<Item = Stream> {
    (0..seeds).flat_map(move |seed| {
        let shape = KeyShape::ALL[seed as usize % KeyShape::ALL.len()];
        let weight = (keys as f64 / heavy as f64).sqrt().ceil() as i64;
        [
            Stream::new("Zipf", seed, workloads::zipf(keys, 1.1, shape, seed)),
            Stream::new(
                "flat",
                seed,
                workloads::flat(keys, heavy, weight, shape, seed),
            ),
            Stream::new("equal", seed, workloads::equal(heavy, 1000, shape, seed)),
            Stream::new(
                "cancelling",
                seed,
                workloads::cancelling(keys / 2, heavy, shape, seed),
            ),
        ]
    })
}

/// The same with no negative total. The flat keys are barely ℓ1 heavy hitters at ε = 1/`heavy`.
pub fn strict_streams(keys: u64, heavy: u64, seeds: u64) -> impl Iterator<Item = Stream> {
    streams(keys, heavy, seeds).map(move |stream| {
        if !stream.name.starts_with("flat") {
            return stream;
        }
        let weight = |rank| {
            if rank < heavy / 2 {
                (2 * keys / heavy) as i64
            } else {
                1
            }
        };
        let updates = (0..)
            .zip(stream.updates)
            .map(|(rank, (key, _))| (key, weight(rank)));
        Stream::new("flat", stream.seed, updates.collect())
    })
}
