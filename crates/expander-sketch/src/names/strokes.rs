//! Where a key's coded bytes go in the pool. This is part of the file format.

use super::Fingerprint;
use super::fingerprint::{CHECK_BYTES, MAX_KEY_BYTES};
use hh_codes::soft::Convolutional;
use hh_sketch::hash::SplitMix64;

/// The most lines that a key touches: one for each byte of its message.
pub(super) const MAX_STROKES: usize = MAX_KEY_BYTES + CHECK_BYTES;
/// Places are computed this many at once, so buffers need this much to spare.
pub(super) const BLOCK: usize = 16;

/// The seeded map from a fingerprint to lines of the pool, and to the bits that scramble each.
#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub(super) lines: u32,
    pub(super) seed: u64,
}

impl Placement {
    /// Fills the first `count` of `lines` and `scrambles`, and may write up to a block more.
    ///
    /// The pool is cut into `count` equal stretches from a random start, with one random line in
    /// each. So a key's lines are distinct, unless the pool has fewer than `count`.
    #[inline(always)]
    pub(super) fn place(self, id: u64, count: usize, lines: &mut [u32], scrambles: &mut [u16]) {
        let mut random = SplitMix64::new(id ^ self.seed);
        let start = (((random.next_u64() >> 32) * u64::from(self.lines)) >> 32) as u32;
        let stream = random.next_u64();
        let (base, step) = (stream as u32, (stream >> 32) as u32 | 1);
        let stretch = (self.lines / count as u32).max(1);
        let spread = stretch.min(1 << 16);
        let blocks = lines
            .as_chunks_mut::<BLOCK>()
            .0
            .iter_mut()
            .zip(scrambles.as_chunks_mut::<BLOCK>().0);
        for (block, (lines, scrambles)) in blocks.take(count.div_ceil(BLOCK)).enumerate() {
            for at in 0..BLOCK {
                let index = (block * BLOCK + at) as u32;
                let hash = mix(base.wrapping_add(index.wrapping_mul(step)));
                let line = start
                    .wrapping_add(index.wrapping_mul(stretch))
                    .wrapping_add(((hash >> 16) * spread) >> 16);
                lines[at] = line.min(line.wrapping_sub(self.lines));
                scrambles[at] = hash as u16;
            }
        }
        if count > self.lines as usize {
            lines[..count]
                .iter_mut()
                .for_each(|line| *line %= self.lines);
        }
    }
}

#[inline(always)]
fn mix(x: u32) -> u32 {
    let x = (x ^ x >> 16).wrapping_mul(0x21f0_aaad);
    let x = (x ^ x >> 15).wrapping_mul(0x735a_2d97);
    x ^ x >> 15
}

/// Turns keys into strokes.
#[derive(Clone)]
pub(super) struct Speller {
    pub(super) placement: Placement,
    code: Convolutional,
    padded: Vec<u8>,
}

impl Speller {
    pub(super) fn new(placement: Placement) -> Self {
        Self {
            placement,
            code: Convolutional::new(),
            padded: Vec::new(),
        }
    }

    /// Writes a key's strokes and returns how many. Scrambling keeps keys with a common prefix
    /// from adding up to a signal.
    #[inline(always)]
    pub(super) fn spell(
        &mut self,
        id: u64,
        text: &[u8],
        lines: &mut [u32],
        patterns: &mut [u16],
    ) -> usize {
        let fingerprint = Fingerprint(id);
        let mut message = text;
        if text.len() != fingerprint.message_bytes() {
            text.clone_into(&mut self.padded);
            if fingerprint.is_truncated() {
                self.padded.extend(fingerprint.prefix_check(text));
            }
            self.padded.resize(fingerprint.message_bytes(), 0);
            message = &self.padded;
        }
        let codeword = self.code.encode(message);
        self.placement.place(id, codeword.len(), lines, patterns);
        patterns
            .iter_mut()
            .zip(codeword)
            .for_each(|(pattern, word)| *pattern ^= word);
        codeword.len()
    }
}
