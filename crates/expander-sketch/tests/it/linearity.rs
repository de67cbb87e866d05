//! The same updates give the same bytes.

use crate::common::{KEY_TYPES, builder, key, sketch_of};
use expander_sketch::{Backend, ExpanderSketch, KeyType, Weight};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use workloads::zipf_events;

fn stream(events: usize, keys: u64, rng: &mut StdRng) -> Vec<(u64, i64)> {
    let weight = |rng: &mut StdRng| rng.random::<i64>() >> [62, 61, 50, 20][rng.random_range(0..4)];
    zipf_events(events, keys, 1.1, 5)
        .into_iter()
        .map(|id| (id, weight(rng)))
        .collect()
}

#[test]
fn order_back_end_and_batching_change_nothing() {
    let mut rng = StdRng::seed_from_u64(1);
    for key_type in KEY_TYPES {
        for narrow in [true, false] {
            let mut updates = stream(30_000, 20_000, &mut rng);
            updates
                .iter_mut()
                .filter(|_| narrow)
                .for_each(|update| update.1 %= 5);
            let expected = sketch_of(builder(key_type, 64), &updates);
            assert!(!expected.is_exact());
            for backend in Backend::supported() {
                updates.shuffle(&mut rng);
                let mut sketch = builder(key_type, 64).backend(backend).build().unwrap();
                for batch in updates.chunks(rng.random_range(300..3000)) {
                    let (keys, weights): (Vec<_>, Vec<_>) = batch
                        .iter()
                        .map(|&(id, weight)| (key(key_type, id), weight))
                        .unzip();
                    sketch.update_batch(&keys, &weights).unwrap();
                }
                assert!(
                    sketch.to_bytes() == expected.to_bytes(),
                    "{key_type} {backend}"
                );
            }
        }
    }
}

#[test]
fn saved_shards_merge_to_one_pass_whether_or_not_they_are_exact() {
    let mut rng = StdRng::seed_from_u64(2);
    for key_type in KEY_TYPES {
        // All exact; exact shards of a whole that is not; and shards of both kinds.
        for (events, keys, whole_is_exact) in [
            (2000, 200, true),
            (1800, 1 << 30, false),
            (20_000, 1 << 30, false),
        ] {
            let updates = stream(events, keys, &mut rng);
            let whole = sketch_of(builder(key_type, 16), &updates);
            assert_eq!(whole.is_exact(), whole_is_exact);
            let (large, small) = updates.split_at(events.saturating_sub(1800));
            let mut files: Vec<_> = small
                .chunks(200)
                .chain([large, &[]])
                .map(|shard| sketch_of(builder(key_type, 16), shard).to_bytes())
                .collect();
            for _ in 0..3 {
                files.shuffle(&mut rng);
                let mut merged = whole.empty_like();
                files.iter().for_each(|file| {
                    merged
                        .merge(&ExpanderSketch::from_bytes(file).unwrap())
                        .unwrap()
                });
                assert!(merged.to_bytes() == whole.to_bytes(), "{key_type} {events}");
            }
        }
    }
}

#[test]
fn subtraction_equals_negated_updates() {
    let mut rng = StdRng::seed_from_u64(3);
    for key_type in KEY_TYPES {
        for events in [50, 5000] {
            let (a, b) = (stream(40, 30, &mut rng), stream(events, 1 << 30, &mut rng));
            let mut difference =
                sketch_of(builder(key_type, 128).exact_while_small(events < 100), &a);
            difference
                .subtract(&sketch_of(difference.settings().to_builder(), &b))
                .unwrap();
            let negated: Vec<_> = a
                .into_iter()
                .chain(b.into_iter().map(|(id, weight)| (id, -weight)))
                .collect();
            assert_eq!(
                difference,
                sketch_of(difference.settings().to_builder(), &negated)
            );
        }
    }
}

#[test]
fn decimal_places_arrive_in_any_order() {
    let weights = ["3", "0.5", "-1.25", "0.0000004", "1e3", "0.0000015"]
        .map(|text| text.parse::<Weight>().unwrap());
    for exact in [true, false] {
        let empty = builder(KeyType::Text, 64)
            .exact_while_small(exact)
            .build()
            .unwrap();
        let (mut forwards, mut backwards, mut merged) =
            (empty.clone(), empty.clone(), empty.clone());
        forwards
            .update_many(weights.map(|weight| ("the only key", weight)))
            .unwrap();
        for weight in weights.into_iter().rev() {
            backwards.update("the only key", weight).unwrap();
            let mut shard = empty.clone();
            shard.update("the only key", weight).unwrap();
            merged.merge(&shard).unwrap();
        }
        assert_eq!(
            forwards.top(1).unwrap().items[0].estimate.to_string(),
            "1002.250002"
        );
        assert!(forwards == backwards && forwards == merged);
    }
}
