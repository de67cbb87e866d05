//! Seeded random regular graphs.

use crate::error::in_range;
use crate::regular::MAX_PORTS;
use crate::{Error, RegularGraph};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// With this many tries for each port, an edge of the starting circle hardly ever survives.
const SWITCHES: usize = 4;

const MAX_DEGREE: usize = 1024;

impl RegularGraph {
    /// A random graph without loops or repeated edges, built in O(nd²) time. One seed gives one
    /// graph, on every platform and in every release.
    ///
    /// Nearly all large regular graphs have λ close to 2√(d − 1), but this one is not checked: see
    /// [`search`](Self::search) and [`estimate_lambda`](crate::estimate_lambda).
    ///
    /// # Errors
    /// Unless 1 ≤ `degree` ≤ 1,024, `degree` < `vertices`, and their product is even and at most 2^26.
    pub fn random(vertices: usize, degree: usize, seed: u64) -> Result<Self, Error> {
        in_range("the number of vertices", vertices, 2, MAX_PORTS)?;
        let max_degree = MAX_DEGREE.min(vertices - 1).min(MAX_PORTS / vertices);
        in_range("the degree", degree, 1, max_degree)?;
        if vertices * degree % 2 == 1 {
            return Err(Error::OddPorts { vertices, degree });
        }
        // Few switches are possible in a nearly complete graph, so that one is mixed as its complement.
        let sparse_degree = degree.min(vertices - 1 - degree);
        let mut table = circulant(vertices, sparse_degree);
        mix(&mut table, sparse_degree, seed);
        if sparse_degree < degree {
            table = complement(&table, vertices, sparse_degree);
        }
        Self::from_table(degree, &table)
    }
}

/// Joins each vertex of a circle to its nearest ones, and at an odd degree to the opposite one.
pub(crate) fn circulant(vertices: usize, degree: usize) -> Vec<u32> {
    let offset = move |port: usize| match port % 2 {
        0 if port + 1 == degree => vertices / 2,
        0 => port / 2 + 1,
        _ => vertices - (port / 2 + 1) % vertices,
    };
    let around = |vertex| (0..degree).map(move |port| ((vertex + offset(port)) % vertices) as u32);
    (0..vertices).flat_map(around).collect()
}

/// Replaces random pairs of edges a–b and c–d by a–c and b–d, where the graph stays simple.
fn mix(table: &mut [u32], degree: usize, seed: u64) {
    let mut random = SplitMix64::seed_from_u64(seed);
    for _ in 0..SWITCHES * table.len() {
        let [(a, b), (c, d)] = [(); 2].map(|()| {
            let port = (random.next_u64() % table.len() as u64) as usize;
            ((port / degree) as u32, table[port])
        });
        let ports = |vertex: u32| vertex as usize * degree..(vertex as usize + 1) * degree;
        let joinable = |u, v| u != v && !table[ports(u)].contains(&v);
        if joinable(a, c) && joinable(b, d) {
            for (vertex, old, new) in [(a, b, c), (b, a, d), (c, d, a), (d, c, b)] {
                let ends = table[ports(vertex)].iter_mut();
                ends.filter(|end| **end == old).for_each(|end| *end = new);
            }
        }
    }
}

fn complement(table: &[u32], vertices: usize, degree: usize) -> Vec<u32> {
    let strangers = |vertex: usize| {
        let neighbours = &table[vertex * degree..][..degree];
        (0..vertices as u32)
            .filter(move |other| *other != vertex as u32 && !neighbours.contains(other))
    };
    (0..vertices).flat_map(strangers).collect()
}
