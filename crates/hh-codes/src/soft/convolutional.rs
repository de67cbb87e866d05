//! A tail-biting convolutional code, laid out so that encoding is a few XORs of whole words.

use crate::Error;
use std::array;

const WORD_BITS: usize = 16;
const MEMORY: usize = 6;
const STATES: usize = 1 << MEMORY;
/// Bit k is the tap on the input k steps back. Both have the first and last tap, which makes the
/// four branches of a butterfly share one metric.
const GENERATORS: [usize; 2] = [0o171, 0o133];
/// Steps run before and after the circle, for the survivors to agree on its ends.
const OVERLAP: usize = 64;
/// Words encoded at once, and so the most that encoding reads past the message.
const BLOCK: usize = 16;

/// The rate-1/2 code of constraint length 7 and free distance 10, for messages of any length.
///
/// A message is `n` 16-bit words and its codeword is `2n`. The trellis runs through bit 0 of every
/// word, then bit 1 and so on, in a circle. So the bits of one coded word are far apart in it, and
/// losing a whole word costs only scattered erasures.
///
/// The decoder always returns a message: check it by other means, such as a hash.
///
/// ```
/// use hh_codes::soft::Convolutional;
///
/// let mut code = Convolutional::new();
/// let mut soft: Vec<[f32; 16]> = (code.encode(b"sixteen bytes ok").iter())
///     .map(|word| std::array::from_fn(|bit| f32::from(word >> bit & 1) - 0.5))
///     .collect();
/// soft[3] = [0.0; 16];
/// assert_eq!(Convolutional::decode(&soft)?, b"sixteen bytes ok");
/// # Ok::<(), hh_codes::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Convolutional {
    register: Vec<u8>,
    codeword: Vec<u16>,
}

impl Convolutional {
    /// An encoder, which keeps its buffers between messages.
    pub fn new() -> Self {
        Self::default()
    }

    /// The codeword of `message`, read as little-endian words and padded with a zero byte if odd.
    #[inline(always)]
    pub fn encode(&mut self, message: &[u8]) -> &[u16] {
        let words = message.len().div_ceil(2);
        if self.codeword.len() < 2 * words + BLOCK {
            self.register.resize(2 * (MEMORY + words + BLOCK), 0);
            self.codeword.resize(2 * words + BLOCK, 0);
        }
        self.register[2 * MEMORY..][..message.len()].copy_from_slice(message);
        self.register[2 * MEMORY + message.len()] = 0;
        let (register, _) = self.register.as_chunks_mut::<2>();
        // Before word 0 come the last words, one bit lower: that closes the circle.
        for at in (0..MEMORY).rev() {
            register[at] = u16::from_le_bytes(register[at + words])
                .rotate_left(1)
                .to_le_bytes();
        }
        for (half, generator) in GENERATORS.into_iter().enumerate() {
            for start in (0..words).step_by(BLOCK) {
                let window = &register[start..][..MEMORY + BLOCK];
                let mut coded = [0; BLOCK];
                for back in (0..=MEMORY).filter(|back| generator >> back & 1 == 1) {
                    for (at, coded) in coded.iter_mut().enumerate() {
                        *coded ^= u16::from_le_bytes(window[at + MEMORY - back]);
                    }
                }
                self.codeword[half * words + start..][..BLOCK].copy_from_slice(&coded);
            }
        }
        &self.codeword[..2 * words]
    }

    /// The likeliest message, by Viterbi's algorithm in time and space linear in its length.
    ///
    /// `soft[i][b]` is bit `b` of coded word `i`. The message has one byte for each coded word.
    ///
    /// # Errors
    /// If the number of words is odd.
    #[inline(always)]
    pub fn decode(soft: &[[f32; WORD_BITS]]) -> Result<Vec<u8>, Error> {
        let words = soft.len() / 2;
        if soft.len() != 2 * words {
            return Err(Error::Length {
                what: "coded words",
                expected: 2 * words + 2,
                found: soft.len(),
            });
        }
        let steps = words * WORD_BITS;
        let mut message = vec![0; 2 * words];
        if steps == 0 {
            return Ok(message);
        }
        let place = |step: usize| (step % words, step / words % WORD_BITS);
        let signs = GENERATORS.map(branch_signs);
        let mut metrics = [0.0; STATES];
        let mut choices = vec![[[false; STATES / 2]; 2]; steps + 2 * OVERLAP];
        let (mut word, mut bit) = (0, 0);
        for choice in &mut choices {
            advance(
                &mut metrics,
                choice,
                &signs,
                [soft[word][bit], soft[words + word][bit]],
            );
            (word, bit) = if word + 1 < words {
                (word + 1, bit)
            } else {
                (0, (bit + 1) % WORD_BITS)
            };
        }
        let mut state = (0..STATES)
            .max_by(|&a, &b| metrics[a].total_cmp(&metrics[b]))
            .unwrap_or(0);
        for (step, choice) in choices.iter().enumerate().skip(OVERLAP).rev() {
            if step < steps + OVERLAP {
                let (word, bit) = place(step);
                message[2 * word + bit / 8] |= (state as u8 & 1) << (bit % 8);
            }
            state = state >> 1 | usize::from(choice[state & 1][state >> 1]) << (MEMORY - 1);
        }
        Ok(message)
    }
}

/// What a generator emits, as ±1, when each of the lower states takes a 0.
fn branch_signs(generator: usize) -> [f32; STATES / 2] {
    array::from_fn(|state| {
        if ((state << 1) & generator).count_ones() % 2 == 1 {
            1.0
        } else {
            -1.0
        }
    })
}

/// One step of the trellis. `choice[input][i]` records whether state `2i + input` came from `i + 32`.
#[inline(always)]
fn advance(
    metrics: &mut [f32; STATES],
    choice: &mut [[bool; STATES / 2]; 2],
    signs: &[[f32; STATES / 2]; 2],
    received: [f32; 2],
) {
    let old = *metrics;
    for state in 0..STATES / 2 {
        let branch = signs[0][state] * received[0] + signs[1][state] * received[1];
        // Only differences matter, and small metrics keep their precision.
        let (low, high) = (old[state] - old[0], old[state + STATES / 2] - old[0]);
        for (input, branch) in [branch, -branch].into_iter().enumerate() {
            let from_high = high - branch > low + branch;
            choice[input][state] = from_high;
            metrics[2 * state + input] = if from_high {
                high - branch
            } else {
                low + branch
            };
        }
    }
}
