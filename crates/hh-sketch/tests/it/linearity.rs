//! What every sketch promises: linearity, no wrapping, and errors that change nothing.

use crate::samples::{Sample, each_kind};
use hh_sketch::*;
use workloads::KeyShape;

#[test]
fn merging_and_subtracting_equal_one_pass() {
    fn check<S: Sample>() {
        let updates = workloads::flat(200, 5, 1 << 40, KeyShape::Random, 1);
        let (first, second) = updates.split_at(70);
        let [mut left, right] = [first, second].map(|part| S::filled(3, part.iter().copied()));
        let before = left.clone();
        left.merge(&right).unwrap();
        assert_eq!(left, S::filled(3, updates.iter().rev().copied()));
        assert_ne!(left, before);
        left.subtract(&right).unwrap();
        assert_eq!(left, before);
    }
    each_kind!(check);
}

#[test]
fn a_mismatch_names_the_parameter_and_both_values() {
    fn check<S: Sample>() {
        let error = S::empty(1).merge(&S::empty(2)).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the sketches differ in seed: 1 against 2"
        );
    }
    each_kind!(check);
    let [mut tall, wide] = [(4, 2), (2, 4)]
        .map(|(rows, width)| CountMin::with_shape(Shape::new(rows, width), 0).unwrap());
    assert!(matches!(
        tall.subtract(&wide),
        Err(Error::Mismatch { name: "rows", .. })
    ));
}

#[test]
fn overflow_is_an_error_that_changes_nothing() {
    fn check<S: Sample>() {
        let mut sketch = S::empty(1);
        let weight = i64::MAX / sketch.max_gain() as i64;
        assert_eq!(sketch.add(7, i64::MIN), Err(Error::Overflow));
        let mut added = 0;
        let full = loop {
            let before = sketch.clone();
            match sketch.add(7, weight) {
                Ok(()) => added += 1,
                Err(error) => break (error, before),
            }
        };
        assert_eq!(full, (Error::Overflow, sketch.clone()));
        assert_eq!(sketch.merge(&full.1), Err(Error::Overflow));
        assert_eq!(sketch, full.1);
        assert!(sketch.ask(7) > i128::from(weight / 20));
        (0..added).for_each(|_| sketch.add(7, -weight).unwrap());
        assert_eq!(sketch, S::empty(1));
    }
    each_kind!(check);
}

#[test]
fn the_gain_is_the_most_that_a_unit_weight_moves_a_counter() {
    fn check<S: Sample>() {
        let peak = |key| {
            S::filled(1, [(key, 1)])
                .counters()
                .iter()
                .map(|c| c.unsigned_abs())
                .max()
        };
        assert_eq!(
            (0..500).filter_map(peak).max(),
            Some(S::empty(1).max_gain())
        );
    }
    each_kind!(check);
}

#[test]
fn real_weights_add_exactly_at_their_precision() {
    let mut sketch = Real::new(CountSketch::new(0.2, 0.01, 1).unwrap(), 3).unwrap();
    (0..1000).for_each(|_| sketch.update(5, 0.1).unwrap());
    sketch.update(6, -0.2716).unwrap();
    assert_eq!((sketch.estimate(5), sketch.estimate(6)), (100.0, -0.272));

    let before = sketch.clone();
    assert_eq!(sketch.update(5, 1e16), Err(Error::Overflow));
    assert!(matches!(
        sketch.update(5, f64::NAN),
        Err(Error::InvalidParameter { .. })
    ));
    let coarser = Real::new(sketch.sketch().clone(), 2).unwrap();
    assert!(matches!(
        sketch.merge(&coarser),
        Err(Error::Mismatch {
            name: "decimals",
            ..
        })
    ));
    assert_eq!(sketch, before);

    let mut parts = Real::new(PartitionCountMin::new(0.2, 0.01, 1).unwrap(), 2).unwrap();
    parts.update_part(1 << 100, 1, 0.25).unwrap();
    parts.update_part(1 << 100, 2, 1.5).unwrap();
    assert_eq!(parts.estimate_part(1 << 100), 1.75);
}

#[test]
fn bad_parameters_are_refused_by_name() {
    fn refused<S>(result: Result<S, Error>) -> &'static str {
        match result {
            Err(Error::InvalidParameter { name, .. }) => name,
            _ => "nothing",
        }
    }
    for bad in [0.0, 1.0, -0.1, f64::NAN, f64::INFINITY] {
        assert_eq!(refused(CountMin::new(bad, 0.1, 0)), "epsilon");
        assert_eq!(refused(PartitionCountSketch::new(0.1, bad, 0)), "delta");
        assert_eq!(refused(BTree::new(bad, 0.1, 0)), "epsilon");
        assert_eq!(refused(ExpectedTimeTree::new(64, 0.1, bad, 0)), "delta");
        assert_eq!(refused(DyadicCountSketch::new(64, 0.1, bad, 0)), "delta");
    }
    assert_eq!(refused(CountSketch::new(1e-300, 0.1, 0)), "width");
    assert_eq!(refused(CountMin::new(0.1, 1e-300, 0)), "delta");
    assert_eq!(
        refused(BTree::new(1e-300, 1e-300, 0)),
        "the number of counters"
    );
    assert_eq!(
        refused(BTree::with_shape(BTreeShape::new(100), 0)),
        "the number of counters"
    );
    assert_eq!(
        refused(CountSketch::with_shape(Shape::new(0, 5), 0)),
        "rows"
    );
    assert_eq!(
        refused(PartitionBTree::new(129, 2, 0.1, 0.1, 0)),
        "name bits"
    );
    assert_eq!(
        refused(ThresholdBTree::new(64, 3, 0.1, 0.1, 0)),
        "branching"
    );
    assert_eq!(refused(DyadicCountMin::new(65, 0.1, 0.1, 0)), "key bits");
    assert_eq!(
        refused(DyadicCountMin::new(8, 0.1, 0.1, 0).unwrap().update(256, 1)),
        "a key or part"
    );
}

mod fuzz {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn no_counters_break_a_query() {
        fn check<S: Sample>() {
            let counter = prop_oneof![
                Just(0),
                Just(i64::MIN),
                Just(i64::MAX),
                -3..3i64,
                any::<i64>()
            ];
            let cases = (prop::collection::vec(counter, 1..40), any::<bool>());
            let run = |(values, strict): (Vec<i64>, bool)| {
                let mut sketch = S::empty(1);
                for (counter, &value) in sketch.counters_mut().iter_mut().zip(values.iter().cycle())
                {
                    *counter = if strict { value & i64::MAX } else { value };
                }
                let before = sketch.clone();
                sketch.ask(3);
                let restored = sketch.add(3, 9).and_then(|()| sketch.add(3, -9));
                prop_assert!(matches!(restored, Ok(()) | Err(Error::Overflow)));
                prop_assert_eq!(sketch, before);
                Ok(())
            };
            workloads::fuzz::runner(60).run(&cases, run).unwrap();
        }
        each_kind!(check);
    }
}
