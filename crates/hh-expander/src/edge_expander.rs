//! The 12-regular edge expander of the strict-turnstile sketch.

use crate::error::in_range;
use crate::product::Replacement;
use crate::random::circulant;
use crate::{Certified, Error, Expander, Margulis, RegularGraph};

const DEGREE: usize = 12;

/// Up to this size a search is quick, and expands much better than the product.
const MAX_SEARCHED: usize = 256;

/// A 12-regular graph in which every set of at most half the vertices sends out a constant share δ
/// of its edges: [`edge_expansion_bound`](Expander::edge_expansion_bound).
///
/// Removing up to δμ/2 of the vertices therefore leaves a component with 1 − μ of them. Small sizes
/// are certified; large ones are the replacement product of a [`Margulis`] graph with a 6-regular
/// one. A neighbour takes constant time, and the graph is the same in every release.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeExpander(Construction);

#[derive(Clone, Debug, PartialEq)]
enum Construction {
    Table(Certified<RegularGraph>),
    Product(Replacement<Margulis, Certified<RegularGraph>>),
}

impl EdgeExpander {
    /// A graph on at most `max_vertices` vertices and at least half as many; exactly so many up to 256.
    /// From 13 to 256 vertices it has no loops or repeated edges.
    ///
    /// # Errors
    /// If `max_vertices` is zero.
    pub fn new(max_vertices: usize) -> Result<Self, Error> {
        in_range("the number of vertices", max_vertices, 1, usize::MAX)?;
        Ok(Self(if max_vertices <= DEGREE {
            let graph = RegularGraph::from_table(DEGREE, &circulant(max_vertices, DEGREE))?;
            Construction::Table(Certified::check(graph, DEGREE as f64)?)
        } else if max_vertices <= MAX_SEARCHED {
            Construction::Table(RegularGraph::search(max_vertices, DEGREE)?)
        } else {
            let outer = Margulis::new((max_vertices / 8).isqrt())?;
            Construction::Product(Replacement::new(
                outer,
                RegularGraph::search(8, DEGREE / 2)?,
            )?)
        }))
    }

    fn graph(&self) -> &dyn Expander {
        match &self.0 {
            Construction::Table(graph) => graph,
            Construction::Product(graph) => graph,
        }
    }
}

impl Expander for EdgeExpander {
    fn vertices(&self) -> usize {
        self.graph().vertices()
    }

    fn degree(&self) -> usize {
        DEGREE
    }

    fn rotate(&self, vertex: usize, port: usize) -> (usize, usize) {
        self.graph().rotate(vertex, port)
    }

    fn lambda_bound(&self) -> f64 {
        self.graph().lambda_bound()
    }
}
