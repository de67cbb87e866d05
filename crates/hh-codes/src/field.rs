//! Arithmetic in GF(2^s) by tables of logarithms.

/// A primitive polynomial for each width from 2 to 16 bits.
const PRIMITIVE: [u32; 15] = [
    0x7, 0xb, 0x13, 0x25, 0x43, 0x89, 0x11d, 0x211, 0x409, 0x805, 0x1053, 0x201b, 0x4443, 0x8003,
    0x1100b,
];

/// The field whose generator α is the element 2.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Field {
    /// The number of non-zero elements.
    order: usize,
    /// Two periods of powers and then zeros, so that a product needs no remainder and no branch.
    powers: Vec<u16>,
    /// The logarithm of zero points into the zeros of `powers`.
    logs: Vec<u32>,
}

impl Field {
    pub(crate) fn new(bits: usize) -> Self {
        let order = (1 << bits) - 1;
        let mut powers = vec![0; 4 * order + 1];
        let mut logs = vec![2 * order as u32; order + 1];
        let mut element = 1u32;
        for log in 0..order {
            powers[log] = element as u16;
            powers[log + order] = element as u16;
            logs[element as usize] = log as u32;
            element <<= 1;
            if element >> bits != 0 {
                element ^= PRIMITIVE[bits - 2];
            }
        }
        Self {
            order,
            powers,
            logs,
        }
    }

    /// α^exponent, for an exponent up to the order.
    pub(crate) fn power(&self, exponent: usize) -> u16 {
        self.powers[exponent]
    }

    pub(crate) fn mul(&self, a: u16, b: u16) -> u16 {
        self.powers[self.log(a) + self.log(b)]
    }

    /// `b` must not be zero.
    pub(crate) fn div(&self, a: u16, b: u16) -> u16 {
        self.powers[self.log(a) + self.order - self.log(b)]
    }

    /// The value at α^-exponent of a polynomial given from its constant term up.
    pub(crate) fn at_inverse_power(&self, polynomial: &[u16], exponent: usize) -> u16 {
        let (mut sum, mut log) = (0, 0);
        for &coefficient in polynomial {
            sum ^= self.powers[self.log(coefficient) + log];
            log = if log < exponent {
                log + self.order
            } else {
                log
            } - exponent;
        }
        sum
    }

    /// Adds `factor` times `terms` to `sums`, as far as both reach.
    pub(crate) fn add_multiple(&self, sums: &mut [u16], factor: u16, terms: &[u16]) {
        let log = self.log(factor);
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum ^= self.powers[log + self.log(term)];
        }
    }

    /// Multiplies a polynomial, whose top coefficient is still zero, by 1 + `root`·x.
    pub(crate) fn mul_linear(&self, polynomial: &mut [u16], root: u16) {
        for i in (1..polynomial.len()).rev() {
            polynomial[i] ^= self.mul(polynomial[i - 1], root);
        }
    }

    /// The coefficient of x^`degree` in the product of `a` and `b`, which both reach that far.
    pub(crate) fn product_term(&self, a: &[u16], b: &[u16], degree: usize) -> u16 {
        let pairs = a[..=degree].iter().zip(b[..=degree].iter().rev());
        pairs.fold(0, |sum, (&a, &b)| sum ^ self.mul(a, b))
    }

    fn log(&self, element: u16) -> usize {
        self.logs[usize::from(element)] as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_polynomial_is_primitive() {
        for bits in 2..=16 {
            let field = Field::new(bits);
            let reached = |&log: &u32| (log as usize) < field.order;
            assert!(field.logs[1..].iter().all(reached), "{bits} bits");
        }
    }
}
