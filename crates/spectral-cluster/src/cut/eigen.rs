//! Dense and sparse solvers for the second eigenpair of the normalised Laplacian.

use nalgebra::{DMatrix, DVector};

use super::Fiedler;
use crate::Graph;

const RELATIVE_RESIDUAL: f64 = 1e-3;
/// A residual this small is rounding error.
const NEGLIGIBLE: f64 = 1e-13;
/// Exceeds every eigenvalue of a normalised Laplacian.
const ABOVE_SPECTRUM: f64 = 3.0;

/// `I - D^-½ A D^-½`.
pub(super) struct Laplacian<'a> {
    graph: &'a Graph,
    /// The diagonal of `D^-½`.
    scale: DVector<f64>,
    /// The first eigenvector, `D^½ 1`, at unit length.
    trivial: DVector<f64>,
}

/// A vector together with its product by the Laplacian.
struct Direction {
    vector: DVector<f64>,
    image: DVector<f64>,
}

impl Direction {
    /// `self = keep · self + add · other`.
    fn mix(&mut self, keep: f64, add: f64, other: &Self) {
        self.vector.axpy(add, &other.vector, keep);
        self.image.axpy(add, &other.image, keep);
    }

    /// Scales to unit length, unless too little is left to trust.
    fn normalize(&mut self) -> bool {
        let length = self.vector.norm();
        if length > NEGLIGIBLE {
            self.vector *= length.recip();
            self.image *= length.recip();
        }
        length > NEGLIGIBLE
    }
}

impl<'a> Laplacian<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let roots = DVector::from_fn(graph.vertex_count(), |v, _| match graph.degree(v) {
            0.0 => 1.0,
            degree => degree.sqrt(),
        });
        Self {
            graph,
            scale: roots.map(f64::recip),
            trivial: roots.normalize(),
        }
    }

    /// The eigenvector that is constant on `side`, a union of components, and on the rest.
    pub fn null_vector(&self, side: impl Fn(usize) -> bool) -> Fiedler {
        let part = |wanted| {
            let part = self
                .trivial
                .map_with_location(|v, _, x| if side(v) == wanted { x } else { 0.0 });
            let length = part.norm().max(f64::MIN_POSITIVE);
            (part / length, length)
        };
        let ((one, one_length), (other, other_length)) = (part(true), part(false));
        self.fiedler(0.0, &(one * other_length - other * one_length), true)
    }

    pub fn solve_dense(&self) -> Option<Fiedler> {
        let count = self.graph.vertex_count();
        let mut matrix = DMatrix::identity(count, count);
        // Lifts the first eigenvalue out of the way, however close the second is to it.
        matrix.ger(ABOVE_SPECTRUM, &self.trivial, &self.trivial, 1.0);
        for (u, v, weight) in self.graph.edges() {
            matrix[(v, u)] -= weight * self.scale[u] * self.scale[v];
        }
        let (value, vector) = lowest_eigenpair(matrix)?;
        Some(self.fiedler(value, &vector, true))
    }

    /// LOBPCG with one vector: each step minimises the Rayleigh quotient over the span of the
    /// current vector, its residual and the previous step.
    pub fn solve_sparse(&self, start: impl Fn(usize) -> f64, max_iterations: usize) -> Fiedler {
        let mut current = self.direction(self.trivial.map_with_location(|v, _, x| x * start(v)));
        let mut previous: Option<Direction> = None;
        for iteration in 0.. {
            let value = current.vector.dot(&current.image);
            let mut residual = current.image.clone();
            residual.axpy(-value, &current.vector, 1.0);
            if residual.norm() <= RELATIVE_RESIDUAL * value + NEGLIGIBLE {
                return self.fiedler(value, &current.vector, true);
            }
            if iteration == max_iterations {
                break;
            }
            residual.axpy(-residual.dot(&current.vector), &current.vector, 1.0);
            let mut step = self.direction(residual);
            previous = previous.and_then(|mut previous| {
                for other in [&current, &step] {
                    previous.mix(1.0, -previous.vector.dot(&other.vector), other);
                }
                previous.normalize().then_some(previous)
            });
            let basis: Vec<_> = [&current, &step].into_iter().chain(&previous).collect();
            let projected = DMatrix::from_fn(basis.len(), basis.len(), |row, column| {
                if row < column {
                    0.0
                } else {
                    basis[row].vector.dot(&basis[column].image)
                }
            });
            let Some((_, shares)) = lowest_eigenpair(projected) else {
                break;
            };
            match &previous {
                Some(previous) => {
                    step.mix(shares[1], shares[2], previous);
                    current.mix(shares[0], 1.0, &step);
                }
                None => current.mix(shares[0], shares[1], &step),
            }
            current.normalize();
            previous = Some(step);
        }
        self.fiedler(current.vector.dot(&current.image), &current.vector, false)
    }

    /// `vector` without its trivial part, at unit length, and its image.
    fn direction(&self, mut vector: DVector<f64>) -> Direction {
        vector.axpy(-vector.dot(&self.trivial), &self.trivial, 1.0);
        vector *= vector.norm().max(f64::MIN_POSITIVE).recip();
        let scaled = vector.component_mul(&self.scale);
        let scaled = scaled.as_slice();
        let image = vector.map_with_location(|u, _, x| {
            let around: f64 = self
                .graph
                .neighbors(u)
                .map(|(v, weight)| weight * scaled[v])
                .sum();
            x - self.scale[u] * around
        });
        Direction { vector, image }
    }

    fn fiedler(&self, value: f64, vector: &DVector<f64>, converged: bool) -> Fiedler {
        let vector = vector.component_mul(&self.scale).data.into();
        Fiedler {
            value: value.max(0.0),
            vector,
            converged,
        }
    }
}

/// Of the symmetric matrix whose lower triangle is given.
fn lowest_eigenpair(matrix: DMatrix<f64>) -> Option<(f64, DVector<f64>)> {
    let step_limit = 100 * matrix.nrows();
    let eigen = matrix.try_symmetric_eigen(f64::EPSILON, step_limit)?;
    let (lowest, value) = eigen.eigenvalues.argmin();
    Some((value, eigen.eigenvectors.column(lowest).into_owned()))
}
