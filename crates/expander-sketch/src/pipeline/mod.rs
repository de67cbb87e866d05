//! The stages that the expander engines share: layers suggest chunks, agreed suggestions make the
//! chunk graph, a [`Clusterer`] separates the keys in it, and a [`Code`] decodes each cluster.

mod chunk_graph;
mod clusterer;

pub(crate) use chunk_graph::{Chunk, ChunkGraph, Layers};
pub use clusterer::{Clusterer, CutGrabClose};
pub use hh_codes::{self as codes, Code};
pub use hh_expander::{self as expanders, Expander};
