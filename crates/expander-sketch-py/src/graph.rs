//! Clustering a graph on numbered vertices.

use crate::errors::invalid;
use crate::scalars;
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use spectral_cluster::{Clusterer, Preset};

/// Each vertex's label, each cluster's volume and conductance, and whether the solver converged.
type Clustering = (Vec<usize>, Vec<(f64, f64)>, bool);

/// An undirected graph.
#[pyclass(frozen, module = "expander_sketch._native")]
pub struct Graph(spectral_cluster::Graph);

#[pymethods]
impl Graph {
    /// `ends` holds two vertices for each edge.
    #[staticmethod]
    fn from_edges(
        py: Python,
        vertices: usize,
        ends: Option<PyBuffer<usize>>,
        weights: Option<PyBuffer<f64>>,
    ) -> PyResult<Self> {
        let ends = ends.map_or(Ok(Vec::new()), |ends| ends.to_vec(py))?;
        let weights = weights.map(|weights| weights.to_vec(py)).transpose()?;
        let edges = ends.as_chunks().0.iter().map(|&[u, v]| (u, v));
        let graph = py.detach(|| match weights {
            None => spectral_cluster::Graph::from_edges(vertices, edges),
            Some(weights) => {
                let edges = edges.zip(weights).map(|((u, v), weight)| (u, v, weight));
                spectral_cluster::Graph::from_weighted_edges(vertices, edges)
            }
        });
        graph.map(Self).map_err(invalid)
    }

    #[staticmethod]
    fn from_csr(
        py: Python,
        offsets: PyBuffer<usize>,
        columns: PyBuffer<usize>,
        weights: PyBuffer<f64>,
    ) -> PyResult<Self> {
        let (offsets, columns) = (offsets.to_vec(py)?, columns.to_vec(py)?);
        let weights = weights.to_vec(py)?;
        py.detach(|| spectral_cluster::Graph::from_csr(&offsets, &columns, Some(&weights)))
            .map(Self)
            .map_err(invalid)
    }

    fn cluster(
        &self,
        py: Python,
        preset: &str,
        max_conductance: Option<f64>,
        seed: &Bound<PyAny>,
    ) -> PyResult<Clustering> {
        let preset = match preset {
            "auto" => Preset::Auto,
            "paper" => Preset::Paper,
            _ => {
                return Err(invalid(format_args!(
                    "preset must be auto or paper, not {preset:?}"
                )));
            }
        };
        let mut clusterer = Clusterer::new()
            .preset(preset)
            .seed(scalars::count("seed", seed)?);
        if let Some(limit) = max_conductance {
            clusterer = clusterer.max_conductance(limit);
        }
        // The global pool's threads would be missing, and waited for, in a forked process.
        let pool = rayon::ThreadPoolBuilder::new().build().map_err(invalid)?;
        let clustering = py.detach(|| pool.install(|| clusterer.cluster(&self.0)));
        let clustering = clustering.map_err(invalid)?;
        let clusters = clustering.clusters().iter();
        let measures = clusters.map(|cluster| (cluster.volume, cluster.conductance));
        let labels = clustering.labels().to_vec();
        Ok((labels, measures.collect(), clustering.converged()))
    }
}
