//! Binning: updates wait by substream, and a few hundred are applied while its lines are in cache.

use super::scrambler::Scrambler;
use super::spelling::{ALL_LAYERS, SCHEME};
use crate::Backend;
use hh_sketch::lanes::{BLOCK_UPDATES, LaneTable, LayeredBlock, prefetch};

const BIN: usize = 256;
/// A cache line more than a bin, so that the bins' ends do not compete for one cache set.
const STRIDE: usize = BIN + 4;

const LINES_PER_BLOCK: usize = super::SUBSTREAM_LINES / (BIN / BLOCK_UPDATES);

#[derive(Clone)]
pub(super) struct Bins {
    scrambler: Scrambler,
    backend: Backend,
    /// `(word, weight)` pairs. Empty until the first update.
    queues: Vec<[(u64, i64); STRIDE]>,
    lengths: Vec<u8>,
    blocks: Vec<LayeredBlock<ALL_LAYERS>>,
}

impl Bins {
    pub(super) fn new(scrambler: Scrambler, backend: Backend) -> Self {
        Self {
            scrambler,
            backend,
            queues: Vec::new(),
            lengths: Vec::new(),
            blocks: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, updates: &[(u64, i64)], substreams: &mut [LaneTable]) {
        if self.queues.is_empty() && !updates.is_empty() {
            self.queues.resize(substreams.len(), [(0, 0); STRIDE]);
            self.lengths.resize(substreams.len(), 0);
            self.blocks
                .resize(BIN / BLOCK_UPDATES, LayeredBlock::default());
        }
        let (scrambler, queues) = (self.scrambler, &mut self.queues[..]);
        let lengths = &mut self.lengths[..queues.len()];
        for &(id, weight) in updates {
            let word = scrambler.word(id);
            let substream = scrambler.substream(word);
            let length = lengths[substream];
            queues[substream][usize::from(length)] = (word, weight);
            prefetch(&queues[substream], usize::from(length.wrapping_add(8)));
            lengths[substream] = length.wrapping_add(1);
            if length == u8::MAX {
                apply(
                    &queues[substream][..BIN],
                    &mut self.blocks,
                    &mut substreams[substream],
                    self.backend,
                );
            }
        }
    }

    /// Applies every waiting update.
    pub(super) fn drain(&mut self, substreams: &mut [LaneTable]) {
        for ((queue, length), table) in self
            .queues
            .iter_mut()
            .zip(&mut self.lengths)
            .zip(substreams)
        {
            let length = usize::from(std::mem::take(length));
            let padded = &mut queue[..length.next_multiple_of(BLOCK_UPDATES)];
            padded[length..].fill((0, 0));
            if length > 0 {
                apply(padded, &mut self.blocks, table, self.backend);
            }
        }
    }
}

#[inline(never)]
fn apply(
    queue: &[(u64, i64)],
    blocks: &mut [LayeredBlock<ALL_LAYERS>],
    table: &mut LaneTable,
    backend: Backend,
) {
    let (scheme, (queue, _)) = (&*SCHEME, queue.as_chunks());
    backend.vectorize(
        #[inline(always)]
        || {
            prefetch(queue, 0);
            for (index, (updates, block)) in queue.iter().zip(&mut *blocks).enumerate() {
                // The table arrives while the words are spelled.
                prefetch(queue, index + 1);
                table.prefetch(index * LINES_PER_BLOCK..(index + 1) * LINES_PER_BLOCK);
                scheme.spell_block(updates, block);
            }
        },
    );
    table
        .add_layered(backend, &blocks[..queue.len()])
        .expect("the tally keeps room for every buffered weight");
}
