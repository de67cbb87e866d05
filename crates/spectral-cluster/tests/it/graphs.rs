//! Graphs whose clusters are known.

use rand::prelude::*;

pub type Edges = Vec<(usize, usize)>;

/// The union of `cycles` random Hamiltonian cycles: a connected expander of degree about `2 · cycles`.
pub fn expander(vertices: std::ops::Range<usize>, cycles: usize, rng: &mut StdRng) -> Edges {
    let mut order: Vec<usize> = vertices.collect();
    let mut edges = Vec::new();
    for _ in 0..cycles {
        order.shuffle(rng);
        edges.extend((0..order.len()).map(|i| (order[i], order[(i + 1) % order.len()])));
    }
    edges
}
