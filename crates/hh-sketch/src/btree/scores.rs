//! A block's residual as small integers, so that a run of children is scored in a few vector adds.

use super::layout::{BTreeLayout, RUN_BITS};
use crate::peeling::Peeler;

const RUN: usize = 1 << RUN_BITS;
/// A counter scores from −TOP to TOP.
const TOP: i8 = 7;
/// The share of counters that reach TOP. Clipping stops one heavy key in one row from lifting a node.
const CLIPPED: f64 = 0.04;

pub(super) struct Scores<'a> {
    layout: &'a BTreeLayout,
    /// Each row, continued cyclically for a run's length, and then the same negated.
    rows: Vec<i8>,
    /// The chance that a wrong node scores at least each sum, from 0 upwards.
    tail: Vec<f64>,
}

impl<'a> Scores<'a> {
    #[inline(always)]
    pub(super) fn new(layout: &'a BTreeLayout, peeler: &Peeler) -> Self {
        let sample = peeler.leftover().iter().step_by(3);
        let mut sample: Vec<_> = sample.map(|value| value.unsigned_abs()).collect();
        let rank = (sample.len() as f64 * (1.0 - CLIPPED)) as usize;
        let clip = (*sample.select_nth_unstable(rank).1).clamp(1, i64::MAX as u64) as i64;
        // Integers, because converting from floats does not vectorise.
        let shift = clip.ilog2().saturating_sub(15);
        let factor = (i64::from(TOP) << 24) / (clip >> shift);
        let score =
            |&value: &i64| (((value.clamp(-clip, clip) >> shift) * factor + (1 << 23)) >> 24) as i8;
        let stride = layout.width + RUN;
        let mut rows = vec![0; 2 * stride * layout.levels.len() * layout.rows];
        let residual = peeler.residual().chunks(layout.width);
        for (row, counters) in rows.chunks_mut(2 * stride).zip(residual) {
            let (plain, negated) = row.split_at_mut(stride);
            plain
                .iter_mut()
                .zip(counters)
                .for_each(|(slot, value)| *slot = score(value));
            plain.copy_within(..RUN.min(layout.width), layout.width);
            negated
                .iter_mut()
                .zip(plain)
                .for_each(|(slot, score)| *slot = -*score);
        }
        let last_level = rows.chunks(stride).rev().take(2 * layout.rows);
        let tail = tail_of_sum(
            last_level.step_by(2).flat_map(|row| &row[..layout.width]),
            layout.rows,
        );
        Self { layout, rows, tail }
    }

    /// The lowest score that a wrong node reaches with at most this chance, or else the highest.
    pub(super) fn bar(&self, chance: f64) -> i8 {
        let bar = self.tail.iter().position(|&tail| tail <= chance);
        bar.unwrap_or(self.tail.len() - 1).max(1) as i8
    }

    /// Calls `found` with each node of `run`, at level `depth`, whose score times `sign` reaches `bar`.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        depth: usize,
        run: u64,
        sign: i64,
        bar: i8,
        mut found: impl FnMut(u64),
    ) {
        const CHUNK: usize = 32;
        let level = &self.layout.levels[depth];
        let (length, stride) = (1usize << level.run_bits, self.layout.width + RUN);
        let mut sums = [[0i8; CHUNK]; RUN / CHUNK];
        let sums = &mut sums[..length.div_ceil(CHUNK)];
        for (row, (column, row_sign)) in level.run(run).enumerate() {
            let copy = 2 * (depth * self.layout.rows + row) + usize::from(row_sign != sign);
            let (scores, _) = self.rows[copy * stride + column..].as_chunks::<CHUNK>();
            for (sums, scores) in sums.iter_mut().zip(scores) {
                *sums = std::array::from_fn(|lane| sums[lane].wrapping_add(scores[lane]));
            }
        }
        for (chunk, sums) in sums.iter().enumerate() {
            if sums.iter().fold(false, |any, &sum| any | (sum >= bar)) {
                let lanes = sums.iter().enumerate();
                let mut passed = lanes.fold(0u32, |mask, (lane, &sum)| {
                    mask | u32::from(sum >= bar) << lane
                });
                passed &= u32::MAX >> (CHUNK - length.min(CHUNK));
                while passed != 0 {
                    found(
                        run << level.run_bits
                            | (chunk * CHUNK) as u64
                            | u64::from(passed.trailing_zeros()),
                    );
                    passed &= passed - 1;
                }
            }
        }
    }
}

/// The upper tail of the sum of `rows` independent draws from `scores`.
fn tail_of_sum<'a>(scores: impl Iterator<Item = &'a i8>, rows: usize) -> Vec<f64> {
    let mut counts = [0usize; 2 * TOP as usize + 1];
    scores.for_each(|score| counts[(score + TOP) as usize] += 1);
    // A wrong node meets each counter with a random sign.
    let counts: Vec<_> = counts
        .iter()
        .zip(counts.iter().rev())
        .map(|(a, b)| a + b)
        .collect();
    let total = counts.iter().sum::<usize>() as f64;
    let mut chances = vec![1.0];
    for _ in 0..rows {
        let mut next = vec![0.0; chances.len() + counts.len() - 1];
        for (sum, chance) in chances.iter().enumerate() {
            for (score, &count) in counts.iter().enumerate() {
                next[sum + score] += chance * count as f64 / total;
            }
        }
        chances = next;
    }
    (chances.len() / 2..chances.len())
        .map(|sum| chances[sum..].iter().sum())
        .collect()
}
