//! Feeding a sketch a whole batch in one call, so that it takes all of it or none.

use crate::errors::{exception, invalid};
use crate::keys::{Keys, TextChunk};
use crate::weights::Weights;
use arrow_array::Array;
use expander_sketch::{AsKey, Error, ExpanderSketch, Weight};
use pyo3::prelude::*;

/// Applies the rows that have both a key and a weight, and returns how many were skipped.
pub fn apply(sketch: &mut ExpanderSketch, keys: &Keys, weights: &Weights) -> PyResult<u64> {
    let rows = keys.rows();
    if let Some(weights) = weights.rows().filter(|&weights| weights != rows) {
        return Err(invalid(format_args!(
            "the batch has {rows} keys but {weights} weights"
        )));
    }
    let before = sketch.updates();
    let outcome = match keys {
        Keys::U64(chunks) if chunks.iter().any(|chunk| chunk.null_count() > 0) => {
            feed_sparse(sketch, chunks.iter().flatten(), weights)
        }
        Keys::U64(chunks) => match &chunks[..] {
            [chunk] => feed(sketch, chunk.values().iter(), weights),
            _ => feed(sketch, chunks.iter().flat_map(|c| &c.values()[..]), weights),
        },
        Keys::Text(chunks) if chunks.iter().any(TextChunk::has_nulls) => {
            feed_sparse(sketch, chunks.iter().flat_map(TextChunk::iter), weights)
        }
        Keys::Text(chunks) => feed(sketch, chunks.iter().flat_map(TextChunk::values), weights),
    };
    outcome.map_err(exception)?;
    Ok(rows as u64 - (sketch.updates() - before))
}

/// Without nulls to test for, the sketch's loops run as they do on slices.
fn feed<K: AsKey + Clone>(
    sketch: &mut ExpanderSketch,
    keys: impl Iterator<Item = K> + Clone,
    weights: &Weights,
) -> Result<(), Error> {
    match weights {
        Weights::Same(weight) if *weight == 1 => sketch.update_many(keys.map(|key| (key, 1i64))),
        Weights::Whole(chunks) if chunks.len() == 1 => {
            sketch.update_many(keys.zip(chunks[0].iter().copied()))
        }
        _ => feed_sparse(sketch, keys.map(Some), weights),
    }
}

fn feed_sparse<K: AsKey + Clone>(
    sketch: &mut ExpanderSketch,
    keys: impl Iterator<Item = Option<K>> + Clone,
    weights: &Weights,
) -> Result<(), Error> {
    match weights {
        Weights::Same(weight) => sketch.update_many(keys.flatten().map(|key| (key, *weight))),
        Weights::Whole(chunks) => {
            let rows = keys.zip(chunks.iter().flatten());
            sketch.update_many(rows.filter_map(|(key, &weight)| Some((key?, Weight::from(weight)))))
        }
        Weights::Mixed(chunks) => {
            let rows = keys.zip(chunks.iter().flatten());
            sketch.update_many(rows.filter_map(|(key, &weight)| key.zip(weight)))
        }
    }
}
