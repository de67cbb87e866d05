//! The crate's error type.

/// Why a graph could not be built or certified.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A size is outside the range that the construction supports.
    #[error("{name} must be from {min} to {max}, but is {value}")]
    OutOfRange {
        /// The parameter.
        name: &'static str,
        /// Its value.
        value: usize,
        /// The least value allowed.
        min: usize,
        /// The greatest value allowed.
        max: usize,
    },
    /// Two vertices have different degrees.
    #[error("vertex {vertex} has {found} neighbours, but vertex 0 has {expected}")]
    Irregular {
        /// The first vertex that differs from vertex 0.
        vertex: usize,
        /// The degree of vertex 0.
        expected: usize,
        /// The degree of `vertex`.
        found: usize,
    },
    /// An edge leaves the graph, or its other end does not lead back.
    #[error("port {port} of vertex {vertex} leads to vertex {neighbour}, which does not lead back")]
    OneWayEdge {
        /// Where the edge starts.
        vertex: usize,
        /// Its port there.
        port: usize,
        /// Where it leads.
        neighbour: usize,
    },
    /// Each edge takes two ports, so a graph without loops needs an even number of them.
    #[error("no simple graph has an odd number of vertices, {vertices}, of odd degree {degree}")]
    OddPorts {
        /// The number of vertices asked for.
        vertices: usize,
        /// The degree asked for.
        degree: usize,
    },
    /// The factors of a product do not fit.
    #[error(
        "the inner graph has {inner_vertices} vertices, but the outer degree is {outer_degree}"
    )]
    FactorMismatch {
        /// The degree of the outer graph.
        outer_degree: usize,
        /// The size of the inner graph, which must be the same.
        inner_vertices: usize,
    },
    /// The graph expands less than was asked.
    #[error("the second eigenvalue is {lambda}, but must be at most {max_lambda}")]
    NotExpanding {
        /// The graph's λ.
        lambda: f64,
        /// The bound asked for.
        max_lambda: f64,
    },
}

pub(crate) fn in_range(
    name: &'static str,
    value: usize,
    min: usize,
    max: usize,
) -> Result<(), Error> {
    if (min..=max).contains(&value) {
        return Ok(());
    }
    Err(Error::OutOfRange {
        name,
        value,
        min,
        max,
    })
}
