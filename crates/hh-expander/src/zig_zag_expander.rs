//! An explicit expander on any number of vertices.

use crate::error::in_range;
use crate::product::{Power, ZigZag};
use crate::{Certified, Error, Expander, Margulis, RegularGraph};

/// The degree of the squared Margulis graph.
const CLOUD: usize = 64;

/// From here on, some product has between n and 2n vertices for every n.
const MIN_VERTICES: usize = CLOUD * 9 / 2;

/// An explicit expander of any large size, with a proved bound on λ that does not grow with the size.
///
/// It is the zig-zag product of a squared [`Margulis`] graph with a certified graph on 64 vertices,
/// taken on up to twice the vertices wanted and folded in half. It stores only the small graph, and
/// a neighbour takes constant time. It has loops and repeated edges, and is the same in every
/// release. [`Power`] brings λ/d as low as wanted.
#[derive(Clone, Debug, PartialEq)]
pub struct ZigZagExpander {
    product: ZigZag<Power<Margulis>, Certified<RegularGraph>>,
    vertices: usize,
    degree: usize,
}

impl ZigZagExpander {
    /// The graph of this size and degree. Degrees of the form 2c² (18, 32, 50, …) use every port;
    /// any other fills up from the next lower one with loops.
    ///
    /// # Errors
    /// Unless 288 ≤ `vertices` ≤ `usize::MAX / 2` and 18 ≤ `degree` ≤ 8,191.
    /// [`RegularGraph::search`] and [`RegularGraph::random`] cover smaller sizes and degrees.
    pub fn new(vertices: usize, degree: usize) -> Result<Self, Error> {
        in_range(
            "the number of vertices",
            vertices,
            MIN_VERTICES,
            usize::MAX / 2,
        )?;
        in_range("the degree", degree, 18, 2 * CLOUD * CLOUD - 1)?;
        let outer = Power::new(Margulis::new((2 * vertices / CLOUD).isqrt())?, 2)?;
        let inner = RegularGraph::search(CLOUD, (degree / 2).isqrt())?;
        Ok(Self {
            product: ZigZag::new(outer, inner)?,
            vertices,
            degree,
        })
    }
}

impl Expander for ZigZagExpander {
    fn vertices(&self) -> usize {
        self.vertices
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn rotate(&self, vertex: usize, port: usize) -> (usize, usize) {
        // Vertex v stands for the product's v and v + n, and has the ports of one after the other.
        let (size, ports) = (self.vertices, self.product.degree());
        let half = port / ports;
        if half >= 2 || vertex + half * size >= self.product.vertices() {
            return (vertex, port);
        }
        let (next, back) = self.product.rotate(vertex + half * size, port % ports);
        (next % size, next / size * ports + back)
    }

    fn lambda_bound(&self) -> f64 {
        // Merging vertices and adding loops never narrows the gap between the degree and λ.
        let gap = self.product.degree() as f64 - self.product.lambda_bound();
        self.degree as f64 - gap
    }
}
