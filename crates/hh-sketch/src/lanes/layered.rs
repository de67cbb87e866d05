//! Updates that touch one line in each of several small layers.

/// Lines in a layer. Layer `j` of a table is its lines `16j..16(j + 1)`.
pub const LAYER_LINES: usize = 16;

/// Updates in a [`LayeredBlock`].
pub const BLOCK_UPDATES: usize = 32;

/// A block of updates, each a stroke in every one of `LAYERS` layers, up to 64.
///
/// The arrays run across updates, so that code that fills them vectorises.
/// An update of weight 0 does nothing, which is how a short block is padded.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
#[non_exhaustive]
pub struct LayeredBlock<const LAYERS: usize> {
    /// The line within each layer, taken modulo [`LAYER_LINES`].
    pub names: [[u16; BLOCK_UPDATES]; LAYERS],
    /// The pattern in each layer.
    pub patterns: [[u16; BLOCK_UPDATES]; LAYERS],
    /// Each update's weight.
    pub weights: [i64; BLOCK_UPDATES],
}

impl<const LAYERS: usize> Default for LayeredBlock<LAYERS> {
    fn default() -> Self {
        Self {
            names: [[0; BLOCK_UPDATES]; LAYERS],
            patterns: [[0; BLOCK_UPDATES]; LAYERS],
            weights: [0; BLOCK_UPDATES],
        }
    }
}

impl<const LAYERS: usize> LayeredBlock<LAYERS> {
    /// The table line that an update touches in a layer.
    #[inline(always)]
    pub(super) fn line(&self, layer: usize, update: usize) -> usize {
        layer * LAYER_LINES + usize::from(self.names[layer][update]) % LAYER_LINES
    }
}
