//! Clustering in one call, with the default settings.

use crate::{Clusterer, Clustering, Error, Graph};

/// Clusters a list of edges on the vertices `0..vertices`. [`Clusterer`] has the settings.
///
/// # Errors
/// As [`Graph::from_edges`].
pub fn cluster_edges(
    vertices: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Result<Clustering, Error> {
    Clusterer::new().cluster(&Graph::from_edges(vertices, edges)?)
}

/// Clusters a list of weighted edges on the vertices `0..vertices`.
///
/// # Errors
/// As [`Graph::from_weighted_edges`].
pub fn cluster_weighted_edges(
    vertices: usize,
    edges: impl IntoIterator<Item = (usize, usize, f64)>,
) -> Result<Clustering, Error> {
    Clusterer::new().cluster(&Graph::from_weighted_edges(vertices, edges)?)
}

/// Clusters an adjacency matrix in compressed sparse row form.
///
/// # Errors
/// As [`Graph::from_csr`].
pub fn cluster_csr(
    offsets: &[usize],
    columns: &[usize],
    weights: Option<&[f64]>,
) -> Result<Clustering, Error> {
    Clusterer::new().cluster(&Graph::from_csr(offsets, columns, weights)?)
}

/// Clusters a petgraph graph; labels are indexed by node index. Needs the `petgraph` feature.
///
/// # Errors
/// As [`Graph::from_petgraph`].
#[cfg(feature = "petgraph")]
pub fn cluster_petgraph<G>(
    graph: G,
    weight: impl FnMut(G::EdgeRef) -> f64,
) -> Result<Clustering, Error>
where
    G: petgraph::visit::IntoEdgeReferences + petgraph::visit::NodeIndexable,
{
    Clusterer::new().cluster(&Graph::from_petgraph(graph, weight)?)
}
