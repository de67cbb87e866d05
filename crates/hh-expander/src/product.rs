//! Graphs made from other graphs by composing rotation maps, after Reingold, Vadhan and Wigderson.
//!
//! A product stores only its factors, and derives its [`lambda_bound`](Expander::lambda_bound) from
//! theirs.

use crate::error::in_range;
use crate::expander::relative_lambda;
use crate::{Error, Expander};

/// The graph whose edges are the walks of a fixed length t: degree d^t, and λ^t.
#[derive(Clone, Debug, PartialEq)]
pub struct Power<G> {
    graph: G,
    steps: u32,
}

impl<G: Expander> Power<G> {
    /// The walks of `steps` steps in `graph`. A neighbour costs that many of the graph's.
    ///
    /// # Errors
    /// If `steps` is zero, or the degree overflows.
    pub fn new(graph: G, steps: u32) -> Result<Self, Error> {
        let most = usize::MAX.ilog(graph.degree().max(2));
        in_range("the number of steps", steps as usize, 1, most as usize)?;
        Ok(Self { graph, steps })
    }
}

impl<G: Expander> Expander for Power<G> {
    fn vertices(&self) -> usize {
        self.graph.vertices()
    }

    fn degree(&self) -> usize {
        self.graph.degree().pow(self.steps)
    }

    fn rotate(&self, mut vertex: usize, mut port: usize) -> (usize, usize) {
        let (degree, mut way_back) = (self.graph.degree(), 0);
        for _ in 0..self.steps {
            let (next, back) = self.graph.rotate(vertex, port % degree);
            (vertex, port, way_back) = (next, port / degree, way_back * degree + back);
        }
        (vertex, way_back)
    }

    fn lambda_bound(&self) -> f64 {
        self.graph.lambda_bound().powi(self.steps as i32)
    }
}

/// An outer graph in which each vertex has become a cloud, a copy of the inner graph with one
/// vertex for each port.
#[derive(Clone, Debug, PartialEq)]
struct Clouds<G, H> {
    outer: G,
    inner: H,
}

impl<G: Expander, H: Expander> Clouds<G, H> {
    fn new(outer: G, inner: H) -> Result<Self, Error> {
        let (outer_degree, inner_vertices) = (outer.degree(), inner.vertices());
        if outer_degree != inner_vertices {
            return Err(Error::FactorMismatch {
                outer_degree,
                inner_vertices,
            });
        }
        in_range("the inner degree", inner.degree(), 1, usize::MAX.isqrt())?;
        in_range(
            "the outer degree",
            outer_degree,
            1,
            usize::MAX / outer.vertices().max(1),
        )?;
        Ok(Self { outer, inner })
    }

    fn vertices(&self) -> usize {
        self.outer.vertices() * self.inner.vertices()
    }

    fn step_within(&self, vertex: usize, port: usize) -> (usize, usize) {
        let place = vertex % self.inner.vertices();
        let (next, back) = self.inner.rotate(place, port);
        (vertex - place + next, back)
    }

    fn step_across(&self, vertex: usize) -> usize {
        let size = self.inner.vertices();
        let (cloud, place) = self.outer.rotate(vertex / size, vertex % size);
        cloud * size + place
    }

    /// The zig-zag theorem's bound on λ/d for a step within, one across and one within.
    fn relative_zig_zag_lambda(&self) -> f64 {
        let (outer, inner) = (relative_lambda(&self.outer), relative_lambda(&self.inner));
        let half = (1.0 - inner * inner) * outer / 2.0;
        half + half.hypot(inner)
    }
}

/// The zig-zag product: about the size of the outer graph, the squared degree of the inner one, and
/// λ/d at most the sum of theirs.
#[derive(Clone, Debug, PartialEq)]
pub struct ZigZag<G, H>(Clouds<G, H>);

impl<G: Expander, H: Expander> ZigZag<G, H> {
    /// The product, with one vertex for each port of `outer`. A neighbour costs three of the factors'.
    ///
    /// # Errors
    /// Unless `inner` has as many vertices as the degree of `outer`, or if a size overflows.
    pub fn new(outer: G, inner: H) -> Result<Self, Error> {
        Clouds::new(outer, inner).map(Self)
    }
}

impl<G: Expander, H: Expander> Expander for ZigZag<G, H> {
    fn vertices(&self) -> usize {
        self.0.vertices()
    }

    fn degree(&self) -> usize {
        self.0.inner.degree().pow(2)
    }

    fn rotate(&self, vertex: usize, port: usize) -> (usize, usize) {
        let degree = self.0.inner.degree();
        let (vertex, zig_back) = self.0.step_within(vertex, port % degree);
        let (vertex, zag_back) = self
            .0
            .step_within(self.0.step_across(vertex), port / degree);
        (vertex, zig_back * degree + zag_back)
    }

    fn lambda_bound(&self) -> f64 {
        self.0.relative_zig_zag_lambda() * self.degree() as f64
    }
}

/// The balanced replacement product: each vertex keeps its inner edges, and has as many parallel
/// edges to the next cloud.
#[derive(Clone, Debug, PartialEq)]
pub struct Replacement<G, H>(Clouds<G, H>);

impl<G: Expander, H: Expander> Replacement<G, H> {
    /// The product, with one vertex for each port of `outer`. A neighbour costs one of a factor's.
    ///
    /// # Errors
    /// Unless `inner` has as many vertices as the degree of `outer`, or if a size overflows.
    pub fn new(outer: G, inner: H) -> Result<Self, Error> {
        Clouds::new(outer, inner).map(Self)
    }
}

impl<G: Expander, H: Expander> Expander for Replacement<G, H> {
    fn vertices(&self) -> usize {
        self.0.vertices()
    }

    fn degree(&self) -> usize {
        2 * self.0.inner.degree()
    }

    fn rotate(&self, vertex: usize, port: usize) -> (usize, usize) {
        if port < self.0.inner.degree() {
            self.0.step_within(vertex, port)
        } else {
            (self.0.step_across(vertex), port)
        }
    }

    fn lambda_bound(&self) -> f64 {
        // One in eight walks of three steps is a zig-zag.
        ((7.0 + self.0.relative_zig_zag_lambda()) / 8.0).cbrt() * self.degree() as f64
    }
}
