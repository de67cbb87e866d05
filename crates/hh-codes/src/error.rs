//! The crate's error type.

/// Why a code could not be built, or a word not encoded or decoded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is outside the range that the code supports.
    #[error("{name} must be from {min} to {max}, but is {value}")]
    OutOfRange {
        /// The parameter.
        name: &'static str,
        /// Its value.
        value: usize,
        /// The least value allowed.
        min: usize,
        /// The greatest value allowed.
        max: usize,
    },
    /// A slice has the wrong length.
    #[error("expected {expected} {what}, but got {found}")]
    Length {
        /// What the slice holds.
        what: &'static str,
        /// The length that the code needs.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// The last byte of a message has a bit set past the message's end.
    #[error("the message does not fit in {bits} bits")]
    MessageTooWide {
        /// The length of a message.
        bits: usize,
    },
    /// A received chunk has a bit set past the chunk's width.
    #[error("chunk {index} does not fit in {bits} bits")]
    ChunkTooWide {
        /// The chunk's position.
        index: usize,
        /// The width of a chunk.
        bits: usize,
    },
    /// The decoder found no codeword close to the received word.
    #[error("the word has more errors and erasures than the code can correct")]
    Uncorrectable,
}

pub(crate) fn in_range(
    name: &'static str,
    value: usize,
    min: usize,
    max: usize,
) -> Result<(), Error> {
    if (min..=max).contains(&value) {
        return Ok(());
    }
    Err(Error::OutOfRange {
        name,
        value,
        min,
        max,
    })
}
