//! Helpers for the tests of the default engine.

use expander_sketch::{Builder, ExpanderSketch, Key, KeyType, Report};
use std::collections::HashSet;
use workloads::{Totals, text_key};

pub const KEY_TYPES: [KeyType; 2] = [KeyType::U64, KeyType::Text];

pub fn builder(key_type: KeyType, kib: usize) -> Builder {
    ExpanderSketch::builder()
        .key_type(key_type)
        .memory(kib << 10)
}

/// The key that stands for `id` in a sketch of this type.
pub fn key(key_type: KeyType, id: u64) -> Key {
    if key_type == KeyType::U64 {
        Key::U64(id)
    } else {
        Key::Text(text_key(id).into())
    }
}

pub fn sketch_of(builder: Builder, updates: &[(u64, i64)]) -> ExpanderSketch {
    let mut sketch = builder.build().unwrap();
    let key_type = sketch.settings().key_type();
    for &(id, weight) in updates {
        sketch.update(key(key_type, id), weight).unwrap();
    }
    sketch
}

/// Checks everything that a report promises, and returns the ids that it names.
pub fn check(sketch: &ExpanderSketch, report: &Report, totals: &Totals) -> HashSet<u64> {
    let key_type = sketch.settings().key_type();
    let fingerprint = |id| sketch.fingerprint(key(key_type, id)).unwrap();
    let ids: std::collections::HashMap<_, _> =
        totals.keys().map(|&id| (fingerprint(id), id)).collect();
    let (mut listed, mut named, mut outside) = (HashSet::new(), HashSet::new(), 0);
    for hit in &report.items {
        let id = *ids
            .get(&sketch.fingerprint(&hit.key).unwrap())
            .expect("no key is invented");
        assert!(listed.insert(id), "no key is listed twice");
        assert!(hit.lower <= hit.estimate && hit.estimate <= hit.upper);
        outside += usize::from(hit.lower > totals[&id] || hit.upper < totals[&id]);
        if hit.key == key(key_type, id) {
            named.insert(id);
        }
    }
    assert!(
        outside * 100 <= listed.len(),
        "{outside} intervals miss the truth"
    );
    assert!(
        report
            .items
            .is_sorted_by_key(|hit| (-hit.estimate.abs(), &hit.key))
    );
    for (id, total) in totals {
        assert!(
            listed.contains(id) || report.floor >= total.abs(),
            "{total} is above the floor {}",
            report.floor
        );
    }
    named
}
