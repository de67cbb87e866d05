//! The dyadic and expected-time trees against their guarantees.

use crate::streams::{Stream, streams, strict_streams};
use hh_sketch::*;

const DELTA: f64 = 0.01;

#[test]
fn dyadic_count_sketch_finds_every_tail_heavy_hitter() {
    for stream in streams(600, 11, 4) {
        let sketch = stream.fill(DyadicCountSketch::new(64, 0.3, DELTA, stream.seed).unwrap());
        let threshold = stream.tail_bound(0.3, 2.0);
        let listed = sketch.heavy_hitters((threshold / 2.0) as u64);
        let mut heavy = stream.keys_reaching(threshold);
        assert!(
            heavy.all(|key| listed.iter().any(|found| found.key == key)),
            "{}",
            stream.name
        );
        let close = |found: &HeavyKey| {
            (found.estimate - stream.total(found.key)).abs() as f64 <= threshold / 2.0
        };
        assert!(listed.iter().all(close), "{}", stream.name);
    }
}

/// All keys of at least ε‖x‖₁ and none below half that.
fn check_l1(search: impl Fn(&Stream, f64) -> Vec<HeavyKey>) {
    const EPSILON: f64 = 0.05;
    for stream in strict_streams(2000, 20, 16) {
        let listed = search(&stream, EPSILON);
        let threshold = EPSILON * stream.totals.values().sum::<i64>() as f64;
        let mut heavy = stream.keys_reaching(threshold).peekable();
        assert!(heavy.peek().is_some() || stream.name.starts_with("cancelling"));
        assert!(
            heavy.all(|key| listed.iter().any(|found| found.key == key)),
            "{}",
            stream.name
        );
        assert!(
            listed
                .iter()
                .all(|found| stream.total(found.key) as f64 >= threshold / 2.0),
            "{}",
            stream.name
        );
    }
}

#[test]
fn dyadic_count_min_separates_heavy_from_light() {
    check_l1(|stream, epsilon| {
        let sketch = stream.fill(DyadicCountMin::new(64, epsilon, DELTA, stream.seed).unwrap());
        sketch
            .heavy_hitters((epsilon * sketch.norm() as f64).ceil() as u64)
            .unwrap()
    });
}

#[test]
fn the_expected_time_tree_separates_heavy_from_light() {
    check_l1(|stream, epsilon| {
        let sketch = stream.fill(ExpectedTimeTree::new(64, epsilon, DELTA, stream.seed).unwrap());
        sketch
            .heavy_hitters((epsilon * sketch.norm() as f64).ceil() as u64)
            .unwrap()
    });
}

#[test]
fn strict_trees_report_a_negative_total_and_a_hopeless_threshold() {
    let stream = strict_streams(2000, 20, 1).next().unwrap();
    let mut expected = stream.fill(ExpectedTimeTree::new(64, 0.1, DELTA, 1).unwrap());
    let mut dyadic = stream.fill(DyadicCountMin::new(64, 0.1, DELTA, 1).unwrap());
    assert!(matches!(
        expected.heavy_hitters(1),
        Err(Error::TooManyHeavy { .. })
    ));
    assert!(matches!(
        dyadic.heavy_hitters(1),
        Err(Error::TooManyHeavy { .. })
    ));
    expected.update(5, -1000).unwrap();
    dyadic.update(5, -1000).unwrap();
    assert_eq!(expected.heavy_hitters(5000), Err(Error::NegativeTotal));
    assert_eq!(expected.recover(), Err(Error::NegativeTotal));
    assert_eq!(dyadic.heavy_hitters(5000), Err(Error::NegativeTotal));
}
