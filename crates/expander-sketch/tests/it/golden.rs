//! Files that every later release must open. Never change or delete one: add a folder for a new version.

use crate::common::{KEY_TYPES, key};
use expander_sketch::{Engine, ExpanderSketch, KeyType, Weight};
use std::path::PathBuf;

/// A heavy key with a decimal total, a lighter one, light noise, and text of every kind of length.
fn filled(engine: Engine, key_type: KeyType, exact: bool) -> ExpanderSketch {
    let builder = ExpanderSketch::builder()
        .engine(engine)
        .key_type(key_type)
        .seed(2016);
    let mut sketch = builder
        .epsilon(0.25)
        .exact_while_small(exact)
        .build()
        .unwrap();
    sketch
        .update(key(key_type, 1), "5000000000.25".parse::<Weight>().unwrap())
        .unwrap();
    sketch
        .update(
            key(key_type, u64::MAX),
            if engine.is_strict() { 70_000 } else { -70_000 },
        )
        .unwrap();
    (2..8).for_each(|id| sketch.update(key(key_type, id), 1).unwrap());
    if key_type == KeyType::Text {
        [0, 7, 9, 131, 1500]
            .into_iter()
            .for_each(|length| sketch.update("k".repeat(length), 2).unwrap());
    }
    sketch
}

#[test]
fn version_1_files_open_and_match_new_sketches() {
    let kinds = Engine::ALL[..6]
        .iter()
        .map(|&engine| (engine, false))
        .chain([(Engine::Expander, true)]);
    for (engine, exact) in kinds {
        for key_type in KEY_TYPES {
            let name = format!(
                "{}-{key_type}.hhs",
                if exact {
                    "exact".into()
                } else {
                    engine.to_string()
                }
            );
            let path = PathBuf::from(env!("CARGO_MANIFEST_DIR"))
                .join("tests/golden/v1")
                .join(&name);
            let fresh = filled(engine, key_type, exact);
            if !path.exists() && std::env::var_os("WRITE_GOLDEN").is_some() {
                fresh.save(&path).unwrap();
            }
            let stored = ExpanderSketch::load(&path).unwrap();
            let heaviest = &stored.top(1).unwrap().items[0];
            let total: Weight = "5000000000.25".parse().unwrap();
            assert_eq!(heaviest.key, key(key_type, 1), "{name}");
            assert!(heaviest.lower <= total && total <= heaviest.upper, "{name}");
            // Equal counters show that every hash, code and graph is what it was.
            assert!(fresh.to_bytes() == std::fs::read(&path).unwrap(), "{name}");
        }
    }
}
