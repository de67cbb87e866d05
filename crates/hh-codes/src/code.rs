//! The trait of block codes, and the checks of its arguments.

use crate::Error;
use std::sync::Arc;

/// A block code whose codewords are cut into equal chunks of at most 64 bits.
///
/// A message is `message_bits().div_ceil(8)` bytes, least significant bit first, so an integer's
/// `to_le_bytes` is one. Bits past `message_bits` are zero.
pub trait Code {
    /// The length of a message in bits.
    fn message_bits(&self) -> usize;

    /// The number of chunks in a codeword.
    fn chunks(&self) -> usize;

    /// The width of a chunk in bits, from 1 to 64.
    fn chunk_bits(&self) -> usize;

    /// Writes the codeword of `message` to `chunks`.
    ///
    /// # Errors
    /// If either slice has the wrong length, or the message has a bit set past its end.
    fn encode(&self, message: &[u8], chunks: &mut [u64]) -> Result<(), Error>;

    /// Finds the message from a damaged codeword, in which `None` is an erased chunk.
    ///
    /// Damage past the code's reach is reported, unless it brings the word close to another
    /// codeword; no decoder can tell that case from a success.
    ///
    /// # Errors
    /// [`Error::Uncorrectable`] if no codeword is found close enough; other errors if the number of
    /// chunks is wrong or a chunk is too wide.
    fn decode(&self, chunks: &[Option<u64>]) -> Result<Decoded, Error>;
}

/// A decoded message, and how far the received word was from its codeword.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The message.
    pub message: Vec<u8>,
    /// How many chunks were present but wrong.
    pub errors: usize,
    /// How many chunks were missing.
    pub erasures: usize,
}

impl Decoded {
    /// The result of a decoder.
    pub fn new(message: Vec<u8>, errors: usize, erasures: usize) -> Self {
        Self {
            message,
            errors,
            erasures,
        }
    }
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<C: Code + ?Sized> Code for $pointer {
            fn message_bits(&self) -> usize {
                (**self).message_bits()
            }

            fn chunks(&self) -> usize {
                (**self).chunks()
            }

            fn chunk_bits(&self) -> usize {
                (**self).chunk_bits()
            }

            fn encode(&self, message: &[u8], chunks: &mut [u64]) -> Result<(), Error> {
                (**self).encode(message, chunks)
            }

            fn decode(&self, chunks: &[Option<u64>]) -> Result<Decoded, Error> {
                (**self).decode(chunks)
            }
        }
    )*};
}

forward!(&C, Box<C>, Arc<C>);

pub(crate) fn check_encode(code: &impl Code, message: &[u8], chunks: &[u64]) -> Result<(), Error> {
    let bits = code.message_bits();
    check_length("message bytes", bits.div_ceil(8), message.len())?;
    if message
        .get(bits / 8)
        .is_some_and(|last| last >> (bits % 8) != 0)
    {
        return Err(Error::MessageTooWide { bits });
    }
    check_length("chunks", code.chunks(), chunks.len())
}

pub(crate) fn check_decode(code: &impl Code, chunks: &[Option<u64>]) -> Result<(), Error> {
    check_length("chunks", code.chunks(), chunks.len())?;
    let bits = code.chunk_bits();
    let too_wide = |chunk: &Option<u64>| chunk.unwrap_or(0) > crate::bits::mask(bits);
    match chunks.iter().position(too_wide) {
        Some(index) => Err(Error::ChunkTooWide { index, bits }),
        None => Ok(()),
    }
}

fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        return Ok(());
    }
    Err(Error::Length {
        what,
        expected,
        found,
    })
}
