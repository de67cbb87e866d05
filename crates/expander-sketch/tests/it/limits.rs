//! Bad settings, bad updates and overflow: each is an error that leaves the sketch as it was.

use crate::common::{KEY_TYPES, builder, key, sketch_of};
use expander_sketch::{Engine, Error, ExpanderSketch, Key, KeyType, MAX_TOTAL, Weight};
use workloads::{KeyShape, equal};

#[test]
fn a_total_may_reach_the_limit_but_not_pass_it() {
    for key_type in KEY_TYPES {
        for exact in [true, false] {
            let (giant, light) = (key(key_type, 1), key(key_type, 2));
            let mut sketch = builder(key_type, 512)
                .exact_while_small(exact)
                .build()
                .unwrap();
            (0..9).for_each(|_| sketch.update(&giant, MAX_TOTAL / 9).unwrap());
            let before = sketch.clone();
            for weight in [MAX_TOTAL / 9, i64::MAX] {
                assert!(matches!(
                    sketch.update(&giant, weight),
                    Err(Error::Overflow)
                ));
            }
            assert!(matches!(
                sketch.update(&light, i64::MIN),
                Err(Error::Overflow)
            ));
            assert!(matches!(
                sketch.update(&light, Weight::try_from(0.5).unwrap()),
                Err(Error::Overflow)
            ));
            assert!(matches!(
                sketch.update_batch(&[&light, &giant], &[1, MAX_TOTAL]),
                Err(Error::Overflow)
            ));
            assert!(matches!(sketch.merge(&before), Err(Error::Overflow)));
            assert_eq!(sketch, before);

            (0..10_000).for_each(|_| sketch.update(&light, -1).unwrap());
            let mut sketch = ExpanderSketch::from_bytes(&sketch.to_bytes()).unwrap();
            let totals: Vec<_> = sketch
                .top(5)
                .unwrap()
                .items
                .iter()
                .map(|hit| hit.estimate)
                .collect();
            assert_eq!(totals, [MAX_TOTAL, -10_000]);
            sketch.update(&giant, -MAX_TOTAL).unwrap();
            assert_eq!(sketch.top(5).unwrap().items.len(), 1);
        }
    }
}

#[test]
fn weights_that_cancel_never_add_up_to_an_overflow() {
    let mut sketch = builder(KeyType::U64, 16)
        .exact_while_small(false)
        .build()
        .unwrap();
    for step in 0..100_001 {
        sketch
            .update(
                7,
                if step % 2 == 0 {
                    10i64.pow(15)
                } else {
                    -(10i64.pow(15))
                },
            )
            .unwrap();
    }
    assert_eq!(sketch.estimate(7).unwrap().lower, 10i64.pow(15));
}

#[test]
fn totals_that_cannot_share_counters_stay_exact() {
    let mut sketch = sketch_of(
        builder(KeyType::U64, 16),
        &equal(512, MAX_TOTAL / 2, KeyShape::Consecutive, 0),
    );
    assert!(matches!(sketch.update(512, 1), Err(Error::Overflow)));
    sketch.update(3, 1).unwrap();
    assert_eq!(sketch.top(1).unwrap().items[0].key, Key::U64(3));
    assert!(sketch.is_exact());
}

#[test]
fn a_bad_batch_is_refused_whole() {
    let mut sketch = builder(KeyType::Text, 16).build().unwrap();
    let keys = [Key::Text(b"fine".into()), Key::U64(1)];
    assert!(matches!(
        sketch.insert_batch(&keys),
        Err(Error::WrongKeyType { .. })
    ));
    assert!(matches!(
        sketch.update(Key::Unnamed { fingerprint: 1 }, 1),
        Err(Error::WrongKeyType { .. })
    ));
    assert!(matches!(
        sketch.update_batch(&keys, &[1]),
        Err(Error::LengthMismatch {
            keys: 2,
            weights: 1,
            ..
        })
    ));
    assert!(matches!(
        sketch.estimate(1),
        Err(Error::WrongKeyType { .. })
    ));
    assert_eq!(sketch, sketch.empty_like());
}

#[test]
fn a_bad_setting_is_named() {
    let new = ExpanderSketch::builder;
    for (builder, name) in [
        (new().top_k(0), "top k"),
        (new().top_k(usize::MAX), "top k"),
        (new().epsilon(f64::NAN), "epsilon"),
        (new().epsilon(1.0), "epsilon"),
        (new().epsilon(1e-300), "epsilon"),
        (new().norm(2.5), "norm"),
        (new().engine(Engine::Strict).norm(2.0), "norm"),
        (new().memory(1000), "memory"),
        (new().memory(usize::MAX), "memory"),
        (new().precision(19), "precision"),
    ] {
        assert!(
            matches!(builder.build(), Err(Error::InvalidSetting { setting, .. }) if setting == name),
            "{name}"
        );
    }
    assert!(new().build().unwrap().heavy_hitters().is_err());
}

#[test]
fn a_mismatch_names_the_setting_and_both_values() {
    let base = || builder(KeyType::Text, 1024);
    for (other, message) in [
        (base().seed(9), "seed: 0 and 9"),
        (base().memory(20_000), "memory: 1MiB and 20000 bytes"),
        (base().key_type(KeyType::U64), "key type: text and u64"),
        (base().engine(Engine::BTree), "engine: expander and btree"),
        (base().epsilon(0.1), "epsilon: none and 0.1"),
    ] {
        let error = base()
            .build()
            .unwrap()
            .subtract(&other.build().unwrap())
            .unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("the sketches differ in {message}")
        );
    }
}

#[test]
fn every_engine_works_in_the_least_memory_that_it_accepts() {
    for &engine in Engine::ALL {
        for key_type in KEY_TYPES {
            let smallest = (16..).find_map(|kib| {
                builder(key_type, kib)
                    .engine(engine)
                    .exact_while_small(false)
                    .build()
                    .ok()
            });
            let mut sketch = smallest.unwrap();
            sketch
                .update(key(key_type, 1), 1_000_000_000_000i64)
                .unwrap();
            let report = ExpanderSketch::from_bytes(&sketch.to_bytes())
                .unwrap()
                .top(1)
                .unwrap();
            assert_eq!(report.items[0].key, key(key_type, 1), "{engine}");
        }
    }
}
