//! Export to petgraph.

use crate::certified::check_rotation;
use crate::regular::MAX_PORTS;
use crate::{Error, Expander};
use petgraph::graph::{NodeIndex, UnGraph};

/// Copies `graph` in linear time. Vertex v has index v, and each edge holds the ports of its source
/// and its target. A loop on a single port becomes one edge.
///
/// # Errors
/// If an edge does not lead back, or if the graph has no edges or more than 2^26 ports.
pub fn to_petgraph(graph: &impl Expander) -> Result<UnGraph<(), (usize, usize)>, Error> {
    check_rotation(graph, MAX_PORTS)?;
    let ports = (0..graph.vertices()).flat_map(|v| (0..graph.degree()).map(move |port| (v, port)));
    Ok(UnGraph::from_edges(ports.filter_map(|(vertex, port)| {
        let (neighbour, back) = graph.rotate(vertex, port);
        let edge = (
            NodeIndex::new(vertex),
            NodeIndex::new(neighbour),
            (port, back),
        );
        ((vertex, port) <= (neighbour, back)).then_some(edge)
    })))
}
