//! Clusters of the chunk graph, as places to start looking for a key.

use super::super::spelling::{LAYERS, SCHEME, Spelling};
use super::Stages;
use super::effort::Effort;
use super::repair::Names;
use super::residual::Residual;
use super::vector;
use crate::Backend;
use crate::pipeline::{Chunk, ChunkGraph, CutGrabClose};

/// Two keys tangled by three edges still part, while one key's own cuts have 2/9 or more.
const CLUSTERER: CutGrabClose = CutGrabClose::new(0.15);
/// A component that doubles this many layers holds more than one key; fewer are stray vertices.
const TANGLED: usize = 3;
/// A quick search skips seeds whose [`Seed::strength`] is under this many times the noise's energy.
const LEAST_STRENGTH: f32 = 2.5;
/// Splitting is costly, so it is kept for components with this many times the noise's energy.
const WORTH_SPLITTING: f32 = 3.0;
/// The seeds taken from a tangle that stays whole.
const STARS: usize = 4;

/// Part of one key, or so it seems.
pub(super) struct Seed {
    pub(super) names: Names,
    pub(super) chunks: [u8; LAYERS],
    /// The set of layers that the seed covers.
    pub(super) known: u16,
    pub(super) amplitude: f32,
    /// Grows with the energy and the size. Heavy keys go first, so that they are peeled first.
    strength: f32,
}

impl Seed {
    #[inline(always)]
    fn new(cluster: &[Chunk], amplitude: f32) -> Self {
        let strength = amplitude * amplitude * (cluster.len() as f32).sqrt();
        let mut seed = Self {
            names: [0; LAYERS],
            chunks: [0; LAYERS],
            known: 0,
            amplitude,
            strength,
        };
        for chunk in cluster {
            (seed.names[chunk.layer], seed.chunks[chunk.layer]) =
                (chunk.name as u8, chunk.value as u8);
            seed.known |= 1 << chunk.layer;
        }
        seed
    }

    /// Whether most of the seed lies on this key.
    pub(super) fn belongs_to(&self, spelling: &Spelling) -> bool {
        let shared = (0..LAYERS).fold(0, |set, layer| {
            set | u16::from(self.names[layer] == spelling.names[layer]) << layer
        });
        2 * (shared & self.known).count_ones() > self.known.count_ones()
    }
}

pub(super) struct Seeder {
    stages: Stages,
    backend: Backend,
    /// The chunk graphs of positive and of negative keys.
    graphs: [ChunkGraph; 2],
    tried: Vec<(u16, Names)>,
}

impl Seeder {
    pub(super) fn new(stages: Stages, backend: Backend) -> Self {
        Self {
            stages,
            backend,
            graphs: Default::default(),
            tried: Vec::new(),
        }
    }

    pub(super) fn forget(&mut self) {
        self.tried.clear();
    }

    /// The seeds of both signs, strongest first. A thorough search must follow one that found
    /// nothing, whose graphs it reuses.
    pub(super) fn gather(&mut self, residual: &Residual, noise: f32, effort: &Effort) -> Vec<Seed> {
        let mut seeds = Vec::new();
        let mut chunks = Vec::with_capacity(LAYERS);
        let least_cluster = effort.least_cluster.max(2);
        for (index, sign) in [1.0, -1.0].into_iter().enumerate() {
            if !effort.thorough || !self.stages.peeling {
                let (graph, layers) = (&mut self.graphs[index], residual.for_sign(sign > 0.0));
                self.backend.vectorize(
                    #[inline(always)]
                    || graph.rebuild(&SCHEME.expander, &layers),
                );
            }
            let graph = &self.graphs[index];
            let worth_splitting = |tangle: &[usize]| {
                effort.thorough
                    && magnitude(graph, tangle, residual).powi(2) > WORTH_SPLITTING * noise
            };
            for cluster in self.clusters(graph, least_cluster, worth_splitting) {
                graph.prune_into(&cluster, 0, &mut chunks);
                if chunks.len() >= least_cluster {
                    seeds.push(Seed::new(
                        &chunks,
                        sign * magnitude(graph, &cluster, residual),
                    ));
                }
            }
        }
        if !effort.thorough {
            seeds.retain(|seed| {
                seed.strength >= LEAST_STRENGTH * noise
                    && !self.tried.contains(&(seed.known, seed.names))
            });
            self.tried
                .extend(seeds.iter().map(|seed| (seed.known, seed.names)));
        }
        seeds.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        seeds.truncate(effort.most_seeds);
        if effort.least_cluster == 1 {
            seeds.extend(strongest_lines(residual, noise));
        }
        seeds
    }

    /// Clean components as they are, and tangled ones cut apart. What stays tangled gives the
    /// stars around its best-linked vertices, each of which mostly lies on one key.
    fn clusters(
        &self,
        graph: &ChunkGraph,
        least_cluster: usize,
        worth_splitting: impl Fn(&[usize]) -> bool,
    ) -> Vec<Vec<usize>> {
        let is_tangled = |cluster: &mut Vec<usize>| graph.clashes(cluster) >= TANGLED;
        let mut clusters = graph.components(least_cluster);
        if self.stages.clustering {
            let tangles: Vec<_> = clusters
                .extract_if(.., |cluster| {
                    is_tangled(cluster) && worth_splitting(cluster)
                })
                .collect();
            clusters.extend(
                tangles
                    .iter()
                    .flat_map(|tangle| graph.split(tangle, &CLUSTERER, least_cluster)),
            );
        }
        let tangles: Vec<_> = clusters.extract_if(.., is_tangled).collect();
        for tangle in tangles {
            let degree = |&vertex: &usize| graph.neighbours(vertex).count();
            let most = tangle.iter().map(degree).max();
            let centres = tangle
                .iter()
                .filter(|vertex| Some(degree(vertex)) == most)
                .take(STARS);
            clusters.extend(centres.map(|&centre| graph.star(centre)));
        }
        clusters
    }
}

/// Noise and other keys only add to a line's energy, so a low one is nearest the key's own.
#[inline(always)]
fn magnitude(graph: &ChunkGraph, cluster: &[usize], residual: &Residual) -> f32 {
    let energies = cluster
        .iter()
        .map(|&vertex| graph.chunk(vertex))
        .map(|chunk| residual.energy[chunk.layer][chunk.name as usize]);
    // A harmonic mean, which the low ones rule.
    0.85 * (cluster.len() as f32 / energies.map(f32::recip).sum::<f32>().max(f32::MIN_POSITIVE))
        .sqrt()
}

fn strongest_lines(residual: &Residual, noise: f32) -> impl Iterator<Item = Seed> {
    let magnitude = (residual.peak_energy() - noise).abs().sqrt();
    (0..LAYERS).map(move |layer| {
        let strongest = Chunk {
            layer,
            name: vector::best(&residual.energy[layer]) as u64,
            value: 0,
        };
        Seed::new(
            &[strongest],
            if layer.is_multiple_of(2) {
                magnitude
            } else {
                -magnitude
            },
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pipeline::{Expander, Layers};

    /// Two keys, named 1 and 2 in every layer, with the ends of one edge swapped between them.
    struct Tangled;

    impl Layers for Tangled {
        fn suggest(&self, layer: usize, mut emit: impl FnMut(u64, u64, &[u64])) {
            for name in [1, 2] {
                let link = |port| {
                    if layer + SCHEME.expander.neighbour(layer, port) == 1 {
                        3 - name
                    } else {
                        name
                    }
                };
                emit(name, 0, &[0, 1, 2].map(link));
            }
        }
    }

    #[test]
    fn cut_grab_close_parts_two_tangled_keys() {
        let mut graph = ChunkGraph::default();
        graph.rebuild(&SCHEME.expander, &Tangled);
        assert_eq!(graph.components(2).len(), 1);
        let clusters = Seeder::new(Stages::ALL, Backend::Portable).clusters(&graph, 2, |_| true);
        let names = |cluster: &Vec<usize>| {
            cluster
                .iter()
                .map(|&vertex| graph.chunk(vertex).name)
                .collect::<Vec<_>>()
        };
        let mut keys: Vec<_> = clusters.iter().map(names).collect();
        keys.sort();
        assert_eq!(keys, [[1; LAYERS], [2; LAYERS]]);
    }
}
