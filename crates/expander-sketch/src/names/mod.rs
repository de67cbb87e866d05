//! Text keys: their 64-bit fingerprints, and the pool from which their bytes are recovered.

mod cache;
mod fingerprint;
mod naming;
mod pool;
mod strokes;

pub(crate) use cache::TextCache;
pub(crate) use fingerprint::Fingerprint;
pub use fingerprint::MAX_KEY_BYTES;
pub(crate) use pool::NamePool;
