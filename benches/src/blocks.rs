//! Input for the lane kernels, shaped as the default engine's is.

use hh_sketch::hash::SplitMix64;
use hh_sketch::lanes::{LAYER_LINES, LaneTable, LayeredBlock};

pub const LAYERS: usize = 12;

/// An empty substream, and `count` blocks of random updates of weight 1.
pub fn substream(count: usize) -> (LaneTable, Vec<LayeredBlock<LAYERS>>) {
    let mut random = SplitMix64::new(1);
    let mut blocks = vec![LayeredBlock::default(); count];
    for block in &mut blocks {
        block
            .names
            .as_flattened_mut()
            .fill_with(|| (random.next_u64() % LAYER_LINES as u64) as u16);
        block
            .patterns
            .as_flattened_mut()
            .fill_with(|| random.next_u64() as u16);
        block.weights.fill(1);
    }
    (LaneTable::new(LAYERS * LAYER_LINES), blocks)
}
