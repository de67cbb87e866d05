//! Min-sum message passing over the layers, for erasures and for errors that flipping leaves.

use super::layer::{DEGREE, Edge, Layer};

/// The belief in a received bit. Positive stands for 0, negative for 1, and zero for unknown.
const RECEIVED: i16 = 16;

/// A belief in every bit of a codeword whose blocks have `LANES` bits.
///
/// A bit is in fewer than 128 checks, each adding at most 96, so no sum overflows. The arithmetic
/// is written as wrapping so that it vectorises in builds with overflow checks too.
pub(super) struct Beliefs<const LANES: usize> {
    totals: Vec<[i16; LANES]>,
    /// What each check last told each of its bits, in the order of a sweep.
    told: Vec<[i8; LANES]>,
    /// What the bits of the current check believe without it.
    heard: Vec<[i16; LANES]>,
}

impl<const LANES: usize> Beliefs<LANES> {
    pub(super) fn new(layers: &[Layer], word: &[u64], known: &[u64]) -> Self {
        let block = |(&bits, &known): (&u64, &u64)| {
            std::array::from_fn(|lane| {
                (known >> lane & 1) as i16 * (1 - 2 * (bits >> lane & 1) as i16) * RECEIVED
            })
        };
        let edges = |layer: &Layer| DEGREE * layer.inputs.len() + layer.checks.len();
        Self {
            totals: word.iter().zip(known).map(block).collect(),
            told: vec![[0; LANES]; layers.iter().map(edges).sum()],
            heard: Vec::new(),
        }
    }

    /// Lets every check advise its bits once, in the order of Spielman's decoder.
    pub(super) fn sweep(&mut self, layers: &[Layer]) {
        let mut told = &mut self.told[..];
        for layer in layers.iter().rev() {
            for (check, edges) in layer.checks.clone().zip(&layer.by_check) {
                let input = |edge: &Edge| (layer.inputs.start + edge.block as usize, edge.shift);
                let blocks = edges.iter().map(input).chain([(check, 0)]);
                let (ours, rest) = told.split_at_mut(edges.len() + 1);
                told = rest;

                self.heard.clear();
                let mut summary = Summary::new();
                for ((block, shift), told) in blocks.clone().zip(&*ours) {
                    let total = rotated(self.totals[block], LANES - shift as usize);
                    let heard =
                        std::array::from_fn(|lane| total[lane].wrapping_sub(told[lane].into()));
                    summary.add(&heard);
                    self.heard.push(heard);
                }
                for (((block, shift), told), heard) in blocks.zip(ours).zip(&self.heard) {
                    *told = summary.advice(heard);
                    let total =
                        std::array::from_fn(|lane| heard[lane].wrapping_add(told[lane].into()));
                    self.totals[block] = rotated(total, shift as usize);
                }
            }
        }
    }

    /// The likelier value of the first `bits` bits, in blocks, unless one of them is unknown.
    pub(super) fn decide(&self, bits: usize) -> Option<Vec<u64>> {
        let totals = &self.totals.as_flattened()[..bits];
        let block = |totals: &[i16]| {
            let bits = totals.iter().rev().map(|&total| u64::from(total < 0));
            bits.fold(0, |block, bit| block << 1 | bit)
        };
        (!totals.contains(&0)).then(|| totals.chunks(LANES).map(block).collect())
    }
}

/// For each lane of a check, the two weakest beliefs of its bits and the product of their signs.
struct Summary<const LANES: usize> {
    weakest: [i16; LANES],
    second: [i16; LANES],
    sign: [i16; LANES],
}

impl<const LANES: usize> Summary<LANES> {
    fn new() -> Self {
        let most = [i8::MAX.into(); LANES];
        Self {
            weakest: most,
            second: most,
            sign: [0; LANES],
        }
    }

    fn add(&mut self, heard: &[i16; LANES]) {
        for (lane, &belief) in heard.iter().enumerate() {
            let strength = belief.wrapping_abs();
            self.second[lane] = self.second[lane].min(self.weakest[lane].max(strength));
            self.weakest[lane] = self.weakest[lane].min(strength);
            self.sign[lane] ^= belief;
        }
    }

    /// What the other bits imply of one that believes `heard`. The minimum overstates it, so it is
    /// cut by a quarter.
    fn advice(&self, heard: &[i16; LANES]) -> [i8; LANES] {
        std::array::from_fn(|lane| {
            let (weakest, second) = (self.weakest[lane], self.second[lane]);
            let others = if heard[lane].wrapping_abs() == weakest {
                second
            } else {
                weakest
            };
            let strength = others.wrapping_sub(others >> 2);
            (if self.sign[lane] ^ heard[lane] < 0 {
                strength.wrapping_neg()
            } else {
                strength
            }) as i8
        })
    }
}

/// The lanes from `first` on, wrapping round.
fn rotated<const LANES: usize>(lanes: [i16; LANES], first: usize) -> [i16; LANES] {
    let mut rotated = [0; LANES];
    rotated.copy_from_slice(&[lanes; 2].as_flattened()[first..first + LANES]);
    rotated
}
