//! The trait that every graph here implements.

use std::sync::Arc;

/// An undirected regular graph, given by its rotation map.
///
/// Each vertex numbers its edges with the ports `0..degree`. Loops and repeated edges are allowed.
/// The trait promises regularity alone; [`Certified`](crate::Certified) adds a bound on λ.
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
        }
    )*};
}

forward!(&G, Box<G>, Arc<G>);
