//! Decoding one substream: find keys in the chunk graph, peel them, and repeat.

mod candidate;
mod repair;
mod residual;
mod seeds;
mod vector;

use super::scrambler::Scrambler;
use super::spelling::{SCHEME, Spelling};
use crate::Backend;
use crate::engine::Estimate;
use crate::pipeline::ChunkGraph;
use candidate::Reader;
use hh_sketch::lanes::LaneTable;
use residual::{Fit, Residual, UNIT};
use seeds::Effort;

pub(crate) fn tune(i: usize) -> f32 {
    static T: std::sync::LazyLock<Vec<f32>> = std::sync::LazyLock::new(|| {
        let mut t = vec![
            0.5, 0.7, 11.0, 12.5, 12.0, 20.0, 1.0, 4.0, 6.0, 3.0, 300.0, 2.0, 0.0, 0.0,
        ];
        for kv in std::env::var("T")
            .unwrap_or_default()
            .split(',')
            .filter(|s| !s.is_empty())
        {
            let (k, v) = kv.split_once('=').unwrap();
            t[k.parse::<usize>().unwrap()] = v.parse().unwrap();
        }
        t
    });
    T[i]
}

/// Bounds the work on any counters. Each round peels at least one key.
const MAX_ROUNDS: usize = 64;
/// More keys than this in 192 lines cannot be told apart from noise.
const MAX_KEYS: usize = 96;
/// An interval's half-width in standard errors. Links tie the lines' noise together, which makes
/// the true error about an eighth larger than the one computed.
const INTERVAL_ERRORS: f32 = 4.5;
/// Noise can cancel part of a key's energy: by 13% at five standard deviations.
const FLOOR_SLACK: f32 = 1.15;

/// Which parts of the default decoder run.
#[derive(Clone, Copy, Debug)]
pub struct Stages {
    /// Split tangled components by CutGrabClose.
    pub clustering: bool,
    /// Complete partial clusters, and decode from soft bits.
    pub soft_repair: bool,
    /// Subtract the keys found, and search again.
    pub peeling: bool,
}

impl Stages {
    /// The whole decoder.
    pub const ALL: Self = Self {
        clustering: true,
        soft_repair: true,
        peeling: true,
    };
}

/// A key that has been subtracted from the residual.
#[derive(Clone, Copy)]
pub(super) struct Peeled {
    word: u64,
    spelling: Spelling,
    total: i64,
}

pub(super) struct Decoder {
    scrambler: Scrambler,
    stages: Stages,
    backend: Backend,
    substream: usize,
    residual: Box<Residual>,
    graph: ChunkGraph,
    keys: Vec<Peeled>,
}

impl Decoder {
    pub(super) fn new(scrambler: Scrambler, stages: Stages, backend: Backend) -> Self {
        let (residual, graph) = (Residual::new(), ChunkGraph::default());
        Self {
            scrambler,
            stages,
            backend,
            substream: 0,
            residual,
            graph,
            keys: Vec::new(),
        }
    }

    pub(super) fn keys(&self) -> &[Peeled] {
        &self.keys
    }

    /// Returns to the state in which decoding this table ended.
    pub(super) fn resume(&mut self, table: &LaneTable, keys: &[Peeled]) {
        self.backend.vectorize(
            #[inline(always)]
            || self.residual.load(table),
        );
        keys.clone_into(&mut self.keys);
        keys.iter()
            .for_each(|key| self.subtract(&key.spelling, key.total));
    }

    /// Peels every key that can be told from the noise, and no other.
    pub(super) fn decode(&mut self, substream: usize, table: &LaneTable) {
        self.substream = substream;
        self.resume(table, &[]);
        let mut corrections = 0;
        for _ in 0..MAX_ROUNDS {
            if self.search(Effort::Quick) || self.search(Effort::Thorough) {
                self.refit();
                if self.stages.peeling {
                    continue;
                }
            }
            corrections += 1;
            if !self.stages.peeling || corrections > 3 || !self.correct() {
                break;
            }
        }
        while self.drop_doubtful() {
            self.refit();
        }
    }

    /// Peels the keys that the chunk graph leads to; returns whether there were any.
    fn search(&mut self, effort: Effort) -> bool {
        let known = self.keys.len();
        if known >= MAX_KEYS || self.residual.peak_energy() == 0.0 {
            return false;
        }
        let seeds = seeds::gather(
            &mut self.graph,
            &self.residual,
            self.stages,
            effort,
            self.backend,
        );
        let mut found: Vec<Peeled> = Vec::new();
        for seed in seeds {
            if found.iter().any(|key| seed.belongs_to(&key.spelling)) {
                continue;
            }
            let Some(key) = self.reader().read(&seed, effort) else {
                continue;
            };
            if self
                .keys
                .iter()
                .chain(&found)
                .all(|other| other.word != key.word)
            {
                found.push(key);
                if self.stages.peeling {
                    self.subtract(&key.spelling, key.total);
                }
            }
        }
        if !self.stages.peeling {
            found
                .iter()
                .for_each(|key| self.subtract(&key.spelling, key.total));
        }
        self.keys.extend(found);
        self.keys.len() > known
    }

    /// Re-estimates each key with the others peeled, until the estimates settle.
    fn refit(&mut self) {
        for _ in 0..64 {
            let mut moved = false;
            for index in 0..self.keys.len() {
                let spelling = self.keys[index].spelling;
                let fit = self.fit(&spelling);
                let change = to_units(fit.amplitude);
                if change != 0 && fit.amplitude.abs() > fit.error / 4.0 {
                    self.subtract(&spelling, change);
                    self.keys[index].total = self.keys[index].total.wrapping_add(change);
                    moved |= fit.amplitude.abs() > fit.error;
                }
            }
            if !moved {
                return;
            }
        }
    }

    /// Decodes each key again with the others peeled, and replaces those that were near misses.
    /// Returns whether any was.
    fn correct(&mut self) -> bool {
        let mut corrected = false;
        for index in (0..self.keys.len()).rev() {
            let key = self.keys[index];
            self.subtract(&key.spelling, key.total.wrapping_neg());
            let reread = self.reader().reread(&key).map(|(key, _)| key);
            let better =
                reread.filter(|better| self.keys.iter().all(|other| other.word != better.word));
            corrected |= better.is_some();
            let key = better.unwrap_or(key);
            self.keys[index] = key;
            self.subtract(&key.spelling, key.total);
        }
        corrected
    }

    /// Puts back the keys that might be wrong; returns whether there were any.
    fn drop_doubtful(&mut self) -> bool {
        let known = self.keys.len();
        for index in (0..known).rev() {
            let key = self.keys[index];
            self.subtract(&key.spelling, key.total.wrapping_neg());
            if self
                .reader()
                .reread(&key)
                .is_some_and(|(reread, sure)| sure && reread.word == key.word)
            {
                self.subtract(&key.spelling, key.total);
            } else {
                self.keys.remove(index);
            }
        }
        self.keys.len() < known
    }

    fn reader(&self) -> Reader<'_> {
        Reader {
            residual: &self.residual,
            scheme: &SCHEME,
            scrambler: self.scrambler,
            substream: self.substream,
            soft_repair: self.stages.soft_repair,
            backend: self.backend,
        }
    }

    fn subtract(&mut self, spelling: &Spelling, amount: i64) {
        self.backend.vectorize(
            #[inline(always)]
            || self.residual.subtract(spelling, amount),
        );
    }

    fn fit(&self, spelling: &Spelling) -> Fit {
        self.backend.vectorize(
            #[inline(always)]
            || self.residual.fit(spelling),
        )
    }

    /// Estimates any word of the substream.
    pub(super) fn estimate(&self, word: u64) -> Estimate {
        let peeled = self.keys.iter().find(|key| key.word == word).copied();
        self.estimate_peeled(&peeled.unwrap_or_else(|| Peeled {
            word,
            spelling: SCHEME.spell(word),
            total: 0,
        }))
    }

    pub(super) fn estimate_peeled(&self, key: &Peeled) -> Estimate {
        let fit = self.fit(&key.spelling);
        let (middle, reach) = (fit.amplitude * UNIT, INTERVAL_ERRORS * fit.error * UNIT);
        let total = key.total.saturating_add(to_units(fit.amplitude));
        Estimate {
            id: self.scrambler.id(key.word),
            total,
            lower: key
                .total
                .saturating_add((middle - reach).ceil() as i64)
                .min(total),
            upper: key
                .total
                .saturating_add((middle + reach).floor() as i64)
                .max(total),
        }
    }

    /// The magnitude above which no key of the substream is missing. It depends only on what is
    /// left, so a key that the search overlooked raises it.
    pub(super) fn floor(&self) -> u64 {
        (FLOOR_SLACK * self.residual.peak_energy().sqrt() * UNIT).ceil() as u64
    }

    /// A little under the squared ℓ2 norm of the keys not found.
    pub(super) fn least_energy_left(&self) -> f64 {
        0.85 * f64::from(self.residual.total_energy()) * f64::from(UNIT * UNIT)
    }
}

#[inline(always)]
fn to_units(amplitude: f32) -> i64 {
    (amplitude * UNIT).round() as i64
}
