//! A regular graph stored as a table.

use crate::error::in_range;
use crate::{Error, Expander};
use std::collections::HashMap;

/// The most ports, over all vertices, that a table may have.
pub(crate) const MAX_PORTS: usize = 1 << 28;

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
    /// If there are no vertices, no edges or more than 2^28 ports, if the lists differ in length, or
    /// if `u` does not list `v` as often as `v` lists `u`.
    pub fn from_neighbours(neighbours: &[impl AsRef<[usize]>]) -> Result<Self, Error> {
        in_range("the number of vertices", neighbours.len(), 1, MAX_PORTS)?;
        let degree = neighbours[0].as_ref().len();
        in_range("the degree", degree, 1, MAX_PORTS / neighbours.len())?;
        let mut ports = HashMap::<(usize, usize), Vec<u32>>::new();
        for (vertex, list) in neighbours.iter().map(AsRef::as_ref).enumerate() {
            if list.len() != degree {
                return Err(Error::Irregular {
                    vertex,
                    expected: degree,
                    found: list.len(),
                });
            }
            for (port, &neighbour) in list.iter().enumerate().rev() {
                ports
                    .entry((vertex, neighbour))
                    .or_default()
                    .push(port as u32);
            }
        }
        let mut rotation = Vec::with_capacity(neighbours.len() * degree);
        for (vertex, list) in neighbours.iter().enumerate() {
            for (port, &neighbour) in list.as_ref().iter().enumerate() {
                let back = ports.get_mut(&(neighbour, vertex)).and_then(Vec::pop);
                let back = back.ok_or(Error::OneWayEdge {
                    vertex,
                    port,
                    neighbour,
                })?;
                rotation.push((neighbour as u32, back));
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
