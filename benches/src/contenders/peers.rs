//! Other crates, each through its fastest interface.

use super::Outcome;
use crate::stream::{Item, Owned, Stream};
use crate::timing::timed;
use anyhow::Result;
use asap_sketchlib::{CountSketchWithHeap, FastPath, OwnedDataInput, Vector2D};
use datasketches::frequencies::{ErrorType, FrequentItemsSketch};
use std::borrow::Borrow;
use std::cmp::Reverse;

/// What a slot of a counter-based sketch takes: a u64 key or fingerprint, and a count.
const SLOT_BYTES: usize = 16;
const DECAY: f64 = 0.9;

fn id<K: Item>(key: &Owned<K>) -> u64 {
    K::id(key.borrow())
}

fn heap<K: Item>(key: &Owned<K>) -> usize {
    K::heap(key.borrow())
}

pub fn frequent_items<K: Item>(stream: &Stream<K>, k: usize, bytes: usize) -> Result<Outcome> {
    let mut sketch = FrequentItemsSketch::<Owned<K>>::new(bytes / SLOT_BYTES)?;
    let ((), seconds) = timed(|| {
        stream
            .keys
            .iter()
            .for_each(|key| sketch.update_ref(key.borrowed()))
    });
    let (rows, query_seconds) = timed(|| sketch.frequent_items(ErrorType::NoFalseNegatives));
    let stored = sketch.current_map_capacity() * K::heap(stream.keys[0].borrowed());
    let listed = rows.iter().take(k).map(|row| id::<K>(row.item())).collect();
    Ok(Outcome {
        seconds,
        query_seconds,
        bytes: sketch.estimated_size() + stored,
        listed,
    })
}

macro_rules! heavykeeper {
    ($function:ident, $sketch:ident) => {
        pub fn $function<K: Item, const DEPTH: usize>(
            stream: &Stream<K>,
            k: usize,
            bytes: usize,
        ) -> Result<Outcome> {
            let width = bytes / SLOT_BYTES / DEPTH;
            let mut sketch = heavykeeper::$sketch::<Owned<K>>::with_seed(k, width, DEPTH, DECAY, 1);
            let ((), seconds) = timed(|| {
                stream
                    .keys
                    .iter()
                    .for_each(|key| sketch.add(key.borrowed(), 1))
            });
            let (nodes, query_seconds) = timed(|| sketch.list());
            let listed = nodes.iter().map(|node| id::<K>(&node.item)).collect();
            Ok(Outcome {
                seconds,
                query_seconds,
                bytes: sketch.mem_bytes(heap::<K>),
                listed,
            })
        }
    };
}
heavykeeper!(top_k, TopK);
heavykeeper!(bucketed, BucketedTopK);
heavykeeper!(cuckoo, CuckooTopK);

pub fn count_sketch_with_heap<K: Item>(
    stream: &Stream<K>,
    k: usize,
    bytes: usize,
) -> Result<Outcome> {
    // Rows are a power of two wide, so three of them fill three quarters of the size.
    let mut sketch = CountSketchWithHeap::<Vector2D<i32>, FastPath>::new(3, bytes / 16, k);
    let ((), seconds) = timed(|| {
        stream.for_each(|key, weight| sketch.update_weighted(&key.input(), weight as i32))
    });
    let (entries, query_seconds) = timed(|| {
        let mut entries: Vec<_> = sketch.heap().heap().iter().collect();
        entries.sort_unstable_by_key(|entry| Reverse(entry.count));
        entries
    });
    let listed = entries.iter().filter_map(|entry| match &entry.key {
        OwnedDataInput::U64(key) => Some(*key),
        OwnedDataInput::String(key) => Some(<&str>::id(key)),
        _ => None,
    });
    Ok(Outcome {
        seconds,
        query_seconds,
        bytes: sketch.memory_bytes(),
        listed: listed.collect(),
    })
}

pub fn exact<K: Item>(stream: &Stream<K>, k: usize, _: usize) -> Result<Outcome> {
    let mut totals = foldhash::HashMap::<Owned<K>, i64>::default();
    let ((), seconds) = timed(|| {
        stream.for_each(|key, weight| match totals.get_mut(key.borrowed()) {
            Some(total) => *total += weight,
            None => drop(totals.insert(key.borrowed().to_owned(), weight)),
        });
    });
    let (top, query_seconds) = timed(|| {
        let mut all: Vec<_> = totals
            .iter()
            .map(|(key, total)| (Reverse(total.abs()), key))
            .collect();
        all.select_nth_unstable_by_key(k - 1, |entry| entry.0);
        all.truncate(k);
        all.sort_unstable();
        all
    });
    // The table is at most seven eighths full, and has a control byte for each slot.
    let table = totals.capacity() * 8 / 7 * (size_of::<(Owned<K>, i64)>() + 1);
    let bytes = table + totals.keys().map(heap::<K>).sum::<usize>();
    Ok(Outcome {
        seconds,
        query_seconds,
        bytes,
        listed: top.iter().map(|entry| id::<K>(entry.1)).collect(),
    })
}
