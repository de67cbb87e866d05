//! Clusters of the chunk graph, as places to start looking for a key.

use super::super::spelling::{LAYERS, SCHEME, Spelling};
use super::Stages;
use super::repair::Names;
use super::residual::Residual;
use super::vector;
use crate::Backend;
use crate::pipeline::{Chunk, ChunkGraph, CutGrabClose};

/// Two keys tangled by three edges still part, while one key's own cuts have 2/9 or more.
const CLUSTERER: CutGrabClose = CutGrabClose::new(0.15);
/// A component that doubles this many layers holds more than one key; fewer are stray vertices.
const TANGLED: usize = 3;

/// How hard to look. The decoder tries harder only when a quick look finds nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// Clean components of three vertices or more.
    Quick,
    /// Also tangled components and the strongest single edges, with a wider search.
    Thorough,
}

/// Part of one key, or so it seems.
pub(super) struct Seed {
    pub(super) names: Names,
    pub(super) chunks: [u8; LAYERS],
    /// The set of layers that the seed covers.
    pub(super) known: u16,
    pub(super) amplitude: f32,
}

impl Seed {
    #[inline(always)]
    fn new(cluster: &[Chunk], residual: &Residual, positive: bool) -> Self {
        let mut seed = Self {
            names: [0; LAYERS],
            chunks: [0; LAYERS],
            known: 0,
            amplitude: 0.0,
        };
        let mut magnitudes = [0.0; LAYERS];
        for (chunk, magnitude) in cluster.iter().zip(&mut magnitudes) {
            (seed.names[chunk.layer], seed.chunks[chunk.layer]) =
                (chunk.name as u8, chunk.value as u8);
            seed.known |= 1 << chunk.layer;
            *magnitude =
                vector::sum(&residual.lines[chunk.layer][chunk.name as usize].map(f32::abs)) / 16.0;
        }
        // Noise and other keys only add to a line's magnitude, so take a low one.
        let magnitude = vector::ranked(&magnitudes[..cluster.len()], cluster.len() / 3);
        seed.amplitude = if positive { magnitude } else { -magnitude };
        seed
    }

    /// Whether most of the seed lies on this key.
    pub(super) fn belongs_to(&self, spelling: &Spelling) -> bool {
        let shared = |&layer: &usize| {
            self.known >> layer & 1 == 1 && self.names[layer] == spelling.names[layer]
        };
        2 * (0..LAYERS).filter(shared).count() > self.known.count_ones() as usize
    }

    fn strength(&self) -> f32 {
        self.amplitude.abs() * (self.known.count_ones() as f32).sqrt()
    }
}

/// The seeds of both signs, strongest first.
pub(super) fn gather(
    graph: &mut ChunkGraph,
    residual: &Residual,
    stages: Stages,
    effort: Effort,
    backend: Backend,
) -> Vec<Seed> {
    let min_size = if effort == Effort::Quick && stages.peeling {
        3
    } else {
        2
    };
    let mut seeds = Vec::new();
    for positive in [true, false] {
        backend.vectorize(
            #[inline(always)]
            || graph.rebuild(&SCHEME.expander, &residual.for_sign(positive)),
        );
        let mut clusters = Vec::new();
        for component in graph.components(min_size) {
            if graph.clashes(&component) < TANGLED {
                clusters.push(component);
            } else if stages.clustering && (effort == Effort::Thorough || !stages.peeling) {
                clusters.extend(graph.split(&component, &CLUSTERER, min_size));
            }
        }
        let pruned = clusters
            .iter()
            .map(|cluster| graph.prune(cluster, 0))
            .filter(|chunks| chunks.len() >= min_size);
        seeds.extend(pruned.map(|chunks| Seed::new(&chunks, residual, positive)));
    }
    seeds.sort_by(|a, b| b.strength().total_cmp(&a.strength()));
    if effort == Effort::Thorough {
        seeds.truncate(super::tune(8) as usize);
    }
    seeds
}
