//! The strict engine beyond its guarantee: negative totals, top keys and too little memory.

use expander_sketch::{Builder, Engine, Error, ExpanderSketch, KeyType, Report};
use workloads::KeyShape;

fn strict() -> Builder {
    ExpanderSketch::builder()
        .engine(Engine::Strict)
        .key_type(KeyType::U64)
        .exact_while_small(false)
}

fn filled(builder: Builder, updates: &[(u64, i64)]) -> ExpanderSketch {
    let mut sketch = builder.build().unwrap();
    sketch.update_many(updates.iter().copied()).unwrap();
    sketch
}

fn keys(report: &Report) -> Vec<u64> {
    report
        .items
        .iter()
        .map(|hit| hit.key.as_u64().unwrap())
        .collect()
}

#[test]
fn a_negative_total_is_reported_until_it_is_made_good() {
    let mut sketch = filled(
        strict().epsilon(0.1),
        &workloads::zipf(2000, 1.1, KeyShape::Random, 1),
    );
    let before = sketch.heavy_hitters().unwrap();
    sketch.update(5u64, -100).unwrap();
    assert!(matches!(sketch.heavy_hitters(), Err(Error::NegativeTotal)));
    assert!(matches!(sketch.top(3), Err(Error::NegativeTotal)));
    assert!(matches!(sketch.estimate(5u64), Err(Error::NegativeTotal)));
    sketch.update(5u64, 100).unwrap();
    assert_eq!(sketch.heavy_hitters().unwrap(), before);
}

#[test]
fn top_keys_are_found_far_below_a_giant() {
    let mut updates = workloads::zipf(20_000, 1.1, KeyShape::SharedPrefix, 2);
    updates[0].1 = 1_000_000_000_000_000_000;
    let report = filled(strict().top_k(10), &updates).top(10).unwrap();
    assert_eq!(
        keys(&report),
        updates[..10]
            .iter()
            .map(|&(key, _)| key)
            .collect::<Vec<_>>()
    );
}

#[test]
fn too_little_memory_raises_the_floor_and_invents_nothing() {
    let mut updates = workloads::equal(2000, 10, KeyShape::Random, 3);
    updates[0].1 = 50_000;
    let report = filled(strict().epsilon(0.0001).memory(1 << 20), &updates)
        .heavy_hitters()
        .unwrap();
    assert_eq!(keys(&report), [updates[0].0]);
    assert!(report.floor.to_i64() >= Some(10) && report.memory_needed.is_some());
}
