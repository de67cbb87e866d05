//! Spielman's linear-time encodable and decodable code.

mod beliefs;
mod flip;
mod interleave;
mod layer;

use crate::code::{check_decode, check_encode};
use crate::error::in_range;
use crate::{Code, Decoded, Error, bits};
use beliefs::Beliefs;
use interleave::Interleaver;
use layer::Layer;
use rand_xoshiro::{SplitMix64, rand_core::SeedableRng};
use std::fmt;

/// A message of fewer blocks than this ends the recursion.
const BASE_BLOCKS: usize = 16;

/// The most sweeps of message passing. Being constant, it keeps decoding linear.
const SWEEPS: usize = 32;

/// Spielman's code of rate 1/4, encoded and decoded in time linear in its length.
///
/// The codeword of k bits is the message; then the codeword, by recursion, of k/2 check bits on the
/// message; then k check bits on that inner codeword. Each check bit sums its neighbours in a
/// sparse bipartite graph. The bits are interleaved and cut into chunks, so a burst does no more
/// harm than as many scattered faults.
///
/// Decoding is Spielman's bit flipping, layer by layer. Erasures, and errors that flipping leaves,
/// go to a fixed number of rounds of message passing on the same layers. A message is returned only
/// if its codeword is close to the received word: five times the wrong bits plus the erased bits
/// are at most half of all bits. With erasures alone, the answer is never wrong.
///
/// The graphs are pseudo-random and their expansion is not certified, so the corrected share is
/// measured, not proved: for long messages about 7% of bits wrong, or 40% of chunks erased. Below
/// a few hundred bits, heavy damage now and then leads to another codeword, and
/// [`ReedSolomon`](crate::ReedSolomon) is the stronger code.
/// Codewords are the same in every release.
#[derive(Clone, PartialEq, Eq)]
pub struct Spielman {
    message_bits: usize,
    /// The bits in a block: a power of two up to 64.
    lanes: usize,
    /// In the order of encoding; decoding takes them in reverse.
    layers: Vec<Layer>,
    interleaver: Interleaver,
}

impl Spielman {
    /// The code for messages of `message_bits` bits, cut into chunks of `chunk_bits` bits.
    ///
    /// From 256 bits on, a message is padded to whole blocks of at most 1/32 of its length.
    /// Building takes linear time. A long code holds about 6 bytes for each message bit, and message
    /// passing borrows about 32 more.
    ///
    /// # Errors
    /// Unless 8 ≤ `message_bits` ≤ 2^24 and 1 ≤ `chunk_bits` ≤ 64.
    pub fn new(message_bits: usize, chunk_bits: usize) -> Result<Self, Error> {
        in_range("message_bits", message_bits, 8, 1 << 24)?;
        in_range("chunk_bits", chunk_bits, 1, 64)?;
        let lanes = match message_bits {
            ..256 => 1,
            256..1024 => 8,
            1024..2048 => 32,
            _ => 64,
        };
        let blocks = message_bits.div_ceil(lanes);
        let mut layers = Vec::new();
        add_layers(
            &mut layers,
            lanes,
            0,
            blocks,
            &mut SplitMix64::seed_from_u64(0),
        );
        let interleaver = Interleaver::new(4 * blocks, lanes, chunk_bits);
        Ok(Self {
            message_bits,
            lanes,
            layers,
            interleaver,
        })
    }

    fn message_blocks(&self) -> usize {
        self.message_bits.div_ceil(self.lanes)
    }

    /// Extends the blocks of a message to those of its codeword.
    fn complete(&self, mut word: Vec<u64>) -> Vec<u64> {
        word.resize(4 * self.message_blocks(), 0);
        for layer in &self.layers {
            let (inputs, checks) = layer.split(&mut word);
            layer.add_to_checks(inputs, checks);
        }
        word
    }

    fn by_flipping(&self, received: &Received) -> Option<Vec<u64>> {
        let mut word = received.word.clone();
        for layer in self.layers.iter().rev() {
            flip::reduce_errors(layer, &mut word);
        }
        word.truncate(self.message_blocks());
        let last = word.len() - 1;
        word[last] &= bits::mask(self.message_bits - last * self.lanes);
        self.codeword_if_close(word, received)
    }

    fn by_beliefs<const LANES: usize>(&self, received: &Received) -> Option<Vec<u64>> {
        let mut beliefs = Beliefs::<LANES>::new(&self.layers, &received.word, &received.known);
        (0..SWEEPS).find_map(|_| {
            beliefs.sweep(&self.layers);
            self.codeword_if_close(beliefs.decide(self.message_bits)?, received)
        })
    }

    fn codeword_if_close(&self, message: Vec<u64>, received: &Received) -> Option<Vec<u64>> {
        let codeword = self.complete(message);
        let blocks = codeword.iter().zip(&received.word).zip(&received.known);
        let wrong = blocks.map(|((ours, theirs), known)| ((ours ^ theirs) & known).count_ones());
        let wrong = wrong.sum::<u32>() as usize;
        (wrong <= received.most_wrong).then_some(codeword)
    }

    fn nearby_codeword(&self, chunks: &[Option<u64>]) -> Option<Vec<u64>> {
        let (word, known) = self.interleaver.gather(chunks);
        let bits = word.len() * self.lanes;
        let erased = bits
            - known
                .iter()
                .map(|block| block.count_ones() as usize)
                .sum::<usize>();
        let most_wrong = (bits / 2).checked_sub(erased)? / 5;
        let received = Received {
            word,
            known,
            most_wrong,
        };
        // Flipping would have to guess the erased bits, and could not tell a tie from an answer.
        let flipped = (erased == 0).then(|| self.by_flipping(&received)).flatten();
        flipped.or_else(|| match self.lanes {
            1 => self.by_beliefs::<1>(&received),
            8 => self.by_beliefs::<8>(&received),
            32 => self.by_beliefs::<32>(&received),
            _ => self.by_beliefs::<64>(&received),
        })
    }
}

/// A damaged codeword in blocks.
struct Received {
    word: Vec<u64>,
    /// A one for each bit that is not erased.
    known: Vec<u64>,
    /// In how many of those bits an acceptable codeword may differ.
    most_wrong: usize,
}

/// Adds the layers that turn the `blocks` blocks at `start` into four times as many.
fn add_layers(
    layers: &mut Vec<Layer>,
    lanes: usize,
    start: usize,
    blocks: usize,
    random: &mut SplitMix64,
) {
    let message = start..start + blocks;
    if blocks < BASE_BLOCKS {
        layers.push(Layer::new(lanes, message, 3 * blocks, random));
        return;
    }
    let half = blocks.div_ceil(2);
    let inner = message.end..message.end + 4 * half;
    layers.push(Layer::new(lanes, message, half, random));
    add_layers(layers, lanes, inner.start, half, random);
    layers.push(Layer::new(lanes, inner, 3 * blocks - 4 * half, random));
}

impl Code for Spielman {
    fn message_bits(&self) -> usize {
        self.message_bits
    }

    fn chunks(&self) -> usize {
        self.interleaver.chunks()
    }

    fn chunk_bits(&self) -> usize {
        self.interleaver.chunk_bits
    }

    fn encode(&self, message: &[u8], chunks: &mut [u64]) -> Result<(), Error> {
        check_encode(self, message, chunks)?;
        let blocks = bits::unpack(message, self.lanes).take(self.message_blocks());
        self.interleaver
            .spread(&self.complete(blocks.collect()), chunks);
        Ok(())
    }

    fn decode(&self, chunks: &[Option<u64>]) -> Result<Decoded, Error> {
        check_decode(self, chunks)?;
        let codeword = self.nearby_codeword(chunks).ok_or(Error::Uncorrectable)?;
        let mut sent = vec![0; chunks.len()];
        self.interleaver.spread(&codeword, &mut sent);
        let erasures = chunks.iter().filter(|chunk| chunk.is_none()).count();
        let differing = chunks
            .iter()
            .zip(sent)
            .filter(|&(&got, sent)| got != Some(sent))
            .count();
        let mut message = bits::pack(
            codeword[..self.message_blocks()].iter().copied(),
            self.lanes,
        );
        message.truncate(self.message_bits.div_ceil(8));
        Ok(Decoded::new(message, differing - erasures, erasures))
    }
}

impl fmt::Debug for Spielman {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spielman")
            .field("message_bits", &self.message_bits)
            .field("chunk_bits", &self.chunk_bits())
            .finish()
    }
}
