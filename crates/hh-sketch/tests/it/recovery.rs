//! The tuned b-tree, and the intervals and floors of every sketch that gives them.

use crate::streams::{Stream, streams, strict_streams};
use hh_sketch::*;
use std::collections::HashSet;
use workloads::KeyShape;

/// Checks that no key is invented or repeated, that none above the floor is missing, and that 99%
/// of the intervals hold. Returns the keys.
fn honest(stream: &Stream, recovery: &Recovery) -> HashSet<u64> {
    let keys: HashSet<_> = recovery.keys.iter().map(|found| found.key).collect();
    assert_eq!(keys.len(), recovery.keys.len());
    assert!(
        keys.iter().all(|&key| stream.total(key) != 0),
        "invented: {}",
        stream.name
    );
    let mut above = stream.keys_reaching(recovery.floor as f64 + 1.0);
    assert!(
        above.all(|key| keys.contains(&key)),
        "missing: {}",
        stream.name
    );
    let wrong = recovery
        .keys
        .iter()
        .filter(|found| !(found.lower..=found.upper).contains(&stream.total(found.key)));
    assert!(
        wrong.count() <= keys.len().div_ceil(100),
        "intervals: {}",
        stream.name
    );
    keys
}

fn recover(stream: &Stream, shape: BTreeShape) -> Recovery {
    stream
        .fill(BTree::with_shape(shape, stream.seed).unwrap())
        .recover()
}

#[test]
fn the_b_tree_finds_every_tail_heavy_hitter() {
    for stream in streams(10_000, 100, 12) {
        let keys = honest(
            &stream,
            &recover(&stream, BTreeShape::for_accuracy(64, 0.1, 0.01).unwrap()),
        );
        let mut heavy = stream.keys_reaching(stream.tail_bound(0.1, 2.0));
        assert!(heavy.all(|key| keys.contains(&key)), "{}", stream.name);
    }
}

#[test]
fn the_b_tree_finds_the_top_500_of_a_zipf_stream_in_200_counters_each() {
    let stream = Stream::new(
        "Zipf",
        1,
        workloads::zipf(100_000, 1.1, KeyShape::Random, 1),
    );
    let recovery = recover(&stream, BTreeShape::new(100_000));
    let keys = honest(&stream, &recovery);
    let top = workloads::top(&stream.totals, 500);
    assert!(top.iter().filter(|(key, _)| keys.contains(key)).count() >= 495);
    let rest = workloads::tail_norm(&stream.totals, keys.len(), 2.0);
    assert!((recovery.rest / rest - 1.0).abs() < 0.1);
}

#[test]
fn the_b_tree_works_for_any_b_and_key_width() {
    for (key_bits, branching) in [
        (1, 2),
        (7, 256),
        (17, 4),
        (33, 2),
        (64, 2),
        (64, 32),
        (40, 4096),
        (34, 65_536),
    ] {
        let updates = (0..40u64).map(|rank| {
            (
                rank.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - key_bits),
                9 - 2 * rank as i64,
            )
        });
        let stream = Stream::new(
            &format!("{key_bits} bits, b = {branching}"),
            1,
            updates.collect(),
        );
        let shape = BTreeShape::new(200_000)
            .key_bits(key_bits)
            .branching(branching);
        let recovery = recover(&stream, shape);
        assert_eq!(
            honest(&stream, &recovery).len(),
            stream.totals.len(),
            "{}",
            stream.name
        );
        assert_eq!(recovery.floor, 0);
    }
}

/// A block of 100 keys has a pair that cancels in the first level about one time in 25.
#[test]
fn the_b_tree_finds_equal_keys_that_cancel_in_its_first_level() {
    for seed in 0..100 {
        let stream = Stream::new(
            "equal",
            seed,
            workloads::equal(100, 7, KeyShape::Random, seed),
        );
        assert_eq!(
            honest(&stream, &recover(&stream, BTreeShape::new(60_000))).len(),
            100,
            "seed {seed}"
        );
    }
}

#[test]
fn a_huge_key_does_not_blur_light_ones() {
    let updates = (0..62).map(|bit| (bit, 1 << bit));
    let stream = Stream::new("powers of two", 1, updates.collect());
    let recovery = recover(&stream, BTreeShape::new(40_000));
    assert_eq!(recovery.keys.len(), 62);
    assert!(
        recovery
            .keys
            .iter()
            .all(|found| found.estimate == stream.total(found.key))
    );
}

#[test]
fn sketches_far_too_small_stay_honest() {
    for stream in streams(2000, 100, 8) {
        for counters in [1280, 4000, 12_000] {
            honest(&stream, &recover(&stream, BTreeShape::new(counters)));
        }
        let dyadic = DyadicCountSketch::with_shape(
            64,
            Shape::new(5, 100),
            50,
            Shape::new(15, 200),
            stream.seed,
        );
        honest(&stream, &stream.fill(dyadic.unwrap()).recover());
    }
    for stream in strict_streams(2000, 100, 8) {
        for width in [8, 100, 1000] {
            let tree = ExpectedTimeTree::with_shape(64, width, Shape::new(12, width), stream.seed);
            honest(&stream, &stream.fill(tree.unwrap()).recover().unwrap());
        }
    }
}
