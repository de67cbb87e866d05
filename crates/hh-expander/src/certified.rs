//! Graphs whose second eigenvalue has been computed.

use crate::error::in_range;
use crate::{Error, Expander};
use nalgebra::DMatrix;

/// A graph together with λ, the second largest eigenvalue in magnitude of its adjacency matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Certified<G> {
    graph: G,
    lambda: f64,
}

impl<G: Expander> Certified<G> {
    /// Computes λ by a dense solve, and accepts the graph if it is at most `max_lambda`.
    ///
    /// # Errors
    /// If λ is larger, or if the graph is empty or has more than 2,048 vertices.
    pub fn check(graph: G, max_lambda: f64) -> Result<Self, Error> {
        let (n, degree) = (graph.vertices(), graph.degree());
        in_range("the number of vertices", n, 1, 2048)?;
        let mut matrix = DMatrix::from_element(n, n, -(degree as f64) / n as f64);
        for vertex in 0..n {
            for port in 0..degree {
                matrix[(vertex, graph.neighbour(vertex, port))] += 1.0;
            }
        }
        let lambda = matrix.symmetric_eigenvalues().amax();
        if lambda <= max_lambda + 1e-9 {
            Ok(Self { graph, lambda })
        } else {
            Err(Error::NotExpanding { lambda, max_lambda })
        }
    }

    /// The second largest eigenvalue in magnitude, from 0 to the degree.
    pub fn lambda(&self) -> f64 {
        self.lambda
    }
}

impl<G: Expander> Expander for Certified<G> {
    fn vertices(&self) -> usize {
        self.graph.vertices()
    }

    fn degree(&self) -> usize {
        self.graph.degree()
    }

    fn rotate(&self, vertex: usize, port: usize) -> (usize, usize) {
        self.graph.rotate(vertex, port)
    }
}
