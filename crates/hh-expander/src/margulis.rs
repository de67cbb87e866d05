//! The Margulis–Gabber–Galil expander.

use crate::error::in_range;
use crate::{Error, Expander};

/// The 8-regular expander of Margulis, Gabber and Galil on a square torus, with λ ≤ 5√2.
///
/// The point (x, y) is joined to (x ± 2y, y), (x ± (2y + 1), y), (x, y ± 2x) and (x, y ± (2x + 1)).
/// It stores nothing, and a neighbour takes constant time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Margulis {
    side: usize,
}

impl Margulis {
    /// The graph on `side`² vertices.
    ///
    /// # Errors
    /// If `side` is zero or its square overflows.
    pub fn new(side: usize) -> Result<Self, Error> {
        in_range("the side", side, 1, usize::MAX.isqrt())?;
        Ok(Self { side })
    }
}

impl Expander for Margulis {
    fn vertices(&self) -> usize {
        self.side * self.side
    }

    fn degree(&self) -> usize {
        8
    }

    fn rotate(&self, vertex: usize, port: usize) -> (usize, usize) {
        let side = self.side;
        let mut point = [vertex / side, vertex % side];
        let (axis, plus_one, backwards) = (port / 4, port / 2 % 2, port % 2 == 1);
        let step = (2 * point[1 - axis] + plus_one) % side;
        point[axis] = (point[axis] + if backwards { side - step } else { step }) % side;
        (point[0] * side + point[1], port ^ 1)
    }

    fn lambda_bound(&self) -> f64 {
        5.0 * std::f64::consts::SQRT_2
    }
}
