//! A regular graph stored as a table.

use crate::error::in_range;
use crate::{Error, Expander};

/// The most ports, over all vertices, that a table may have.
pub(crate) const MAX_PORTS: usize = 1 << 26;

/// A regular graph stored as its rotation map: eight bytes a port, and one look-up a neighbour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegularGraph {
    degree: usize,
    rotation: Vec<(u32, u32)>,
}

impl RegularGraph {
    /// The graph in which port `k` of vertex `v` leads to `neighbours[v][k]`.
    ///
    /// Repeated edges are paired in order. A vertex that lists itself has a loop on that one port.
    ///
    /// # Errors
    /// If there are no vertices, no edges or more than 2^26 ports, if the lists differ in length, or
    /// if `u` does not list `v` as often as `v` lists `u`.
    pub fn from_neighbours(neighbours: &[impl AsRef<[usize]>]) -> Result<Self, Error> {
        in_range("the number of vertices", neighbours.len(), 1, MAX_PORTS)?;
        let degree = neighbours[0].as_ref().len();
        in_range("the degree", degree, 1, MAX_PORTS / neighbours.len())?;
        let mut table = Vec::with_capacity(neighbours.len() * degree);
        for (vertex, list) in neighbours.iter().map(AsRef::as_ref).enumerate() {
            if list.len() != degree {
                return Err(Error::Irregular {
                    vertex,
                    expected: degree,
                    found: list.len(),
                });
            }
            if let Some(port) = list.iter().position(|&other| other >= neighbours.len()) {
                return Err(Error::OneWayEdge {
                    vertex,
                    port,
                    neighbour: list[port],
                });
            }
            table.extend(list.iter().map(|&neighbour| neighbour as u32));
        }
        Self::from_table(degree, &table)
    }

    /// Pairs up the ports of `table`, which holds each vertex's neighbours in turn.
    pub(crate) fn from_table(degree: usize, table: &[u32]) -> Result<Self, Error> {
        // Each vertex's ports by neighbour, so that the k-th edge to u meets u's k-th edge back.
        let mut sorted: Vec<(u32, u32)> = table
            .iter()
            .copied()
            .zip((0..degree as u32).cycle())
            .collect();
        sorted.chunks_mut(degree).for_each(<[_]>::sort_unstable);
        let mut rotation = vec![(0, 0); table.len()];
        for (vertex, ports) in sorted.chunks(degree).enumerate() {
            for parallel in ports.chunk_by(|a, b| a.0 == b.0) {
                let neighbour = parallel[0].0 as usize;
                let theirs = &sorted[neighbour * degree..][..degree];
                let first = theirs.partition_point(|&(other, _)| (other as usize) < vertex);
                for (k, &(_, port)) in parallel.iter().enumerate() {
                    let port = port as usize;
                    let back = theirs
                        .get(first + k)
                        .filter(|back| back.0 as usize == vertex);
                    let back = back.ok_or(Error::OneWayEdge {
                        vertex,
                        port,
                        neighbour,
                    })?;
                    rotation[vertex * degree + port] = (neighbour as u32, back.1);
                }
            }
        }
        Ok(Self { degree, rotation })
    }
}

impl Expander for RegularGraph {
    fn vertices(&self) -> usize {
        self.rotation.len() / self.degree
    }

    fn degree(&self) -> usize {
        self.degree
    }

    #[inline]
    fn rotate(&self, vertex: usize, port: usize) -> (usize, usize) {
        let (neighbour, back) = self.rotation[vertex * self.degree..][..self.degree][port];
        (neighbour as usize, back as usize)
    }
}
