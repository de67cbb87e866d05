//! From a seed to a key: repair, decode, and judge.

use super::super::scrambler::Scrambler;
use super::super::spelling::{LAYERS, NIBBLE, Scheme};
use super::repair::{Evidence, Names};
use super::residual::{Fit, Residual};
use super::seeds::{Effort, Seed};
use super::{Peeled, to_units, tune};
use crate::Backend;
use hh_codes::Code;
use hh_codes::soft::Search;
use std::array;

/// Reads keys out of one substream's residual.
pub(super) struct Reader<'a> {
    pub(super) residual: &'a Residual,
    pub(super) scheme: &'a Scheme,
    pub(super) scrambler: Scrambler,
    pub(super) substream: usize,
    pub(super) soft_repair: bool,
    pub(super) backend: Backend,
}

impl Reader<'_> {
    /// The key that a seed leads to, if it stands clear of the noise.
    pub(super) fn read(&self, seed: &Seed, effort: Effort) -> Option<Peeled> {
        self.backend.vectorize(
            #[inline(always)]
            || {
                let word = match self.decode_hard(seed) {
                    None if self.soft_repair => self.decode_soft(seed, effort),
                    word => word,
                };
                let (key, fit) = self.measure(word?);
                (fit.amplitude.abs() > tune(2) * fit.error && key.total != 0).then_some(key)
            },
        )
    }

    /// Decodes a key that has been put back. Returns the likeliest key there, and whether it is beyond doubt.
    pub(super) fn reread(&self, key: &Peeled) -> Option<(Peeled, bool)> {
        self.backend.vectorize(
            #[inline(always)]
            || {
                let fit = self.residual.fit(&key.spelling);
                if fit.amplitude == 0.0 {
                    return None;
                }
                let evidence = self.evidence(fit.amplitude);
                let gains = array::from_fn(|layer| fit.amplitude / fit.variances[layer]);
                let soft = evidence.soft_bits(&key.spelling.names, Some(gains));
                let found = self
                    .scheme
                    .soft_code
                    .decode(
                        soft.as_flattened(),
                        Search::new(60.0, tune(4), 20000),
                        |word| self.belongs(word as u64),
                    )
                    .ok()?;
                let (key, fit) = self.measure(found.word as u64);
                let z = fit.amplitude.abs() / fit.error;
                if tune(12) > 0.0 {
                    eprintln!(
                        "K {} {z:.1} {:.1} {:.1}",
                        self.scrambler.id(key.word),
                        found.margin,
                        found.cost
                    );
                }
                (z > tune(2)).then_some((key, z > tune(3) && found.margin >= tune(4)))
            },
        )
    }

    fn belongs(&self, word: u64) -> bool {
        self.scrambler.substream(word) == self.substream
    }

    #[inline(always)]
    fn measure(&self, word: u64) -> (Peeled, Fit) {
        let spelling = self.scheme.spell(word);
        let fit = self.residual.fit(&spelling);
        (
            Peeled {
                word,
                spelling,
                total: to_units(fit.amplitude),
            },
            fit,
        )
    }

    #[inline(always)]
    fn evidence(&self, amplitude: f32) -> Evidence<'_> {
        Evidence::new(
            self.residual,
            self.scheme,
            amplitude,
            self.residual.typical_energy(),
        )
    }

    /// Errors and erasures, keeping one of the four check symbols as a check.
    fn decode_hard(&self, seed: &Seed) -> Option<u64> {
        if (seed.known.count_ones() as usize) < LAYERS - 3 {
            return None;
        }
        let symbol = |layer: usize| u64::from(seed.names[layer] << NIBBLE | seed.chunks[layer]);
        let symbols: [_; LAYERS] =
            array::from_fn(|layer| (seed.known >> layer & 1 == 1).then(|| symbol(layer)));
        let decoded = self.scheme.code.decode(&symbols).ok()?;
        let word = u64::from_le_bytes(*decoded.message.first_chunk()?);
        (2 * decoded.errors + decoded.erasures <= 3 && self.belongs(word)).then_some(word)
    }

    #[inline(always)]
    fn decode_soft(&self, seed: &Seed, effort: Effort) -> Option<u64> {
        let evidence = self.evidence(seed.amplitude * 0.9);
        let width = if effort == Effort::Quick {
            tune(6)
        } else {
            tune(7)
        } as usize;
        let mut names: Names = evidence.complete(seed.names, seed.known, width);
        if evidence.polish(&mut names) < tune(5) {
            return None;
        }
        let soft = evidence.soft_bits(&names, None);
        let found = self.scheme.soft_code.decode(
            soft.as_flattened(),
            Search::new(25.0, 0.0, tune(10) as usize),
            |word| self.belongs(word as u64),
        );
        Some(found.ok()?.word as u64)
    }
}
