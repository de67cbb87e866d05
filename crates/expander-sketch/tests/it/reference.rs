//! The paper's sketch through its own builder.

use expander_sketch::pipeline::{Clusterer, CutGrabClose};
use expander_sketch::reference::{Builder, ReferenceSketch};
use expander_sketch::{Error, Report};
use hh_codes::{ReedSolomon, Spielman};
use hh_expander::RegularGraph;
use workloads::KeyShape;

/// Gives each vertex the label that a function chooses.
struct Labels(fn(usize) -> usize);

impl Clusterer for Labels {
    fn cluster(&self, vertices: usize, _: &[(usize, usize)]) -> Vec<usize> {
        (0..vertices).map(self.0).collect()
    }
}

fn small() -> Builder {
    ReferenceSketch::builder().epsilon(0.5)
}

fn totals(report: &Report) -> Vec<(u64, i64)> {
    let hits = report.items.iter();
    hits.map(|hit| (hit.key.as_u64().unwrap(), hit.estimate.to_i64().unwrap()))
        .collect()
}

#[test]
fn names_keys_of_any_size_and_sign_singly_or_in_batches() {
    let updates = [
        (u64::MAX, -1_000_000_000_000_000),
        (0, 5),
        (77, 1),
        (9, 4),
        (9, -4),
    ];
    let (mut singly, mut batched) = (small().build().unwrap(), small().build().unwrap());
    assert!(singly.heavy_hitters().items.is_empty());
    updates
        .iter()
        .for_each(|&(key, weight)| singly.update(key, weight).unwrap());
    batched.update_batch(&updates).unwrap();
    let report = singly.heavy_hitters();
    assert_eq!(totals(&report), updates[..3]);
    assert_eq!(report.floor.to_i64(), Some(0));
    assert_eq!(report, batched.heavy_hitters());
}

#[test]
fn finds_light_heavy_hitters_in_every_substream() {
    let updates = workloads::flat(32 + 32 * 64, 32, 8, KeyShape::Consecutive, 1);
    let mut sketch = ReferenceSketch::builder()
        .epsilon(32f64.powf(-0.5))
        .build()
        .unwrap();
    sketch.update_batch(&updates).unwrap();
    let found = totals(&sketch.heavy_hitters());
    assert!(
        (0..32).all(|heavy| found.iter().any(|&(key, _)| key == heavy)),
        "{found:?}"
    );
}

#[test]
fn takes_another_code_and_expander() {
    let code = ReedSolomon::new(8, 10, 4).unwrap();
    let mut sketch = small()
        .code(code)
        .expander(RegularGraph::search(10, 5).unwrap())
        .build()
        .unwrap();
    let updates = [(u64::from(u32::MAX), 9), (3, -2)];
    sketch.update_batch(&updates).unwrap();
    let refusal = sketch.update_batch(&[(5, 1), (1 << 32, 1)]).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "code takes keys of 32 bits, not 4294967296"
    );
    assert_eq!(totals(&sketch.heavy_hitters()), updates);
}

#[test]
fn the_floor_holds_when_the_clusterer_fails() {
    let mut sketch = small().clusterer(Labels(|vertex| vertex)).build().unwrap();
    sketch.update(1, -500).unwrap();
    let report = sketch.heavy_hitters();
    assert_eq!((report.items.len(), report.floor.to_i64()), (0, Some(500)));
}

#[test]
fn cut_grab_close_separates_keys_that_components_do_not() {
    // With names this short, two keys often collide at both ends of an edge and get tangled.
    fn found(clusterer: impl Clusterer + Clone) -> usize {
        let in_one_sketch = |seed| {
            let tangled = small()
                .seed(seed)
                .name_bits(3)
                .branching(16)
                .code(ReedSolomon::new(8, 24, 8).unwrap());
            let tangled = tangled.expander(RegularGraph::search(24, 4).unwrap());
            let mut sketch = tangled.clusterer(clusterer.clone()).build().unwrap();
            sketch
                .update_batch(&workloads::equal(2, 9, KeyShape::Random, seed))
                .unwrap();
            sketch.heavy_hitters().items.len()
        };
        (0..30).map(in_one_sketch).sum()
    }
    let (clustered, whole) = (found(CutGrabClose::new(0.1)), found(CutGrabClose::new(0.0)));
    assert!(
        clustered >= 57 && clustered > whole + 10,
        "{clustered} against {whole}"
    );
}

#[test]
fn an_overflow_is_refused_and_changes_nothing() {
    let mut sketch = small().build().unwrap();
    sketch.update(1, 3).unwrap();
    for batch in [&[(2, i64::MIN)][..], &[(2, 1), (3, 1 << 53)]] {
        assert!(matches!(sketch.update_batch(batch), Err(Error::Overflow)));
    }
    assert_eq!(totals(&sketch.heavy_hitters()), [(1, 3)]);
}

#[test]
fn bad_constants_are_named() {
    let refusals = [
        (small().epsilon(f64::NAN), "epsilon must be above 0"),
        (
            small().epsilon(1e-300),
            "epsilon needs more than the limit of 4GiB",
        ),
        (small().keys_per_substream(0), "keys per substream"),
        (small().name_bits(0), "name bits must be from 1 to 32"),
        (small().name_bits(29), "wider than 128 bits"),
        (small().branching(3), "branching must be a power of two"),
        (small().rows(0), "rows must be from 1"),
        (small().width_per_key(0), "width must be from 1"),
        (small().width_per_key(usize::MAX), "the limit of 4GiB"),
        (small().keep_per_key(usize::MAX), "keep must be from 1"),
        (
            small().code(Spielman::new(64, 8).unwrap()),
            "16 vertices, but the code has 32 chunks",
        ),
    ];
    for (builder, expected) in refusals {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
