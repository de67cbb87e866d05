//! Graphs whose second eigenvalue has been computed.

use crate::error::in_range;
use crate::regular::MAX_PORTS;
use crate::{Error, Expander};
use nalgebra::DMatrix;

const MAX_VERTICES: usize = 2048;

/// The rounding error allowed to the dense solve, as a share of the degree.
const ROUNDING: f64 = 1e-10;

/// A graph together with λ, the second largest eigenvalue in magnitude of its adjacency matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Certified<G> {
    graph: G,
    lambda: f64,
}

impl<G: Expander> Certified<G> {
    /// Checks the rotation map, computes λ by a dense solve in O(n³) time, and accepts the graph if
    /// λ is at most `max_lambda`, up to rounding.
    ///
    /// # Errors
    /// If λ is larger, if an edge does not lead back, or if the graph has no edges, more than 2,048
    /// vertices or more than 2^26 ports. [`estimate_lambda`](crate::estimate_lambda) takes more
    /// vertices.
    pub fn check(graph: G, max_lambda: f64) -> Result<Self, Error> {
        check_rotation(&graph, MAX_VERTICES)?;
        let lambda = deflated_adjacency(&graph).symmetric_eigenvalues().amax();
        let degree = graph.degree() as f64;
        if lambda <= max_lambda + ROUNDING * degree {
            Ok(Self {
                graph,
                lambda: lambda.min(degree),
            })
        } else {
            Err(Error::NotExpanding { lambda, max_lambda })
        }
    }

    /// The second largest eigenvalue in magnitude, from 0 to the degree.
    pub fn lambda(&self) -> f64 {
        self.lambda
    }

    /// The graph without its certificate.
    pub fn into_inner(self) -> G {
        self.graph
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

    fn lambda_bound(&self) -> f64 {
        self.lambda
    }
}

/// Checks that `graph` is small enough to walk, and undirected.
pub(crate) fn check_rotation(graph: &impl Expander, max_vertices: usize) -> Result<(), Error> {
    let (vertices, degree) = (graph.vertices(), graph.degree());
    in_range("the number of vertices", vertices, 1, max_vertices)?;
    in_range("the degree", degree, 1, MAX_PORTS / vertices)?;
    for vertex in 0..vertices {
        for port in 0..degree {
            let (neighbour, back) = graph.rotate(vertex, port);
            let exists = neighbour < vertices && back < degree;
            if !exists || graph.rotate(neighbour, back) != (vertex, port) {
                return Err(Error::OneWayEdge {
                    vertex,
                    port,
                    neighbour,
                });
            }
        }
    }
    Ok(())
}

/// The adjacency matrix with its trivial eigenvalue, the degree, moved to zero. Its norm is λ.
pub(crate) fn deflated_adjacency(graph: &impl Expander) -> DMatrix<f64> {
    let (vertices, degree) = (graph.vertices(), graph.degree());
    let mut matrix = DMatrix::zeros(vertices, vertices);
    for vertex in 0..vertices {
        for port in 0..degree {
            matrix[(graph.neighbour(vertex, port), vertex)] += 1.0;
        }
    }
    matrix.add_scalar(-(degree as f64) / vertices as f64)
}
