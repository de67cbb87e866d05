//! The trait that every graph here implements.

use std::sync::Arc;

/// An undirected regular graph, given by its rotation map.
///
/// Each vertex numbers its edges with the ports `0..degree`. Loops and repeated edges are allowed.
/// λ is the second largest eigenvalue in magnitude of the adjacency matrix: the further it is below
/// the degree, the better the graph expands.
pub trait Expander {
    /// The number of vertices, which are `0..vertices`.
    fn vertices(&self) -> usize;

    /// The number of ports at each vertex.
    fn degree(&self) -> usize;

    /// Follows the edge at `port` of `vertex`, and returns its other end with the port that leads
    /// back. Rotating the result must give `(vertex, port)` again.
    ///
    /// # Panics
    /// May panic if `vertex` or `port` is out of range.
    fn rotate(&self, vertex: usize, port: usize) -> (usize, usize);

    /// The vertex that `port` of `vertex` leads to.
    ///
    /// # Panics
    /// May panic if `vertex` or `port` is out of range.
    fn neighbour(&self, vertex: usize, port: usize) -> usize {
        self.rotate(vertex, port).0
    }

    /// An upper bound on λ, computed or proved. It is the degree where nothing better is known.
    fn lambda_bound(&self) -> f64 {
        self.degree() as f64
    }

    /// A lower bound on the share of its edges that leave any set of at most half the vertices.
    /// It is (1 − λ/d)/2, by the expander mixing lemma.
    fn edge_expansion_bound(&self) -> f64 {
        (1.0 - relative_lambda(self)) / 2.0
    }
}

/// The bound on λ as a share of the degree.
pub(crate) fn relative_lambda(graph: &(impl Expander + ?Sized)) -> f64 {
    graph.lambda_bound() / graph.degree() as f64
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<G: Expander + ?Sized> Expander for $pointer {
            fn vertices(&self) -> usize {
                (**self).vertices()
            }

            fn degree(&self) -> usize {
                (**self).degree()
            }

            fn rotate(&self, vertex: usize, port: usize) -> (usize, usize) {
                (**self).rotate(vertex, port)
            }

            fn lambda_bound(&self) -> f64 {
                (**self).lambda_bound()
            }

            fn edge_expansion_bound(&self) -> f64 {
                (**self).edge_expansion_bound()
            }
        }
    )*};
}

forward!(&G, Box<G>, Arc<G>);
