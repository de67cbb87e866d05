//! One engine's heavy hitters on one stream, judged against exact counts.
//! `cargo xtask guarantees` runs the same trials, many more times.

use expander_sketch::{Engine, Error, ExpanderSketch, KeyType, Report, Weight};
use std::collections::HashSet;
use workloads::{KeyShape, Totals};

/// The light keys for each heavy one.
const CROWD: u64 = 225;

/// What a weight of 1 becomes in a trial with real weights.
const REAL_UNIT: f64 = 0.371;

/// Allows for rounding in this file's own arithmetic.
const SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub enum Stream {
    /// Totals that fall steeply enough to have heavy hitters in the norm.
    Zipf,
    /// Keys exactly at the threshold among keys of ±1. A strict engine also gets keys just under
    /// half the threshold, and no signs.
    Flat,
    /// As many equal keys as can all be heavy.
    Equal,
    /// A Zipf stream, then its deletion but for the lightest keys.
    Cancelling,
}

impl Stream {
    pub const ALL: [Self; 4] = [Self::Zipf, Self::Flat, Self::Equal, Self::Cancelling];
}

/// The norms that an engine has a guarantee for.
pub fn norms(engine: Engine) -> &'static [f64] {
    if engine.is_strict() {
        &[1.0]
    } else {
        &[0.5, 1.0, 2.0]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub engine: Engine,
    pub norm: f64,
    /// ε^-p, a multiple of 4.
    pub keys: u64,
    pub stream: Stream,
    /// Also picks the shape of the keys and whether weights are real; eight in a row cover them all.
    pub seed: u64,
}

/// Counts of keys.
#[derive(Debug, Default)]
pub struct Outcome {
    /// Those that the guarantee says must be listed.
    pub heavy: usize,
    pub missed: usize,
    pub listed: usize,
    /// Listed though their total is zero or, by a strict engine, under half the threshold.
    pub forbidden: usize,
    /// Listed with an interval that does not hold their total.
    pub misjudged: usize,
    /// Not listed though above the floor.
    pub above_floor: usize,
}

impl Trial {
    pub fn run(self) -> Result<Outcome, Error> {
        let mut sketch = ExpanderSketch::builder()
            .engine(self.engine)
            .key_type(KeyType::U64)
            .epsilon(self.epsilon())
            .norm(self.norm)
            .seed(self.seed)
            .exact_while_small(false)
            .build()?;
        let updates = self.updates();
        for &(key, weight) in &updates {
            sketch.update(key, Weight::try_from(weight as f64 * self.unit())?)?;
        }
        Ok(self.judge(&sketch.heavy_hitters()?, &workloads::sum(updates)))
    }

    fn epsilon(self) -> f64 {
        (self.keys as f64).powf(-1.0 / self.norm)
    }

    fn unit(self) -> f64 {
        if self.seed / 4 % 2 == 1 {
            REAL_UNIT
        } else {
            1.0
        }
    }

    fn updates(self) -> Vec<(u64, i64)> {
        let Self {
            keys, norm, seed, ..
        } = self;
        let (shape, strict) = (KeyShape::ALL[seed as usize % 4], self.engine.is_strict());
        match self.stream {
            Stream::Zipf => workloads::zipf(keys * CROWD, 1.1 / norm.min(1.0), shape, seed),
            Stream::Flat if strict => {
                // Half the mass is at the threshold, and under a quarter just below half of it.
                let (threshold, under_half) = (4 * CROWD, 2 * CROWD - 1);
                let light = keys / 2 * (threshold - under_half);
                let total = |rank| {
                    *[threshold, under_half]
                        .get((2 * rank / keys) as usize)
                        .unwrap_or(&1)
                };
                (0..keys + light)
                    .map(|rank| (shape.key(rank, seed), total(rank) as i64))
                    .collect()
            }
            Stream::Flat => {
                let weight = (CROWD as f64).powf(1.0 / norm).round() as i64;
                workloads::flat(keys + keys * CROWD, keys, weight, shape, seed)
            }
            Stream::Equal => workloads::equal(if strict { keys } else { 2 * keys }, 7, shape, seed),
            Stream::Cancelling => workloads::cancelling(keys * CROWD, keys, shape, seed),
        }
    }

    fn judge(self, report: &Report, totals: &Totals) -> Outcome {
        let strict = self.engine.is_strict();
        let skipped = if strict { 0 } else { self.keys as usize };
        let threshold = self.epsilon() * workloads::tail_norm(totals, skipped, self.norm);
        let least_allowed = if strict {
            threshold / 2.0 * (1.0 - SLACK)
        } else {
            0.5
        };
        let units = |weight: Weight| weight.to_f64() / self.unit();

        let mut outcome = Outcome {
            listed: report.items.len(),
            ..Outcome::default()
        };
        let mut listed = HashSet::new();
        for hit in &report.items {
            let key = hit.key.as_u64();
            let total = key
                .and_then(|key| totals.get(&key))
                .map_or(0.0, |&total| total as f64);
            let slack = SLACK * total.abs();
            let interval = units(hit.lower) - slack..=units(hit.upper) + slack;
            outcome.forbidden += usize::from(!listed.insert(key) || total.abs() < least_allowed);
            outcome.misjudged += usize::from(!interval.contains(&total));
        }
        for (&key, total) in totals {
            let (magnitude, missing) = (total.abs() as f64, !listed.contains(&Some(key)));
            let heavy = magnitude >= threshold * (1.0 - SLACK);
            outcome.heavy += usize::from(heavy);
            outcome.missed += usize::from(heavy && missing);
            outcome.above_floor +=
                usize::from(missing && magnitude > units(report.floor) * (1.0 + SLACK));
        }
        outcome
    }
}
