//! The keys subtracted from one substream, their estimates, and the bounds that the rest gives.

use super::super::scrambler::Scrambler;
use super::super::spelling::{ALL_LAYERS, SCHEME, Spelling};
use super::fit::Fit;
use super::residual::{self, Residual, UNIT};
use super::vector;
use crate::Backend;
use crate::engine::Estimate;
use hh_sketch::lanes::{LAYER_LINES, LaneTable};

/// An interval's half-width in standard errors. Links tie the lines' noise together, which makes
/// the true error about an eighth larger than the one computed.
const INTERVAL_ERRORS: f32 = 4.5;
/// Noise can cancel part of a key's energy: 12% of it at five standard deviations.
const FLOOR_SLACK: f32 = 1.15;
/// Each sweep gains a digit or more, and totals have at most 19.
const MAX_SWEEPS: usize = 64;

/// A key that has been subtracted from the residual.
#[derive(Clone, Copy)]
pub(crate) struct Peeled {
    pub(super) word: u64,
    pub(super) spelling: Spelling,
    pub(super) total: i64,
    /// The noise in its lines when `total` was estimated.
    pub(super) noise: f32,
    /// See [`Fit::log_odds`].
    pub(super) log_odds: f32,
}

pub(crate) struct Peeling {
    scrambler: Scrambler,
    backend: Backend,
    residual: Box<Residual>,
    keys: Vec<Peeled>,
}

impl Peeling {
    pub(crate) fn new(scrambler: Scrambler, backend: Backend) -> Self {
        Self {
            scrambler,
            backend,
            residual: Residual::new(),
            keys: Vec::new(),
        }
    }

    /// Starts on a substream, with these keys already peeled.
    pub(crate) fn load(&mut self, table: &LaneTable, keys: &[Peeled]) {
        self.backend.vectorize(
            #[inline(always)]
            || self.residual.load(table),
        );
        self.keys.clear();
        keys.iter().for_each(|&key| self.peel(key));
    }

    pub(crate) fn keys(&self) -> &[Peeled] {
        &self.keys
    }

    pub(super) fn residual(&self) -> &Residual {
        &self.residual
    }

    pub(super) fn peel(&mut self, key: Peeled) {
        self.subtract(&key.spelling, key.total);
        self.keys.push(key);
    }

    /// Whether the strongest lines have more than this many times the noise's energy.
    pub(super) fn has_contrast(&self, contrast: f32) -> bool {
        self.backend.vectorize(
            #[inline(always)]
            || self.residual.peak_energy() > contrast * self.residual.noise(),
        )
    }

    /// See [`Residual::noise`].
    pub(super) fn noise(&self) -> f32 {
        self.backend.vectorize(
            #[inline(always)]
            || self.residual.noise(),
        )
    }

    /// Re-estimates the keys that were last estimated amid `staleness` times the present noise or more,
    /// until they settle.
    pub(super) fn refit(&mut self, staleness: f32) {
        for _ in 0..MAX_SWEEPS {
            let (noise, mut moved) = (self.noise(), false);
            for index in 0..self.keys.len() {
                let key = self.keys[index];
                if key.noise < staleness * noise {
                    continue;
                }
                let fit = self.fit(&key.spelling);
                self.keys[index].noise = fit.noise;
                if fit.total() != 0 && fit.clarity() > 1.0 {
                    self.subtract(&key.spelling, fit.total());
                    self.keys[index].total = key.total.wrapping_add(fit.total());
                    moved |= fit.clarity() > 3.0;
                }
            }
            if !moved {
                return;
            }
        }
    }

    pub(super) fn count_below(&self, log_odds: f32) -> usize {
        self.keys
            .iter()
            .filter(|key| key.log_odds < log_odds)
            .count()
    }

    /// Judges each key below `least_odds` again with all others peeled, and puts back those still
    /// below it. Returns the lowest log-odds among them.
    pub(super) fn put_back_below(&mut self, least_odds: f32) -> Option<f32> {
        if self.count_below(least_odds) == 0 {
            return None;
        }
        self.refit(0.0);
        for index in 0..self.keys.len() {
            let Peeled {
                spelling,
                total,
                log_odds,
                ..
            } = self.keys[index];
            if log_odds < least_odds {
                self.subtract(&spelling, total.wrapping_neg());
                let (fit, substreams) = (self.fit(&spelling), self.scrambler.substreams());
                self.keys[index].log_odds = self.backend.vectorize(
                    #[inline(always)]
                    || fit.log_odds(&self.residual, &spelling, substreams),
                );
                self.subtract(&spelling, total);
            }
        }
        let doubtful: Vec<_> = self
            .keys
            .extract_if(.., |key| key.log_odds < least_odds)
            .collect();
        doubtful
            .iter()
            .for_each(|key| self.subtract(&key.spelling, key.total.wrapping_neg()));
        doubtful.iter().map(|key| key.log_odds).reduce(f32::min)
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
            || Fit::of_key(&self.residual, spelling),
        )
    }

    /// Estimates each peeled key.
    pub(crate) fn estimates(&self) -> impl Iterator<Item = Estimate> {
        self.keys.iter().map(|key| self.estimate(key.word))
    }

    /// Estimates any word of the substream.
    pub(crate) fn estimate(&self, word: u64) -> Estimate {
        let peeled = self
            .keys
            .iter()
            .find(|key| key.word == word)
            .map_or(0, |key| key.total);
        let fit = self.fit(&SCHEME.spell(word));
        let (middle, reach) = (fit.amplitude * UNIT, INTERVAL_ERRORS * fit.error * UNIT);
        let total = peeled.saturating_add(fit.total());
        Estimate {
            id: self.scrambler.id(word),
            total,
            lower: peeled
                .saturating_add((middle - reach).ceil() as i64)
                .min(total),
            upper: peeled
                .saturating_add((middle + reach).floor() as i64)
                .max(total),
        }
    }

    /// The magnitude above which no key of the substream is missing. It depends only on what is
    /// left, so a key that the search overlooked raises it.
    pub(crate) fn floor(&self) -> u64 {
        greatest_key(self.residual.peak_energy())
    }

    /// A little under the squared ℓ2 norm of the keys not found.
    pub(crate) fn least_energy_left(&self) -> f64 {
        0.85 * f64::from(self.residual.total_energy()) * f64::from(UNIT * UNIT)
    }
}

fn greatest_key(peak_energy: f32) -> u64 {
    (FLOOR_SLACK * peak_energy.sqrt() * UNIT).ceil() as u64
}

/// [`Peeling::floor`] of a substream with nothing peeled, at a fraction of the cost of loading it.
#[inline(always)]
pub(crate) fn greatest_key_in(table: &LaneTable) -> u64 {
    let mut peaks = [0.0; ALL_LAYERS];
    for index in 0..table.lines() {
        let line = residual::to_floats(&table.line(index).unwrap_or_default());
        let peak = &mut peaks[index / LAYER_LINES];
        *peak = vector::larger(*peak, residual::energy(&line));
    }
    greatest_key(peaks.iter().sum::<f32>() / ALL_LAYERS as f32)
}
