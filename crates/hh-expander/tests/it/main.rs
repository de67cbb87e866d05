//! Tests of the public interface.

mod explicit;
mod spectrum;
mod tables;

use hh_expander::{Certified, Expander, RegularGraph};

/// λ by the dense solve, which also checks that every edge leads back.
fn lambda(graph: &impl Expander) -> f64 {
    Certified::check(graph, f64::INFINITY).unwrap().lambda()
}

/// The graph in which port k of v leads to `neighbour(v, k)`.
fn graph_of(
    vertices: usize,
    degree: usize,
    neighbour: impl Fn(usize, usize) -> usize,
) -> RegularGraph {
    let list = |vertex| {
        (0..degree)
            .map(|port| neighbour(vertex, port))
            .collect::<Vec<_>>()
    };
    RegularGraph::from_neighbours(&(0..vertices).map(list).collect::<Vec<_>>()).unwrap()
}

/// A digest of the rotation map at the first thousand vertices.
fn digest(graph: &impl Expander) -> u64 {
    let ports = 0..graph.vertices().min(1000) * graph.degree();
    let ends = ports.map(|i| graph.rotate(i / graph.degree(), i % graph.degree()));
    let numbers = ends.flat_map(|(vertex, port)| [vertex as u64, port as u64]);
    numbers.fold(0, |digest, number| {
        (digest ^ number).wrapping_mul(0x100_0000_01b3)
    })
}
