//! Point queries and searches on partitions.

use crate::streams::{Stream, streams, strict_streams};
use hh_sketch::*;
use std::collections::HashMap;

const EPSILON: f64 = 0.3;
const DELTA: f64 = 0.01;

/// About 500 parts with names of 90 bits, many of which differ only above the 64th.
fn oracle(key: u64) -> u128 {
    let part = u128::from(key % 509);
    (part >> 2) << 83 | part & 3
}

fn fill<S: PartitionSketch>(sketch: S, stream: &Stream) -> S {
    let mut joined = Partitioned::new(sketch, oracle);
    stream
        .updates
        .iter()
        .for_each(|&(key, weight)| joined.update(key, weight).unwrap());
    joined.into_sketch()
}

/// The parts' ℓp norms, and ε times the norm of all but the ε^-p largest.
fn exact_sizes(stream: &Stream, p: f64) -> (HashMap<u128, f64>, f64) {
    let mut powers = HashMap::<u128, f64>::new();
    for (&key, total) in &stream.totals {
        *powers.entry(oracle(key)).or_default() += (total.abs() as f64).powf(p);
    }
    let mut falling: Vec<_> = powers.values().copied().collect();
    falling.sort_by(|a, b| b.total_cmp(a));
    let tail: f64 = falling.iter().skip(EPSILON.powf(-p) as usize).sum();
    let sizes = powers
        .into_iter()
        .map(|(part, power)| (part, power.powf(1.0 / p)));
    (sizes.collect(), EPSILON * tail.powf(1.0 / p))
}

#[test]
fn two_equal_keys_cancel_under_signs_but_not_under_gaussians() {
    let failures = |weights| {
        let fails = |&seed: &u64| {
            let mut sketch =
                PartitionCountSketch::with_shape(Shape::new(15, 8), weights, seed).unwrap();
            sketch.update_part(3, 10, 1000).unwrap();
            sketch.update_part(3, 11, 1000).unwrap();
            !(1414 / 20..=3 * 1414).contains(&sketch.estimate_part(3))
        };
        (0..400).filter(fails).count()
    };
    assert!((160..240).contains(&failures(Weights::Signs)));
    assert_eq!(failures(Weights::Gaussian), 0);
}

#[test]
fn partition_count_sketch_brackets_each_norm() {
    for stream in streams(2000, 10, 12) {
        let sketch = fill(
            PartitionCountSketch::new(EPSILON, DELTA, stream.seed).unwrap(),
            &stream,
        );
        let (sizes, noise) = exact_sizes(&stream, 2.0);
        let outside = |&(&part, &size): &(&u128, &f64)| {
            !(size / 20.0 - noise..=3.0 * size + noise)
                .contains(&(sketch.estimate_part(part) as f64))
        };
        let misses = sizes.iter().filter(outside).count();
        assert!(
            misses as f64 <= DELTA * sizes.len() as f64,
            "{}",
            stream.name
        );
    }
}

#[test]
fn partition_count_min_brackets_each_sum() {
    for stream in strict_streams(2000, 4, 12) {
        let sketch = fill(
            PartitionCountMin::new(EPSILON, DELTA, stream.seed).unwrap(),
            &stream,
        );
        let (sizes, noise) = exact_sizes(&stream, 1.0);
        let errors: Vec<_> = sizes
            .iter()
            .map(|(&part, size)| sketch.estimate_part(part) as f64 - size)
            .collect();
        assert!(errors.iter().all(|&error| error >= 0.0), "{}", stream.name);
        let misses = errors.iter().filter(|&&error| error > noise).count();
        assert!(
            misses as f64 <= 1.0 + DELTA * sizes.len() as f64,
            "{}",
            stream.name
        );
    }
}

#[test]
fn the_b_tree_lists_every_heavy_part_for_any_b() {
    for stream in streams(1000, 11, 4) {
        let branching = [2, 8, 16, 256][stream.seed as usize];
        let tree = fill(
            PartitionBTree::new(90, branching, EPSILON, DELTA, stream.seed).unwrap(),
            &stream,
        );
        let listed = tree.heavy_parts(0).unwrap();
        assert!(listed.len() as f64 <= (8.0 / (EPSILON * EPSILON)).ceil());
        assert!(listed.is_sorted_by(|a, b| a.estimate >= b.estimate));
        let (sizes, threshold) = exact_sizes(&stream, 2.0);
        for (part, _) in sizes.into_iter().filter(|&(_, size)| size >= threshold) {
            assert!(
                listed.iter().any(|found| found.part == part),
                "{}",
                stream.name
            );
        }
    }
}

#[test]
fn the_threshold_tree_lists_all_above_and_none_far_below() {
    for stream in strict_streams(1000, 4, 12) {
        let branching = [2, 16, 256][stream.seed as usize % 3];
        let tree = fill(
            ThresholdBTree::new(90, branching, EPSILON, DELTA, stream.seed).unwrap(),
            &stream,
        );
        let (sizes, noise) = exact_sizes(&stream, 1.0);
        let threshold = (EPSILON * tree.norm() as f64 / 2.0).max(noise).ceil();
        let listed = tree.heavy_parts(threshold as u64).unwrap();
        assert!(
            listed
                .iter()
                .all(|found| sizes[&found.part] >= threshold - noise / 2.0),
            "{}",
            stream.name
        );
        for (part, _) in sizes.into_iter().filter(|&(_, size)| size >= threshold) {
            assert!(
                listed.iter().any(|found| found.part == part),
                "{}",
                stream.name
            );
        }
    }
}

#[test]
fn an_undersized_threshold_tree_gives_up_rather_than_miss() {
    let (mut answered, mut gave_up) = (0, 0);
    for stream in strict_streams(1000, 4, 8) {
        let shape = TreeShape::new(90, 4, Shape::new(2, 16), 8);
        let tree = fill(
            ThresholdBTree::with_shape(shape, stream.seed).unwrap(),
            &stream,
        );
        let (sizes, _) = exact_sizes(&stream, 1.0);
        for threshold in [4, 8, 16, 32].map(|share| tree.norm() as u64 / share + 1) {
            match tree.heavy_parts(threshold) {
                Ok(listed) => {
                    answered += 1;
                    let mut heavy = sizes.iter().filter(|&(_, &size)| size >= threshold as f64);
                    assert!(heavy.all(|(&part, _)| listed.iter().any(|found| found.part == part)));
                }
                Err(error) => {
                    gave_up += 1;
                    assert_eq!(error, Error::TooManyHeavy { limit: 8 });
                }
            }
        }
    }
    assert!(answered > 10 && gave_up > 10, "{answered} and {gave_up}");
}

#[test]
fn names_may_fill_all_128_bits() {
    let mut tree = PartitionBTree::new(128, 32, 0.4, DELTA, 1).unwrap();
    tree.update_part(u128::MAX - 2, 1, -900).unwrap();
    assert_eq!(tree.heavy_parts(1).unwrap()[0].part, u128::MAX - 2);
}
