//! A scratch copy of one substream, less the keys peeled so far.

use super::super::SUBSTREAM_LINES;
use super::super::spelling::{ALL_LAYERS, DEGREE, NIBBLE, Spelling};
use super::vector::{self, Vector};
use crate::pipeline::Layers;
use hh_sketch::lanes::{LANES, LAYER_LINES, LaneTable};
use std::array;

/// Floats count in units of 2^20, so that the square of any counter is finite.
pub(super) const UNIT: f32 = (1 << 20) as f32;

/// Subtraction is on integers, so that peeling a huge key leaves the light ones sharp.
pub(super) struct Residual {
    exact: [[i64; LANES]; SUBSTREAM_LINES],
    /// By layer and name.
    pub(super) lines: [[Vector; LAYER_LINES]; ALL_LAYERS],
    /// By layer and lane: the same values across a layer's lines.
    pub(super) across: [[Vector; LANES]; ALL_LAYERS],
    /// Each line's mean square.
    pub(super) energy: [Vector; ALL_LAYERS],
    /// Each line's signs, as a pattern.
    positive: [[u16; LAYER_LINES]; ALL_LAYERS],
}

impl Residual {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self {
            exact: [[0; LANES]; SUBSTREAM_LINES],
            lines: Default::default(),
            across: Default::default(),
            energy: Default::default(),
            positive: Default::default(),
        })
    }

    #[inline(always)]
    pub(super) fn load(&mut self, table: &LaneTable) {
        for line in 0..SUBSTREAM_LINES {
            self.exact[line] = table.line(line).unwrap_or_default();
            self.refresh(line / LAYER_LINES, line % LAYER_LINES);
        }
    }

    /// Wraps only on a wild guess near the counters' limit, and adding back undoes even that.
    #[inline(always)]
    pub(super) fn subtract(&mut self, spelling: &Spelling, amount: i64) {
        for layer in 0..ALL_LAYERS {
            let (name, pattern) = (spelling.name(layer), u64::from(spelling.patterns[layer]));
            let line = &mut self.exact[layer * LAYER_LINES + name];
            *line = array::from_fn(|lane| {
                line[lane].wrapping_sub(if pattern & 1 << lane != 0 {
                    amount
                } else {
                    amount.wrapping_neg()
                })
            });
            self.refresh(layer, name);
        }
    }

    #[inline(always)]
    fn refresh(&mut self, layer: usize, name: usize) {
        let line = to_floats(&self.exact[layer * LAYER_LINES + name]);
        self.lines[layer][name] = line;
        self.energy[layer][name] = energy(&line);
        self.positive[layer][name] = vector::mask(&line, |lane| lane > 0.0);
        for (across, lane) in self.across[layer].iter_mut().zip(line) {
            across[name] = lane;
        }
    }

    /// The energy that lies beneath the keys still to be found. Keys may fill most lines, so it is
    /// judged from the weakest, which have about half the mean energy of pure noise.
    #[inline(always)]
    pub(super) fn noise(&self) -> f32 {
        let mut total = 0.0;
        for energies in &self.energy {
            total -= vector::greatest(&array::from_fn(|name| -energies[name]));
        }
        2.0 * total / ALL_LAYERS as f32
    }

    /// The mean over layers of the greatest energy of a line. A key that is still in the residual
    /// puts its own energy into one line of every layer, so it cannot have much more than this.
    #[inline(always)]
    pub(super) fn peak_energy(&self) -> f32 {
        let mut total = 0.0;
        for energies in &self.energy {
            total += vector::greatest(energies);
        }
        total / ALL_LAYERS as f32
    }

    /// An estimate of the squared ℓ2 norm of what is left: every layer holds all of it.
    pub(super) fn total_energy(&self) -> f32 {
        self.energy.iter().map(vector::sum).sum::<f32>() / ALL_LAYERS as f32
    }

    /// The layers as they look to keys of one sign.
    pub(super) fn for_sign(&self, positive: bool) -> impl Layers {
        SignedLayers {
            residual: self,
            flip: if positive { 0 } else { u16::MAX },
        }
    }
}

#[inline(always)]
pub(super) fn to_floats(counters: &[i64; LANES]) -> Vector {
    array::from_fn(|lane| counters[lane] as f32 / UNIT)
}

/// A line's mean square.
#[inline(always)]
pub(super) fn energy(line: &Vector) -> f32 {
    vector::dot(line, line) / LANES as f32
}

struct SignedLayers<'a> {
    residual: &'a Residual,
    flip: u16,
}

impl Layers for SignedLayers<'_> {
    #[inline(always)]
    fn suggest(&self, layer: usize, mut emit: impl FnMut(u64, u64, &[u64])) {
        for (name, &signs) in self.residual.positive[layer].iter().enumerate() {
            let nibble = |at: usize| u64::from(signs ^ self.flip) >> (NIBBLE * at) & 15;
            if self.residual.energy[layer][name] > 0.0 {
                emit(
                    name as u64,
                    nibble(0),
                    &array::from_fn::<_, DEGREE, _>(|port| nibble(1 + port)),
                );
            }
        }
    }
}
