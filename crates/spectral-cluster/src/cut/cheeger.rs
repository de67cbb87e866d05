//! The Fiedler vector, and the cut that Cheeger's inequality finds along it.

use super::eigen::Laplacian;
use super::{Cut, CutOracle, sweep_cut};
use crate::{Error, Graph, random};

/// Up to this size a dense eigendecomposition is about as quick as iterating.
const DENSE_VERTICES: usize = 40;

/// The spectral cut oracle: a [`sweep_cut`] along the Fiedler vector.
///
/// When the solver converges, the cut's conductance is at most `√(2λ₂)`, which is at most twice
/// the square root of the best possible. Graphs of up to 40 vertices are solved densely; larger ones
/// by LOBPCG, in linear memory and linear time an iteration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cheeger {
    seed: u64,
    max_iterations: usize,
}

/// The second eigenpair of a graph's normalised Laplacian.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fiedler {
    /// The eigenvalue `λ₂`; an upper bound on it if the solver did not converge.
    pub value: f64,
    /// The solution of `(D - A) x = λ₂ D x` with `xᵀ D x = 1`: one score a vertex, ready to sweep.
    pub vector: Vec<f64>,
    /// Whether the residual fell below a thousandth of the eigenvalue.
    pub converged: bool,
}

impl Default for Cheeger {
    fn default() -> Self {
        Self::new()
    }
}

impl Cheeger {
    /// Seed 0 and at most 1,000 iterations.
    pub fn new() -> Self {
        Self {
            seed: 0,
            max_iterations: 1000,
        }
    }

    /// Seeds the sparse solver's starting vector.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Where the sparse solver gives up and returns the best vector it has.
    #[must_use]
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self {
            max_iterations,
            ..self
        }
    }

    /// The Fiedler vector of `graph`. If the graph is not connected the eigenvalue is 0, and the
    /// vector tells the component of vertex 0 from the rest; isolated vertices count as of degree 1.
    ///
    /// # Errors
    /// If there are fewer than two vertices.
    pub fn fiedler(&self, graph: &Graph) -> Result<Fiedler, Error> {
        if graph.vertex_count() < 2 {
            return Err(Error::EmptySide);
        }
        let laplacian = Laplacian::new(graph);
        let (hops, farthest) = hops_from(graph, 0);
        if hops.contains(&u32::MAX) {
            return Ok(laplacian.null_vector(|v| hops[v] == u32::MAX));
        }
        if graph.vertex_count() <= DENSE_VERTICES
            && let Some(fiedler) = laplacian.solve_dense()
        {
            return Ok(fiedler);
        }
        // Long thin graphs converge slowest, and on them distance from one end is nearly the answer.
        let (hops, _) = hops_from(graph, farthest);
        let start = |v: usize| f64::from(hops[v]) + random::noise(self.seed, v);
        Ok(laplacian.solve_sparse(start, self.max_iterations))
    }
}

impl CutOracle for Cheeger {
    fn cut(&self, graph: &Graph) -> Result<Cut, Error> {
        let fiedler = self.fiedler(graph)?;
        Ok(sweep_cut(graph, &fiedler.vector)?.with_converged(fiedler.converged))
    }
}

/// Each vertex's distance from `source` (`u32::MAX` if out of reach), and a farthest vertex.
fn hops_from(graph: &Graph, source: usize) -> (Vec<u32>, usize) {
    let mut hops = vec![u32::MAX; graph.vertex_count()];
    hops[source] = 0;
    let mut queue = vec![source];
    let mut next = 0;
    while let Some(&u) = queue.get(next) {
        next += 1;
        for (v, _) in graph.neighbors(u) {
            if hops[v] == u32::MAX {
                hops[v] = hops[u] + 1;
                queue.push(v);
            }
        }
    }
    (hops, queue[next - 1])
}
