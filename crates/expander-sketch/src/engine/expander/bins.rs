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
        let (blocks, backend) = (&mut self.blocks[..], self.backend);
        backend.vectorize(
            #[inline(always)]
            move || {
                let (mut words, mut places) = ([0; BIN], [0; BIN]);
                for chunk in updates.chunks(BIN) {
                    for ((word, place), &(id, _)) in words.iter_mut().zip(&mut places).zip(chunk) {
                        *word = scrambler.word(id);
                        *place = scrambler.substream(*word) as u32;
                    }
                    for ((&word, &place), &(_, weight)) in words.iter().zip(&places).zip(chunk) {
                        let (queue, length) =
                            (&mut queues[place as usize], &mut lengths[place as usize]);
                        let at = usize::from(*length);
                        *length = length.wrapping_add(1);
                        queue[at] = (word, weight);
                        prefetch(queue, at + 4);
                        if at == BIN - 1 {
                            apply(
                                &queue[..BIN],
                                blocks,
                                &mut substreams[place as usize],
                                backend,
                            );
                        }
                    }
                }
            },
        );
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
