//! Spielman's sequential error reduction.

use super::layer::{DEGREE, Layer};

/// Flips input bits that are in more unsatisfied than satisfied checks, until there are none.
///
/// Every flip lowers the number of unsatisfied checks, so the work is linear in the layer's size.
/// The bits of one block share no check, so they can be flipped together.
pub(super) fn reduce_errors(layer: &Layer, word: &mut [u64]) {
    let (inputs, checks) = layer.split(word);
    let mut unsatisfied = checks.to_vec();
    layer.add_to_checks(inputs, &mut unsatisfied);
    if unsatisfied.iter().all(|&block| block == 0) {
        return;
    }
    // The surest flips go first: a doubtful one is often withdrawn once they are made.
    for votes in (DEGREE / 2 + 1..=DEGREE).rev() {
        let mut waiting: Vec<usize> = (0..inputs.len()).collect();
        let mut is_waiting = vec![true; inputs.len()];
        while let Some(input) = waiting.pop() {
            is_waiting[input] = false;
            let edges = &layer.by_input[input];
            let against =
                edges.map(|edge| layer.towards_input(unsatisfied[edge.block as usize], edge.shift));
            let flips = at_least(votes, against);
            if flips == 0 {
                continue;
            }
            inputs[input] ^= flips;
            for edge in edges {
                unsatisfied[edge.block as usize] ^= layer.towards_check(flips, edge.shift);
                for other in &layer.by_check[edge.block as usize] {
                    if !std::mem::replace(&mut is_waiting[other.block as usize], true) {
                        waiting.push(other.block as usize);
                    }
                }
            }
        }
    }
}

/// The bits that are set in at least `votes` of `words`.
fn at_least(votes: usize, words: [u64; DEGREE]) -> u64 {
    let mut reached = [0; DEGREE + 1];
    reached[0] = u64::MAX;
    for word in words {
        for count in (1..=DEGREE).rev() {
            reached[count] |= reached[count - 1] & word;
        }
    }
    reached[votes]
}
