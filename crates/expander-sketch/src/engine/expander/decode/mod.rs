//! Decoding one substream: find keys in the chunk graph, peel them, and repeat.

mod candidate;
mod effort;
mod fit;
mod peeled;
mod repair;
mod residual;
mod seeds;
mod stages;
mod vector;

pub(super) use peeled::{Peeled, Peeling, greatest_key_in};
pub use stages::Stages;

use super::scrambler::Scrambler;
use crate::Backend;
use candidate::Reader;
use effort::{Effort, KEYS_LEFT, ONLY_EFFORT, RISING_EFFORTS};
use hh_sketch::lanes::LaneTable;
use seeds::Seeder;

/// Bounds the work on any counters. Each round peels at least one key.
const MAX_ROUNDS: usize = 64;
/// The log-odds at which a key is listed. Of the false candidates, `e^-15` get this far.
const SURE: f32 = 15.0;
/// A key whose log-odds stay under this with all others peeled is taken to be false.
const FALSE: f32 = 5.0;

/// Many false keys on trial could fit the noise together, and so vouch for each other.
const MAX_ON_TRIAL: usize = 10;
/// After each round, keys are estimated again if their lines had this many times the present noise.
const STALE: f32 = 5.0;

pub(super) struct Decoder {
    scrambler: Scrambler,
    stages: Stages,
    backend: Backend,
    seeder: Seeder,
    peeling: Peeling,
}

impl Decoder {
    pub(super) fn new(scrambler: Scrambler, stages: Stages, backend: Backend) -> Self {
        Self {
            scrambler,
            stages,
            backend,
            seeder: Seeder::new(stages, backend),
            peeling: Peeling::new(scrambler, backend),
        }
    }

    /// Peels every key that can be told from the noise, and no other.
    pub(super) fn decode(&mut self, substream: usize, table: &LaneTable) -> &Peeling {
        self.peeling.load(table, &[]);
        self.peel_all(substream, f32::MIN);
        // A near miss, or a splice of two keys, that was peeled has been hiding the true ones.
        if let Some(lowest) = self.peeling.put_back_below(SURE)
            && self.stages.peeling
            && (lowest < FALSE || self.peeling.has_contrast(KEYS_LEFT))
        {
            self.peel_all(substream, SURE);
        }
        self.peeling.refit(0.0);
        &self.peeling
    }

    fn peel_all(&mut self, substream: usize, least_odds: f32) {
        let (rounds, efforts) = match self.stages.peeling {
            true => (MAX_ROUNDS, &RISING_EFFORTS[..]),
            false => (1, &[ONLY_EFFORT][..]),
        };
        self.seeder.forget();
        for _ in 0..rounds {
            if !efforts
                .iter()
                .any(|effort| self.search(substream, effort, least_odds))
            {
                return;
            }
            self.peeling.refit(STALE);
        }
    }

    /// Peels the keys that the chunk graph leads to; returns whether there were any.
    fn search(&mut self, substream: usize, effort: &Effort, least_odds: f32) -> bool {
        if self.peeling.keys().len() >= effort.most_keys
            || !self.peeling.has_contrast(effort.least_contrast)
        {
            return false;
        }
        let noise = self.peeling.noise();
        let mut found: Vec<Peeled> = Vec::new();
        for seed in self.seeder.gather(self.peeling.residual(), noise, effort) {
            if found.iter().any(|key| seed.belongs_to(&key.spelling)) {
                continue;
            }
            let reader = Reader {
                residual: self.peeling.residual(),
                scrambler: self.scrambler,
                substream,
                noise,
                least_odds: if self.peeling.count_below(SURE) < MAX_ON_TRIAL {
                    least_odds.max(effort.least_odds)
                } else {
                    SURE
                },
                least_clarity: effort.least_clarity,
                beam_width: self.stages.soft_repair.then_some(effort.beam_width),
            };
            let Some(key) = self.backend.vectorize(
                #[inline(always)]
                || reader.read(&seed),
            ) else {
                continue;
            };
            if self
                .peeling
                .keys()
                .iter()
                .chain(&found)
                .all(|other| other.word != key.word)
            {
                found.push(key);
                if self.stages.peeling {
                    self.peeling.peel(key);
                }
            }
        }
        if !self.stages.peeling {
            found.iter().for_each(|&key| self.peeling.peel(key));
        }
        !found.is_empty()
    }
}
