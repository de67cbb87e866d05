//! The certified search for small Ramanujan graphs.

use crate::certified::deflated_adjacency;
use crate::error::in_range;
use crate::{Certified, Error, RegularGraph};
use nalgebra::DMatrix;

const MAX_VERTICES: usize = 1024;

/// Most random regular graphs are Ramanujan, so the search ends after a few of these.
const SEEDS: u64 = 256;

impl RegularGraph {
    /// The first of the graphs [`random`](Self::random) with seeds 0, 1, … that is Ramanujan:
    /// λ ≤ 2√(d − 1), the best that large graphs allow. It takes O(n³) time, and is the same graph
    /// on every platform and in every release.
    ///
    /// # Errors
    /// Unless 3 ≤ `degree` < `vertices` ≤ 1,024 and `vertices` or `degree` is even.
    pub fn search(vertices: usize, degree: usize) -> Result<Certified<Self>, Error> {
        in_range("the number of vertices", vertices, 4, MAX_VERTICES)?;
        in_range("the degree", degree, 3, vertices - 1)?;
        let bound = 2.0 * (degree as f64 - 1.0).sqrt();
        let mut graph = Self::random(vertices, degree, 0)?;
        for seed in 1..SEEDS {
            let matrix = deflated_adjacency(&graph);
            if eigenvalues_below(-&matrix, bound) && eigenvalues_below(matrix, bound) {
                break;
            }
            graph = Self::random(vertices, degree, seed)?;
        }
        Certified::check(graph, bound)
    }
}

/// Whether `bound` times the identity, less `matrix`, is positive definite.
///
/// Which graph is chosen must not depend on the platform, as an eigensolver's last digits do. This
/// elimination uses only exactly rounded operations, in a fixed order.
fn eigenvalues_below(mut matrix: DMatrix<f64>, bound: f64) -> bool {
    let size = matrix.nrows();
    let mut rest = matrix.as_mut_slice();
    for step in 0..size {
        let (column, later) = rest.split_at_mut(size);
        let pivot = bound - column[step];
        if pivot <= 0.0 {
            return false;
        }
        for (other, index) in later.chunks_mut(size).zip(step + 1..) {
            let factor = column[index] / pivot;
            for (entry, above) in other[index..].iter_mut().zip(&column[index..]) {
                *entry += factor * above;
            }
        }
        rest = later;
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elimination_agrees_with_the_eigensolver() {
        for seed in 0..20 {
            let matrix = deflated_adjacency(&RegularGraph::random(30, 4, seed).unwrap());
            let largest = matrix.symmetric_eigenvalues().max();
            assert!(eigenvalues_below(matrix.clone(), largest + 1e-6));
            assert!(!eigenvalues_below(matrix, largest - 1e-6));
        }
    }
}
