//! Separating the keys in a chunk graph.

use spectral_cluster::{Graph, Preset};

/// Splits a graph into clusters.
pub trait Clusterer {
    /// A label for each of the vertices `0..vertices`. Vertices with equal labels form a cluster.
    fn cluster(&self, vertices: usize, edges: &[(usize, usize)]) -> Vec<usize>;
}

/// The paper's clustering algorithm, on Cheeger cuts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CutGrabClose {
    max_conductance: f64,
}

impl CutGrabClose {
    /// Cuts while it finds a cut of conductance below `max_conductance`.
    ///
    /// The paper's 1/500 suits expanders of thousands of edges. On a small one, take a value
    /// below the expander's own conductance and above that of a few stray edges.
    pub const fn new(max_conductance: f64) -> Self {
        Self { max_conductance }
    }
}

impl Clusterer for CutGrabClose {
    /// A graph or a limit that makes no sense leaves every vertex in one cluster.
    fn cluster(&self, vertices: usize, edges: &[(usize, usize)]) -> Vec<usize> {
        let clusterer = spectral_cluster::Clusterer::new()
            .preset(Preset::Paper)
            .max_conductance(self.max_conductance);
        let clustering = Graph::from_edges(vertices, edges.iter().copied())
            .and_then(|graph| clusterer.cluster(&graph));
        clustering.map_or_else(
            |_| vec![0; vertices],
            |clustering| clustering.labels().to_vec(),
        )
    }
}
