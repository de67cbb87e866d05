//! The settings, and the run over a graph's components.

use crate::graph::Groups;
use crate::hierarchy::Hierarchy;
use crate::{Cheeger, Clustering, CutOracle, Error, Graph, auto, paper, parallel};

/// How cuts are found, and when to stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Preset {
    /// Keeps the cuts that shorten the graph's description, so it needs no cluster count and leaves
    /// a random graph whole. It takes near-linear time. Its quality is measured, not proved.
    #[default]
    Auto,
    /// CutGrabClose with the constants of Larsen, Nelson, Nguyen and Thorup: cuts while the conductance
    /// is below 1/500, at the cost of one eigenvector a cut.
    ///
    /// For `ε ≤ 1/2,000,000`, every ε-spectral cluster `W` matches a cluster `U` with
    /// `vol(W \ U) ≤ 3ε vol(W)` and `vol(U \ W) ≤ 2,250,000ε vol(W)`. In a cluster of two or more, every
    /// vertex has over 4/9 of its degree inside. Few real graphs have cuts this sparse, so
    /// expect their connected components unless you raise [`Clusterer::max_conductance`].
    Paper,
}

/// Clusters graphs with chosen settings.
///
/// One seed gives one answer on any number of threads. With the `threads` feature, large graphs
/// are shared out on the current rayon pool.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Clusterer {
    preset: Preset,
    max_conductance: Option<f64>,
    seed: u64,
}

impl Clusterer {
    /// [`Preset::Auto`] with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the method.
    #[must_use]
    pub fn preset(self, preset: Preset) -> Self {
        Self { preset, ..self }
    }

    /// Leaves a piece whole unless its cut has conductance below `limit`, between 0 and 1.
    ///
    /// [`Preset::Auto`] has no limit by default. For [`Preset::Paper`] this replaces 1/500, and any
    /// other value gives up the guarantee.
    #[must_use]
    pub fn max_conductance(self, limit: f64) -> Self {
        Self {
            max_conductance: Some(limit),
            ..self
        }
    }

    /// Seeds the search.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Clusters `graph`, in memory linear in its size.
    ///
    /// # Errors
    /// If the maximum conductance is not between 0 and 1.
    pub fn cluster(&self, graph: &Graph) -> Result<Clustering, Error> {
        let oracle = Cheeger::new().seed(self.seed);
        match self.preset {
            Preset::Auto => self.cluster_with(graph, &oracle.max_iterations(auto::SOLVER_STEPS)),
            Preset::Paper => self.cluster_with(graph, &oracle),
        }
    }

    /// Clusters `graph` with `oracle` in the place of [`Cheeger`].
    ///
    /// # Errors
    /// As [`cluster`](Self::cluster), and if the oracle fails or its cut does not fit the graph it was given.
    pub fn cluster_with(&self, graph: &Graph, oracle: &dyn CutOracle) -> Result<Clustering, Error> {
        if let Some(value) = self
            .max_conductance
            .filter(|limit| !(0.0..=1.0).contains(limit))
        {
            return Err(Error::InvalidConductance { value });
        }
        let components = Groups::connected(graph, |_, _| true);
        let parts = parallel::map(components.count(), graph.edge_count(), |component| {
            if components.members(component).len() == 1 {
                return Ok(Hierarchy::whole(1));
            }
            let piece = Graph::normalized(components.induced(graph, component));
            match self.preset {
                Preset::Auto => auto::cluster(&piece, oracle, self.seed, self.max_conductance),
                Preset::Paper => paper::cluster(
                    &piece,
                    oracle,
                    self.max_conductance.unwrap_or(paper::STOP_CONDUCTANCE),
                ),
            }
        });
        let mut all = Hierarchy {
            clusters: 0,
            ..Hierarchy::whole(graph.vertex_count())
        };
        for (component, part) in parts.into_iter().enumerate() {
            let (part, first) = (part?, all.clusters as u32);
            for (&v, label) in components.members(component).iter().zip(part.labels) {
                all.labels[v as usize] = first + label;
            }
            all.joins.extend(
                part.joins
                    .iter()
                    .map(|join| join.map(|label| first + label)),
            );
            all.clusters += part.clusters;
            all.converged &= part.converged;
        }
        Ok(Clustering::measure(graph, &all))
    }
}
