//! The paper's data structure, common to the reference and strict engines: substreams, each with a
//! partition sketch for every vertex of an expander, and a filter over all keys.

mod filter;
mod oracle;
#[cfg(test)]
mod tests;

pub(crate) use filter::{FILTER_COUNTERS_PER_KEY, Filter, filter_shape};
pub(crate) use oracle::Oracle;

use crate::pipeline::{ChunkGraph, Code, Expander, Layers};
use hh_sketch::hash::{KWise, SplitMix64};
use hh_sketch::{KeySketch, LinearSketch, PartitionSketch};
use oracle::Names;

/// The independence of the split into substreams: the paper's Θ(log n).
const INDEPENDENCE: u16 = 32;

/// How many keys go through one layer before the next, so that its counters stay in cache.
const RUN: usize = 2048;

/// The sketches that one layer of one substream consists of.
pub(crate) trait Layer: Clone {
    type Filter: Filter;

    /// What weights are multiplied by on their way into the layer.
    const SCALE: i64 = 1;

    fn sketches(&self) -> impl Iterator<Item = &dyn PartitionSketch>;

    fn sketches_mut(&mut self) -> impl Iterator<Item = &mut dyn PartitionSketch>;
}

#[derive(Clone)]
struct Substream<L> {
    names: Names,
    layers: Vec<L>,
}

#[derive(Clone)]
pub(crate) struct Layered<L: Layer, C, E> {
    split: KWise,
    substreams: Vec<Substream<L>>,
    pub(crate) oracle: Oracle<C, E>,
    pub(crate) filter: L::Filter,
}

impl<L: Layer, C: Code, E: Expander> Layered<L, C, E> {
    pub(crate) fn new(
        oracle: Oracle<C, E>,
        substreams: usize,
        seed: u64,
        new_layer: impl Fn(&mut SplitMix64) -> Result<L, hh_sketch::Error>,
        new_filter: impl FnOnce(u64) -> Result<L::Filter, hh_sketch::Error>,
    ) -> Result<Self, hh_sketch::Error> {
        let seeds = &mut SplitMix64::new(seed);
        let (split, filter) = (
            KWise::new(INDEPENDENCE, seeds),
            new_filter(seeds.next_u64())?,
        );
        let substream = |_| {
            let names = oracle.draw_names(seeds);
            let layers = (0..oracle.layers()).map(|_| new_layer(seeds));
            Ok(Substream {
                names,
                layers: layers.collect::<Result<_, _>>()?,
            })
        };
        let substreams = (0..substreams).map(substream).collect::<Result<_, _>>()?;
        Ok(Self {
            split,
            substreams,
            oracle,
            filter,
        })
    }

    fn substream_of(&self, key: u64) -> usize {
        self.split.bucket(key, self.substreams.len() as u64) as usize
    }

    /// Adds updates. [`peak`](Self::peak) plus [`gain`](Self::gain) times their magnitudes must fit
    /// in an `i64`.
    pub(crate) fn add(&mut self, updates: &[(u64, i64)]) {
        const FITS: &str = "the caller has made sure that the weights fit";
        let mut updates = updates.to_vec();
        updates.sort_unstable();
        let sums = updates.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let (key, weight) = (same[0].0, same.iter().map(|update| update.1).sum::<i64>());
            (self.substream_of(key), key, weight)
        });
        let mut sums: Vec<_> = sums.filter(|&(_, _, weight)| weight != 0).collect();
        sums.sort_unstable();
        for run in sums
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|same| same.chunks(RUN))
        {
            let Substream { names, layers } = &mut self.substreams[run[0].0];
            let chunks: Vec<_> = run
                .iter()
                .map(|&(_, key, _)| self.oracle.chunks(names, key))
                .collect();
            for (index, layer) in layers.iter_mut().enumerate() {
                for (&(_, key, weight), chunks) in run.iter().zip(&chunks) {
                    let part = self.oracle.part(chunks, index);
                    for sketch in layer.sketches_mut() {
                        sketch
                            .update_part(part, key, weight * L::SCALE)
                            .expect(FITS);
                    }
                }
            }
        }
        for (_, key, weight) in sums {
            self.filter.update(key, weight).expect(FITS);
        }
    }

    /// The keys of every substream, each once.
    ///
    /// `list` gives a layer's heavy parts, by rising name and with no name twice. `clusters` finds the
    /// keys in a chunk graph, and their vertices count if they have `min_degree` edges inside.
    pub(crate) fn decode(
        &self,
        mut list: impl FnMut(&L) -> Vec<u128>,
        clusters: impl Fn(&ChunkGraph) -> Vec<Vec<usize>>,
        min_degree: usize,
    ) -> Vec<u64> {
        let (mut keys, mut graph) = (Vec::new(), ChunkGraph::default());
        for (index, Substream { names, layers }) in self.substreams.iter().enumerate() {
            let lists = layers.iter().map(&mut list).collect();
            graph.rebuild(
                &self.oracle.expander,
                &Lists {
                    oracle: &self.oracle,
                    lists,
                },
            );
            for cluster in clusters(&graph) {
                let chunks = graph.prune(&cluster, min_degree);
                // A wrongly decoded key would not hash to the names under which it was found.
                let explains_cluster = |&key: &u64| {
                    let own = self.oracle.chunks(names, key);
                    let agreeing = chunks.iter().filter(|&&chunk| chunk == own[chunk.layer]);
                    self.substream_of(key) == index && 2 * agreeing.count() > chunks.len()
                };
                keys.extend(self.oracle.decode(&chunks).filter(explains_cluster));
            }
        }
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    fn layers(&self) -> impl Iterator<Item = &L> {
        self.substreams
            .iter()
            .flat_map(|substream| &substream.layers)
    }

    /// All counters, table by table, in an order that never changes.
    pub(crate) fn tables(&self) -> impl Iterator<Item = &[i64]> {
        let layers = self
            .layers()
            .flat_map(L::sketches)
            .map(|sketch| sketch.counters());
        layers.chain([self.filter.counters()])
    }

    pub(crate) fn tables_mut(&mut self) -> impl Iterator<Item = &mut [i64]> {
        let layers = self
            .substreams
            .iter_mut()
            .flat_map(|substream| &mut substream.layers);
        let layers = layers
            .flat_map(L::sketches_mut)
            .map(|sketch| sketch.counters_mut());
        layers.chain([self.filter.counters_mut()])
    }

    /// The most that a weight of 1 can move a counter.
    pub(crate) fn gain(&self) -> u64 {
        let gains = self
            .layers()
            .take(1)
            .flat_map(L::sketches)
            .map(|sketch| sketch.max_gain() * L::SCALE as u64);
        gains.fold(self.filter.max_gain(), u64::max)
    }

    /// The largest magnitude of any counter.
    pub(crate) fn peak(&self) -> u64 {
        self.tables().map(peak).fold(0, u64::max)
    }
}

fn peak(counters: &[i64]) -> u64 {
    counters
        .iter()
        .fold(0, |peak, counter| peak.max(counter.unsigned_abs()))
}

/// The heavy parts of each layer of one substream.
struct Lists<'a, C, E> {
    oracle: &'a Oracle<C, E>,
    lists: Vec<Vec<u128>>,
}

impl<C: Code, E: Expander> Layers for Lists<'_, C, E> {
    fn suggest(&self, layer: usize, mut emit: impl FnMut(u64, u64, &[u64])) {
        for &part in &self.lists[layer] {
            emit(
                self.oracle.name(part),
                self.oracle.chunk(part),
                &self.oracle.links(part),
            );
        }
    }
}
