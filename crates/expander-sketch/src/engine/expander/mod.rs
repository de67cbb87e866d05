//! The default engine: the paper's pipeline on lane tables.
//!
//! A seeded bijection turns an id into a *word* and picks its substream. The word's Reed–Solomon
//! codeword has one byte for each of 12 layers: half is the key's *name* there, which picks one of
//! 16 lines, and half its *chunk*. The line's 16 lanes spell the chunk and the key's names in the
//! three layers that the expander joins to this one. A thirteenth layer filters out false keys.

mod bins;
mod cache;
mod decode;
mod scrambler;
mod spelling;

pub use decode::Stages;

use super::{Design, Estimate, Goal, Recovery, Structure};
use crate::{Backend, Error};
use bins::Bins;
use cache::CombiningCache;
use decode::{Decoder, Peeled, Peeling, greatest_key_in};
use hh_sketch::lanes::{LANES, LAYER_LINES, LaneTable};
use scrambler::Scrambler;
use spelling::ALL_LAYERS;
use std::any::Any;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const SUBSTREAM_LINES: usize = ALL_LAYERS * LAYER_LINES;
const SUBSTREAM_BYTES: usize = SUBSTREAM_LINES * 64;

pub(super) const DESIGN: Design = Design {
    least_memory: SUBSTREAM_BYTES,
    text_factor: 4,
    gain: 1,
    memory_for: |goal| match goal {
        Goal::Top(keys) => keys as u64 * 4096,
        // Up to twice `keys` are heavy, and each must be found. The extra covers small counts,
        // which vary more.
        Goal::HeavyHitters { keys, .. } => keys as u64 * 6144 + 2 * SUBSTREAM_BYTES as u64,
    },
    create: |memory, seed, backend| Box::new(LaneEngine::new(memory, seed, backend)),
};

#[derive(Clone)]
struct LaneEngine {
    scrambler: Scrambler,
    substreams: Vec<LaneTable>,
    cache: CombiningCache,
    bins: Bins,
    backend: Backend,
    /// The keys of substreams that point queries have decoded since the last change.
    decoded: hashbrown::HashMap<usize, Vec<Peeled>>,
}

impl LaneEngine {
    fn new(memory: usize, seed: u64, backend: Backend) -> Self {
        let count = memory / SUBSTREAM_BYTES;
        let scrambler = Scrambler::new(seed, count);
        Self {
            scrambler,
            substreams: vec![LaneTable::new(SUBSTREAM_LINES); count],
            cache: CombiningCache::new(memory, backend),
            bins: Bins::new(scrambler, backend),
            backend,
            decoded: hashbrown::HashMap::new(),
        }
    }
}

impl Structure for LaneEngine {
    fn add(&mut self, updates: &[(u64, i64)]) {
        self.decoded.clear();
        self.cache.combine(updates, |evicted| {
            self.bins.add(evicted, &mut self.substreams)
        });
    }

    fn flush(&mut self) {
        self.cache
            .drain(|evicted| self.bins.add(evicted, &mut self.substreams));
        self.bins.drain(&mut self.substreams);
    }

    fn peak(&self) -> u64 {
        self.substreams
            .iter()
            .map(|table| table.peak(self.backend))
            .max()
            .unwrap_or(0)
    }

    fn read(&self, counters: &mut Vec<i64>) {
        counters.reserve(self.substreams.len() * SUBSTREAM_LINES * LANES);
        self.substreams
            .iter()
            .flat_map(LaneTable::iter)
            .for_each(|line| counters.extend(line));
    }

    fn write(&mut self, counters: &[i64]) {
        self.decoded.clear();
        let tables = counters
            .as_chunks()
            .0
            .chunks(SUBSTREAM_LINES)
            .map(LaneTable::from_lines);
        self.substreams = tables.collect();
    }

    fn add_multiple(&mut self, other: &dyn Structure, factor: i64) {
        let other: &Self = (other as &dyn Any)
            .downcast_ref()
            .expect("the settings match");
        self.decoded.clear();
        for (own, other) in self.substreams.iter_mut().zip(&other.substreams) {
            own.add_multiple(self.backend, other, factor)
                .expect("the sums fit");
        }
    }

    /// Decodes the substreams by falling energy, and stops at one that cannot hold a top key.
    fn recover(&self, goal: Goal, stages: Stages) -> Result<Recovery, Error> {
        let bound = |table| {
            self.backend.vectorize(
                #[inline(always)]
                || greatest_key_in(table),
            )
        };
        let mut order: Vec<_> = self.substreams.iter().map(bound).zip(0..).collect();
        order.sort_unstable_by_key(|&substream| Reverse(substream));
        // The tail's norm, which sets the threshold of heavy hitters, needs every substream.
        let wanted = if let Goal::Top(keys) = goal {
            keys
        } else {
            usize::MAX
        };
        let mut heaviest = BinaryHeap::new();
        let mut decoder = Decoder::new(self.scrambler, stages, self.backend);
        let (mut recovery, mut rest_squared) = (Recovery::default(), 0.0);
        for (bound, substream) in order {
            if bound == 0
                || heaviest.len() == wanted
                    && heaviest.peek().is_none_or(|&Reverse(last)| bound < last)
            {
                recovery.floor = recovery.floor.max(bound);
                break;
            }
            let peeling = decoder.decode(substream, &self.substreams[substream]);
            for estimate in peeling.estimates() {
                heaviest.push(Reverse(estimate.least()));
                if heaviest.len() > wanted {
                    heaviest.pop();
                }
                recovery.found.push(estimate);
            }
            recovery.floor = recovery.floor.max(peeling.floor());
            rest_squared += peeling.least_energy_left();
        }
        recovery.rest = rest_squared.sqrt();
        Ok(recovery)
    }

    fn estimate(&mut self, id: u64) -> Result<Estimate, Error> {
        let word = self.scrambler.word(id);
        let substream = self.scrambler.substream(word);
        let table = &self.substreams[substream];
        let decode = || {
            Decoder::new(self.scrambler, Stages::ALL, self.backend)
                .decode(substream, table)
                .keys()
                .to_vec()
        };
        let mut peeling = Peeling::new(self.scrambler, self.backend);
        peeling.load(table, self.decoded.entry(substream).or_insert_with(decode));
        Ok(peeling.estimate(word))
    }

    fn duplicate(&self) -> Box<dyn Structure> {
        Box::new(self.clone())
    }
}
