//! CountSketch and CountMin.

use crate::streams::{streams, strict_streams};
use hh_sketch::*;

const EPSILON: f64 = 0.2;
const DELTA: f64 = 0.01;

#[test]
fn count_sketch_meets_its_tail_bound_and_estimates_the_norm() {
    for stream in streams(4000, 25, 20) {
        let sketch = stream.fill(CountSketch::new(EPSILON, DELTA, stream.seed).unwrap());
        let bound = stream.tail_bound(EPSILON, 2.0);
        let off = |&&(key, _): &&(u64, i64)| {
            (sketch.estimate(key) - stream.total(key)).abs() as f64 > bound
        };
        let misses = stream.updates.iter().filter(off).count();
        assert!(
            misses as f64 <= 1.0 + DELTA * stream.updates.len() as f64,
            "{}",
            stream.name
        );
        let ratio = sketch.norm() / workloads::tail_norm(&stream.totals, 0, 2.0);
        assert!((ratio * ratio - 1.0).abs() <= EPSILON, "{}", stream.name);
    }
}

#[test]
fn count_min_is_never_low_and_meets_its_tail_bound() {
    for stream in strict_streams(4000, 5, 20) {
        let sketch = stream.fill(CountMin::new(EPSILON, DELTA, stream.seed).unwrap());
        let bound = stream.tail_bound(EPSILON, 1.0);
        let errors: Vec<_> = stream
            .updates
            .iter()
            .map(|&(key, _)| sketch.estimate(key) - stream.total(key))
            .collect();
        assert!(errors.iter().all(|&error| error >= 0), "{}", stream.name);
        let misses = errors.iter().filter(|&&error| error as f64 > bound).count();
        assert!(
            misses as f64 <= 1.0 + DELTA * errors.len() as f64,
            "{}",
            stream.name
        );
        assert_eq!(sketch.norm(), stream.totals.values().sum::<i64>());
    }
}

#[test]
fn a_scan_lists_the_heavy_keys_once_and_in_order() {
    let mut signed = CountSketch::new(0.1, 1e-6, 1).unwrap();
    let mut strict = CountMin::new(0.01, 1e-6, 1).unwrap();
    for (key, weight) in (0..5000).map(|key| (key, 1)).chain([(7, 300), (4000, 500)]) {
        signed
            .update(key, if key == 4000 { -weight } else { weight })
            .unwrap();
        strict.update(key, weight).unwrap();
    }
    let universe = || (0..10_000).chain([7]);
    let keys = |heavy: Vec<HeavyKey>| heavy.iter().map(|found| found.key).collect::<Vec<_>>();
    assert_eq!(keys(signed.heavy_hitters(universe(), 100)), [4000, 7]);
    assert_eq!(
        keys(strict.heavy_hitters(universe(), 100).unwrap()),
        [4000, 7]
    );
    strict.update(9, -100).unwrap();
    assert_eq!(
        strict.heavy_hitters(universe(), 100),
        Err(Error::NegativeTotal)
    );
}
