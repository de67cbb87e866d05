//! λ of graphs too large for a dense solve.

use crate::certified::check_rotation;
use crate::regular::MAX_PORTS;
use crate::{Error, Expander};
use nalgebra::{DMatrix, DVector};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

const STEPS: usize = 120;

/// Estimates λ by 120 Lanczos steps, each a pass over the edges, in memory linear in the vertices.
///
/// The estimate approaches λ from below and is typically within 0.1% of it. It is a measurement,
/// not a certificate.
///
/// # Errors
/// If an edge does not lead back, or if the graph has no edges or more than 2^26 ports.
pub fn estimate_lambda(graph: &impl Expander) -> Result<f64, Error> {
    check_rotation(graph, MAX_PORTS)?;
    let (vertices, degree) = (graph.vertices(), graph.degree());
    let mut random = SplitMix64::seed_from_u64(0);
    let mut next = DVector::from_fn(vertices, |_, _| random.next_u64() as i64 as f64);
    let mut current = DVector::zeros(vertices);
    let mut tridiagonal = DMatrix::zeros(STEPS, STEPS);
    for step in 0..STEPS {
        // Rounding lets the trivial eigenvector back in, so it is taken out at every step.
        next.add_scalar_mut(-next.mean());
        let length = next.norm();
        if length <= 1e-8 * degree as f64 {
            break;
        }
        if step > 0 {
            tridiagonal[(step, step - 1)] = length;
            tridiagonal[(step - 1, step)] = length;
        }
        let previous = std::mem::replace(&mut current, next / length);
        next = DVector::from_fn(vertices, |vertex, _| {
            let around = (0..degree).map(|port| current[graph.neighbour(vertex, port)]);
            around.sum::<f64>() - length * previous[vertex]
        });
        let along = next.dot(&current);
        tridiagonal[(step, step)] = along;
        next.axpy(-along, &current, 1.0);
    }
    Ok(tridiagonal.symmetric_eigenvalues().amax())
}
