//! The failure rate of `heavy_hitters` at the size that epsilon gives.

use super::COMMAND;
use super::score::{Score, over_seeds};
use crate::results::Table;
use anyhow::Result;
use expander_sketch::{ExpanderSketch, KeyType};
use workloads::KeyShape;

/// Epsilon, the keys that it allows, and the number of trials.
const SIZES: [(f64, u64, u64); 2] = [(0.25, 16, 10_000), (0.1, 100, 10_000)];

/// Totals by falling magnitude, from the number of keys that epsilon allows, a shape and a seed.
type Stream = fn(u64, KeyShape, u64) -> Vec<(u64, i64)>;

/// Among `100k` keys of ±1, a key of ±10 is just at the threshold.
const STREAMS: [(&str, Stream); 3] = [
    ("Zipf 1.1", |k, shape, seed| {
        workloads::zipf(100 * k, 1.1, shape, seed)
    }),
    ("1/ε² keys at the threshold", |k, shape, seed| {
        workloads::flat(101 * k, k, 10, shape, seed)
    }),
    ("2/ε² equal keys", |k, shape, seed| {
        workloads::equal(2 * k, 1, shape, seed)
    }),
];

pub fn run() -> Result<()> {
    let header = [
        "stream",
        "ε",
        "KiB",
        "trials",
        "failed",
        "keys listed",
        "invented",
        "intervals held",
        "missing above floor",
    ];
    let mut table = Table::new("accuracy-trials", COMMAND, &header);
    for (epsilon, keys, trials) in SIZES {
        let builder = ExpanderSketch::builder()
            .key_type(KeyType::U64)
            .epsilon(epsilon)
            .exact_while_small(false);
        for (name, stream) in STREAMS {
            let scores = over_seeds(trials, |seed| {
                let totals = stream(keys, KeyShape::ALL[seed as usize % 4], seed);
                let tail: i64 = totals[keys as usize..]
                    .iter()
                    .map(|(_, total)| total * total)
                    .sum();
                let heavy = totals
                    .iter()
                    .take_while(|(_, total)| total * total * keys as i64 >= tail)
                    .count();
                let mut sketch = builder.clone().seed(seed).build()?;
                sketch.update_many(totals.iter().copied())?;
                Score::new(&sketch, &sketch.heavy_hitters()?, &totals, heavy)
            })?;
            let failed = scores
                .iter()
                .filter(|score| score.named < score.wanted || score.listed > 4 * keys as usize);
            let all = Score::sum(&scores);
            table.push([
                name.into(),
                epsilon.to_string(),
                (builder.clone().build()?.settings().memory() >> 10).to_string(),
                trials.to_string(),
                failed.count().to_string(),
                all.listed.to_string(),
                all.invented.to_string(),
                format!("{:.3}%", 100.0 * all.held()),
                all.above_floor.to_string(),
            ]);
            all.check_promises()?;
        }
    }
    table.save()
}
