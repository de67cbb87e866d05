//! The name pool: a linear sketch of the keys' bytes.
//!
//! Each key adds its weight, signed by the bits of its coded text, to lines that its fingerprint
//! picks. Being linear, the pool names a key that is heavy only in the difference of two streams.

use super::naming::Namer;
use super::strokes::{MAX_STROKES, Placement, Speller};
use crate::Backend;
use crate::engine::Estimate;
use hh_sketch::lanes::{LANES, LaneTable};

/// Strokes queued before they are applied, so that their lines can be fetched ahead.
const QUEUE: usize = 1024;

#[derive(Clone)]
pub(crate) struct NamePool {
    table: LaneTable,
    speller: Speller,
    backend: Backend,
}

impl NamePool {
    pub(crate) fn new(memory: usize, seed: u64, backend: Backend) -> Self {
        let lines = memory / 64;
        Self {
            table: LaneTable::new(lines),
            speller: Speller::new(Placement {
                lines: lines as u32,
                seed,
            }),
            backend,
        }
    }

    /// Adds a weight that the caller knows to fit.
    #[inline]
    pub(crate) fn add(&mut self, id: u64, text: &[u8], weight: i64) {
        if self.speller.push(id, text, weight) >= QUEUE {
            self.flush();
        }
    }

    pub(crate) fn flush(&mut self) {
        self.speller
            .apply(&mut self.table, self.backend)
            .expect("the tally keeps room for every buffered weight");
    }

    /// How often one key can touch one line.
    pub(crate) fn gain(memory: usize) -> u64 {
        MAX_STROKES.div_ceil(memory / 64) as u64
    }

    pub(crate) fn peak(&self) -> u64 {
        self.table.peak(self.backend)
    }

    pub(crate) fn counters(&self) -> usize {
        self.table.lines() * LANES
    }

    pub(crate) fn read(&self, counters: &mut Vec<i64>) {
        counters.reserve_exact(self.counters());
        self.table.iter().for_each(|line| counters.extend(line));
    }

    pub(crate) fn write(&mut self, counters: &[i64]) {
        self.table = LaneTable::from_lines(counters.as_chunks().0);
    }

    /// Adds `factor` times another pool, where the caller knows the sums to fit.
    pub(crate) fn add_multiple(&mut self, other: &Self, factor: i64) {
        self.table
            .add_multiple(self.backend, &other.table, factor)
            .expect("the sums fit");
    }

    /// The kept texts of the first `wanted` of `found`, which come by falling magnitude.
    pub(crate) fn name(&self, found: &[Estimate], wanted: usize) -> Vec<Option<Vec<u8>>> {
        Namer::new(self.table.clone(), self.speller.clone(), self.backend).name(found, wanted)
    }
}
