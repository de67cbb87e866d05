//! Ordered-statistics decoding of short linear codes.

use crate::error::in_range;
use crate::{Code, Error};

const MAX_BITS: usize = 128;
const MAX_CHECKS: usize = 32;

/// A soft-decision decoder for any systematic binary linear [`Code`] of at most 128 bits, of which
/// at most 32 are checks. Reed–Solomon codes are such codes.
///
/// It solves the checks for the least certain bits, then tries flips of the others, cheapest
/// first, until no further flip can matter. Within its budget it is a maximum-likelihood decoder.
///
/// Bit `b` of chunk `c` is bit `c * chunk_bits + b` of a word.
#[derive(Clone, Debug)]
pub struct OrderedStatistics {
    /// The checks that each bit takes part in.
    columns: Vec<u32>,
    checks: usize,
}

impl OrderedStatistics {
    /// Learns the code's checks by encoding each message of one bit.
    ///
    /// # Errors
    /// If the code is too long, has too many checks, or is not systematic.
    pub fn new(code: &impl Code) -> Result<Self, Error> {
        let (bits, message_bits) = (
            code.chunks().saturating_mul(code.chunk_bits()),
            code.message_bits(),
        );
        in_range("the bits of a codeword", bits, message_bits + 1, MAX_BITS)?;
        let checks = bits - message_bits;
        in_range("the number of check bits", checks, 1, MAX_CHECKS)?;
        let mut chunks = vec![0; code.chunks()];
        let mut columns = Vec::with_capacity(bits);
        for bit in 0..message_bits {
            let message = 1u128 << bit;
            code.encode(
                &message.to_le_bytes()[..message_bits.div_ceil(8)],
                &mut chunks,
            )?;
            let word = chunks.iter().rfold(0, |word, &chunk| {
                word << code.chunk_bits() | u128::from(chunk)
            });
            let misplaced = ((word ^ message) << (MAX_BITS - message_bits)).count_ones();
            in_range(
                "the number of message bits out of place",
                misplaced as usize,
                0,
                0,
            )?;
            columns.push((word >> message_bits) as u32);
        }
        columns.extend((0..checks).map(|check| 1 << check));
        Ok(Self { columns, checks })
    }

    /// Finds the cheapest codeword that `accept` allows, where a word's cost is the summed
    /// confidence of the bits that it contradicts. The word's low bits are the message.
    ///
    /// It ignores words that cost `max_cost` or more, and settles for the best so far after about
    /// `budget` tries of a few nanoseconds each.
    ///
    /// # Errors
    /// [`Error::Uncorrectable`] if the search finds none, or [`Error::Length`].
    #[inline(always)]
    pub fn decode(
        &self,
        soft: &[f32],
        max_cost: f32,
        budget: usize,
        accept: impl Fn(u128) -> bool,
    ) -> Result<u128, Error> {
        if soft.len() != self.columns.len() {
            return Err(Error::Length {
                what: "soft bits",
                expected: self.columns.len(),
                found: soft.len(),
            });
        }
        let system = System::solve(self, soft);
        let mut walk = Walk {
            system: &system,
            accept,
            budget,
            best: None,
            bound: max_cost,
            tries: 0,
        };
        walk.consider(system.syndrome, 0.0, || system.received);
        // Shallow passes first: a good word found early prunes the deeper ones.
        for flips in 1..=system.free_count {
            let before = walk.tries;
            walk.flip(flips, 0, system.syndrome, system.received, 0.0);
            if walk.tries == before || walk.tries > budget {
                break;
            }
        }
        walk.best.ok_or(Error::Uncorrectable)
    }
}

#[derive(Clone, Copy, Default)]
struct FreeBit {
    position: u32,
    cost: f32,
    /// The solved bits that flip with it.
    checks: u32,
}

/// The checks, solved for the least certain bits.
struct System {
    received: u128,
    /// The solved bits that must flip if no free one does.
    syndrome: u32,
    solved_position: [u8; MAX_CHECKS],
    /// The cost of flipping solved bits, for each value of each eight.
    solved_cost: [[f32; 256]; MAX_CHECKS / 8],
    /// By rising cost.
    free: [FreeBit; MAX_BITS],
    free_count: usize,
}

impl System {
    #[inline(always)]
    fn solve(code: &OrderedStatistics, soft: &[f32]) -> Self {
        // Magnitudes order as their bits do, so a position can ride in the lowest of them.
        let mut order = [u32::MAX; MAX_BITS];
        let (mut received, mut syndrome) = ([0u64; 2], 0);
        for (position, (&bit, &column)) in soft.iter().zip(&code.columns).enumerate() {
            order[position] = bit.abs().to_bits() & !127 | position as u32;
            received[position / 64] |= u64::from(bit > 0.0) << (position % 64);
            syndrome ^= column * u32::from(bit > 0.0);
        }
        let order = &mut order[..soft.len()];
        order.sort_unstable();
        let mut columns = [0; MAX_BITS];
        for (column, key) in columns.iter_mut().zip(&*order) {
            *column = code.columns[(key & 127) as usize];
        }
        let mut system = Self {
            received: u128::from(received[1]) << 64 | u128::from(received[0]),
            syndrome,
            solved_position: [0; MAX_CHECKS],
            solved_cost: [[0.0; 256]; MAX_CHECKS / 8],
            free: [FreeBit::default(); MAX_BITS],
            free_count: 0,
        };
        let mut nibble_costs = [[0.0; 16]; MAX_CHECKS / 4];
        let mut unsolved = u32::MAX >> (MAX_CHECKS - code.checks);
        for (rank, key) in order.iter().enumerate() {
            let (position, column) = (key & 127, columns[rank]);
            let cost = soft[position as usize].abs();
            if column & unsolved == 0 {
                // Later eliminations leave this column alone, as it lacks their checks.
                system.free[system.free_count] = FreeBit {
                    position,
                    cost,
                    checks: column,
                };
                system.free_count += 1;
                continue;
            }
            let check = (column & unsolved).trailing_zeros() as usize;
            let eliminate =
                |other: u32| other ^ (column ^ 1 << check) & (other >> check & 1).wrapping_neg();
            for other in &mut columns {
                *other = eliminate(*other);
            }
            system.syndrome = eliminate(system.syndrome);
            unsolved ^= 1 << check;
            system.solved_position[check] = position as u8;
            for (value, total) in nibble_costs[check / 4].iter_mut().enumerate() {
                *total += if value as u32 & 1 << (check % 4) != 0 {
                    cost
                } else {
                    0.0
                };
            }
        }
        for (costs, [low, high]) in system
            .solved_cost
            .iter_mut()
            .zip(nibble_costs.as_chunks().0)
        {
            for (costs, high) in costs.as_chunks_mut::<16>().0.iter_mut().zip(high) {
                costs
                    .iter_mut()
                    .zip(low)
                    .for_each(|(cost, low)| *cost = low + high);
            }
        }
        system
    }
}

/// A search through sets of free bits.
struct Walk<'a, F> {
    system: &'a System,
    accept: F,
    budget: usize,
    best: Option<u128>,
    /// The cost to beat.
    bound: f32,
    tries: usize,
}

impl<F: Fn(u128) -> bool> Walk<'_, F> {
    /// Tries every set of exactly `flips` more free bits, from `first` on.
    fn flip(&mut self, flips: usize, first: usize, checks: u32, word: u128, cost: f32) {
        let system = self.system;
        let free = &system.free[..system.free_count];
        for (index, bit) in free.iter().enumerate().skip(first) {
            // Bits come by rising cost, so this is the cheapest set that starts here.
            let Some(cheapest) = free.get(index..index + flips) else {
                return;
            };
            let hopeful = cheapest.iter().fold(cost, |cost, bit| cost + bit.cost) < self.bound;
            if !hopeful || self.tries > self.budget {
                return;
            }
            let (checks, word, cost) = (
                checks ^ bit.checks,
                word ^ 1 << bit.position,
                cost + bit.cost,
            );
            match flips {
                1 => self.consider(checks, cost, || word),
                2 => self.flip_last(&free[index + 1..], checks, word, cost),
                _ => self.flip(flips - 1, index + 1, checks, word, cost),
            }
        }
    }

    /// The innermost loop of [`flip`](Self::flip), where nearly all the time goes.
    #[inline(always)]
    fn flip_last(&mut self, free: &[FreeBit], checks: u32, word: u128, cost: f32) {
        for bit in free {
            if cost + bit.cost >= self.bound {
                return;
            }
            self.consider(checks ^ bit.checks, cost + bit.cost, || {
                word ^ 1 << bit.position
            });
        }
    }

    #[inline(always)]
    fn consider(&mut self, checks: u32, free_cost: f32, word: impl FnOnce() -> u128) {
        self.tries += 1;
        let part = |at: usize| self.system.solved_cost[at][(checks >> (8 * at) & 255) as usize];
        let cost = free_cost + ((part(0) + part(1)) + (part(2) + part(3)));
        if cost < self.bound {
            self.record(checks, word(), cost);
        }
    }

    #[cold]
    fn record(&mut self, mut checks: u32, mut word: u128, cost: f32) {
        while checks != 0 {
            word ^= 1 << self.system.solved_position[checks.trailing_zeros() as usize];
            checks &= checks - 1;
        }
        if (self.accept)(word) {
            (self.best, self.bound) = (Some(word), cost);
        }
    }
}
