//! Decoding one block: walk down the tree, peel what is found, and walk again.

use super::layout::BTreeLayout;
use super::scores::Scores;
use crate::lanes::Backend;
use crate::peeling::Peeler;

/// Each walk uncovers keys several times lighter than the last, and totals span 63 bits.
const MAX_WALKS: usize = 48;
/// A walk that adds less than this share to the keys found is the last.
const STALLED: usize = 50;
/// How many wrong nodes of each sign a walk starts from, for each counter of a row.
const WRONG_STARTS: f64 = 0.25;
/// How many wrong children a node has, on average.
const WRONG_CHILDREN: f64 = 0.7;
/// The share of wrong leaves that the check level lets through to be peeled.
const WRONG_LEAVES: f64 = 0.05;
/// A level keeps at most this many nodes of each sign for each counter of a row.
const MAX_NODES: usize = 4;
/// A leftover counter this many times the noise is a key that the walk missed.
const OUTLIER: f64 = 4.5;
/// The second level is scanned whole only if it has at most this many bits.
const MAX_SCAN_BITS: u32 = 28;

pub(super) fn decode(layout: &BTreeLayout, counters: &[i64]) -> Peeler {
    let mut peeler = Peeler::new(counters, layout.roles());
    let (mut found, mut skipped) = (0, 0);
    for _ in 0..MAX_WALKS {
        if peeler.noise() == 0.0 {
            break;
        }
        let before = peeler.noise();
        let names = Backend::detect().vectorize(
            #[inline(always)]
            || walk(layout, &Scores::new(layout, &peeler), skipped),
        );
        let new = peeler.peel(
            names
                .into_iter()
                .map(|name| (name, layout.name_cells(name)))
                .collect(),
        );
        found += new;
        if new > found / STALLED || peeler.noise() < 0.9 * before {
            skipped = 0;
        } else if skipped == 0 && hides_a_pair(layout, &peeler) {
            skipped = 1;
        } else {
            break;
        }
    }
    peeler
}

/// Two equal keys that share a node of the first level may cancel there. Their own counters
/// give them away, and a walk that starts from the second level finds them.
fn hides_a_pair(layout: &BTreeLayout, peeler: &Peeler) -> bool {
    let affordable = matches!(&layout.levels[..], [first, second, _, ..] if first.bits + second.bits <= MAX_SCAN_BITS);
    let outlier = OUTLIER * peeler.noise();
    affordable && peeler.peaks().filter(|&peak| peak as f64 > outlier).count() > 3 * layout.rows / 2
}

/// The names whose every ancestor scores well with one sign, but for the `skipped` top levels.
#[inline(always)]
fn walk(layout: &BTreeLayout, scores: &Scores, skipped: usize) -> Vec<u64> {
    let most = MAX_NODES * layout.width;
    let mut names = Vec::new();
    for sign in [1, -1] {
        let (mut nodes, mut bits) = (vec![0u64], 0);
        let mut wrong = WRONG_STARTS * layout.width as f64;
        for (depth, level) in layout.levels.iter().enumerate() {
            bits += level.bits;
            if depth < skipped {
                continue;
            }
            let bar = scores.bar(match bits {
                0 => WRONG_LEAVES,
                _ => wrong / (1u64 << bits) as f64,
            });
            let (run_bits, mut children) = (bits - level.run_bits, Vec::new());
            let runs = nodes
                .iter()
                .flat_map(|node| (0..1 << run_bits).map(move |run| node << run_bits | run));
            for run in runs {
                scores.scan(depth, run, sign, bar, |child| children.push(child));
                if children.len() >= most {
                    break;
                }
            }
            (nodes, bits, wrong) = (children, 0, WRONG_CHILDREN);
        }
        names.extend(nodes);
    }
    names.sort_unstable();
    names.dedup();
    names
}
