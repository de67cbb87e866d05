//! Sketch files: a header, a body and a checksum. `docs/file-format.md` specifies the bytes.

mod atomic;
mod body;
#[cfg(feature = "serde")]
mod serde;

use crate::{Error, ExpanderSketch};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use twox_hash::XxHash3_64;

/// The first bytes of every sketch file.
pub const MAGIC: [u8; 8] = *b"\x89HHS\r\n\x1a\n";

/// The version of the file format that this release writes. It reads this and every earlier one.
pub const FORMAT_VERSION: u32 = 1;

/// The magic, the version and the body's length.
const HEADER_BYTES: usize = 20;
const CHECKSUM_BYTES: usize = 8;

impl ExpanderSketch {
    /// The sketch as a file's bytes, which every later release can open.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [&MAGIC[..], &FORMAT_VERSION.to_le_bytes(), &[0; 8]].concat();
        body::write(self, &mut bytes);
        let body_bytes = (bytes.len() - HEADER_BYTES) as u64;
        bytes[HEADER_BYTES - 8..HEADER_BYTES].copy_from_slice(&body_bytes.to_le_bytes());
        bytes.extend(XxHash3_64::oneshot(&bytes).to_le_bytes());
        bytes
    }

    /// Opens a sketch. Nothing large is allocated until the checksum has passed.
    ///
    /// # Errors
    /// [`Error::NotASketch`], [`Error::NewerFormat`] or [`Error::Damaged`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (promised, found) = (promised_length(bytes)?, bytes.len() as u64);
        if found < promised {
            return Err(Error::damaged(format!(
                "it is truncated, with {found} of its {promised} bytes"
            )));
        }
        if found > promised {
            return Err(Error::damaged(format!(
                "other data follows its {promised} bytes"
            )));
        }
        let (checked, checksum) = bytes.split_at(bytes.len() - CHECKSUM_BYTES);
        if XxHash3_64::oneshot(checked).to_le_bytes() != checksum {
            return Err(Error::damaged("its checksum does not match"));
        }
        body::read(&checked[HEADER_BYTES..])
    }

    /// Opens the one sketch that `reader` holds. Anything else is refused from its first bytes.
    ///
    /// # Errors
    /// As [`from_bytes`](Self::from_bytes), and [`Error::Io`].
    pub fn read_from(mut reader: impl Read) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        reader
            .by_ref()
            .take(HEADER_BYTES as u64)
            .read_to_end(&mut bytes)?;
        // One byte more than promised shows whether anything follows.
        let rest = promised_length(&bytes)? - HEADER_BYTES as u64 + 1;
        reader.take(rest).read_to_end(&mut bytes)?;
        Self::from_bytes(&bytes)
    }

    /// Opens a sketch file.
    ///
    /// # Errors
    /// As [`read_from`](Self::read_from).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_from(File::open(path)?)
    }

    /// Writes a sketch file atomically: after a failure or a kill, the old file is still whole.
    ///
    /// # Errors
    /// [`Error::Io`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(atomic::write(path.as_ref(), &self.to_bytes())?)
    }
}

/// Checks the header, and returns the length of the whole file.
fn promised_length(bytes: &[u8]) -> Result<u64, Error> {
    if bytes.is_empty() || !bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic) {
        return Err(Error::NotASketch);
    }
    let Some(&[.., v0, v1, v2, v3, l0, l1, l2, l3, l4, l5, l6, l7]) =
        bytes.first_chunk::<HEADER_BYTES>()
    else {
        return Err(Error::damaged("it is truncated within its header"));
    };
    match u32::from_le_bytes([v0, v1, v2, v3]) {
        0 => return Err(Error::damaged("its format version is 0")),
        1..=FORMAT_VERSION => {}
        found => {
            return Err(Error::NewerFormat {
                found,
                supported: FORMAT_VERSION,
            });
        }
    }
    match u64::from_le_bytes([l0, l1, l2, l3, l4, l5, l6, l7]) {
        length @ ..=body::MAX_BYTES => Ok(length + (HEADER_BYTES + CHECKSUM_BYTES) as u64),
        length => Err(Error::damaged(format!(
            "it claims a length of {length} bytes"
        ))),
    }
}
