//! One error-reducing layer: check bits that are sums of input bits along a bipartite expander.
//!
//! The graph is a cyclic lift. Bits come in blocks of up to 64, held in one word each, and an edge
//! joins two blocks bit to bit after a rotation, so one word operation serves a block of edges.

use crate::bits;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::Rng;
use std::collections::HashSet;
use std::ops::Range;

/// The number of checks that each input bit is part of. Three corrects more random errors than
/// five, which is the least that the worst-case proof for bit flipping allows.
pub(super) const DEGREE: usize = 3;

/// How many hands of checks are tried for an input, to find one that closes no 4-cycle.
const TRIES: usize = 32;

/// Bit i of an input block meets bit i + `shift` of a check block. `block` is the far end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) block: u32,
    pub(super) shift: u32,
}

/// The check blocks follow the input blocks in the codeword.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Layer {
    pub(super) lanes: usize,
    pub(super) inputs: Range<usize>,
    pub(super) checks: Range<usize>,
    /// The edges of each input, to checks counted from the layer's first.
    pub(super) by_input: Vec<[Edge; DEGREE]>,
    /// The edges of each check, to inputs counted from the layer's first.
    pub(super) by_check: Vec<Vec<Edge>>,
}

impl Layer {
    /// Draws a graph whose checks, at least [`DEGREE`] of them, have nearly equal degrees.
    pub(super) fn new(
        lanes: usize,
        inputs: Range<usize>,
        checks: usize,
        random: &mut SplitMix64,
    ) -> Self {
        let mut dealer = Dealer {
            lanes,
            checks,
            deck: Vec::new(),
            paths: HashSet::new(),
            hands: HashSet::new(),
            random,
        };
        let by_input: Vec<_> = inputs.clone().map(|_| dealer.deal()).collect();
        let mut by_check = vec![Vec::new(); checks];
        for (edges, block) in by_input.iter().zip(0..) {
            for edge in edges {
                by_check[edge.block as usize].push(Edge { block, ..*edge });
            }
        }
        let checks = inputs.end..inputs.end + checks;
        Self {
            lanes,
            inputs,
            checks,
            by_input,
            by_check,
        }
    }

    /// Adds to each check the sum of its inputs. Zeros become the right check bits, and
    /// received check bits become a one for each unsatisfied check.
    pub(super) fn add_to_checks(&self, inputs: &[u64], checks: &mut [u64]) {
        for (&input, edges) in inputs.iter().zip(&self.by_input) {
            for edge in edges {
                checks[edge.block as usize] ^= self.towards_check(input, edge.shift);
            }
        }
    }

    /// The layer's inputs and checks within a codeword.
    pub(super) fn split<'a>(&self, word: &'a mut [u64]) -> (&'a mut [u64], &'a mut [u64]) {
        word[self.inputs.start..self.checks.end].split_at_mut(self.inputs.len())
    }

    pub(super) fn towards_check(&self, block: u64, shift: u32) -> u64 {
        let wrapped = block >> 1 >> (self.lanes as u32 - 1 - shift);
        (block << shift | wrapped) & bits::mask(self.lanes)
    }

    pub(super) fn towards_input(&self, block: u64, shift: u32) -> u64 {
        self.towards_check(block, shift.wrapping_neg() & (self.lanes as u32 - 1))
    }
}

/// Two checks that share an input, and their relative shift. A repeated one is a 4-cycle.
type Path = (u32, u32, u32);

/// Deals checks to inputs from a deck that gets one more of each check whenever it runs low.
struct Dealer<'a> {
    lanes: usize,
    checks: usize,
    deck: Vec<u32>,
    /// The paths through each input so far, singly and together.
    paths: HashSet<Path>,
    hands: HashSet<Vec<Path>>,
    random: &'a mut SplitMix64,
}

impl Dealer<'_> {
    /// The hand with the fewest 4-cycles among a few. Above all it avoids repeating a hand, which
    /// would make a codeword of two bits.
    fn deal(&mut self) -> [Edge; DEGREE] {
        while self.deck.len() < 4 * DEGREE {
            self.deck.extend(0..self.checks as u32);
        }
        let mut best = self.draw();
        for _ in 1..TRIES {
            if best.faults == 0 {
                break;
            }
            best = std::cmp::min_by_key(best, self.draw(), |hand| hand.faults);
        }
        best.places.sort_unstable();
        for &place in best.places.iter().rev() {
            self.deck.swap_remove(place);
        }
        self.paths.extend(&best.paths);
        self.hands.insert(best.paths);
        best.edges
    }

    fn draw(&mut self) -> Hand {
        let mut places = [0; DEGREE];
        let mut edges = [Edge { block: 0, shift: 0 }; DEGREE];
        let mut paths = Vec::new();
        for held in 0..DEGREE {
            let mut misses = 0;
            let block = loop {
                places[held] = self.below(self.deck.len());
                let block = self.deck[places[held]];
                if edges[..held].iter().all(|edge| edge.block != block) {
                    break block;
                }
                misses += 1;
                if misses == TRIES {
                    self.deck.extend(0..self.checks as u32);
                }
            };
            edges[held] = Edge {
                block,
                shift: self.below(self.lanes) as u32,
            };
            paths.extend(
                edges[..held]
                    .iter()
                    .map(|&other| self.path(edges[held], other)),
            );
        }
        paths.sort_unstable();
        let cycles = paths
            .iter()
            .filter(|path| self.paths.contains(path))
            .count();
        let faults = cycles + usize::from(self.hands.contains(&paths));
        Hand {
            places,
            edges,
            paths,
            faults,
        }
    }

    fn path(&self, a: Edge, b: Edge) -> Path {
        let (a, b) = if a.block < b.block { (a, b) } else { (b, a) };
        (
            a.block,
            b.block,
            a.shift.wrapping_sub(b.shift) % self.lanes as u32,
        )
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.random.next_u64() % bound as u64) as usize
    }
}

/// Distinct checks for one input, and where they lie in the deck.
struct Hand {
    places: [usize; DEGREE],
    edges: [Edge; DEGREE],
    paths: Vec<Path>,
    faults: usize,
}
