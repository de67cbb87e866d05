//! Hashes and sizes are part of the stored format. If a test here fails, stored sketches break.

use crate::samples::{Sample, each_kind};
use hh_sketch::hash::{KWise, Pairwise, SplitMix64};
use hh_sketch::*;

#[test]
fn hashes_never_change() {
    // The first output of the published generator for this seed.
    assert_eq!(SplitMix64::new(0).next_u64(), 0xE220_A839_7B1D_CDAF);
    let seeds = &mut SplitMix64::new(1);
    let values = (
        Pairwise::new(seeds).hash(u64::MAX),
        KWise::new(9, seeds).hash(u64::MAX),
    );
    assert_eq!(values, (4204611912, 134997213061930704));
}

fn digest(sketch: &impl LinearSketch) -> u32 {
    let mix = |digest: u64, &counter| SplitMix64::new(digest ^ counter as u64).next_u64();
    sketch.counters().iter().fold(0, mix) as u32
}

#[test]
fn counters_never_change() {
    let updates =
        || (1..100u64).map(|rank| (rank.wrapping_mul(0x9E37_79B9_7F4A_7C15), rank as i64));
    let mut blocks = BTree::with_shape(BTreeShape::new(200_000), 42).unwrap();
    updates().for_each(|(key, weight)| blocks.update(key, weight).unwrap());
    assert_eq!(digest(&blocks), 775241997);

    fn small<S: Sample>() -> u32 {
        digest(&S::filled(
            42,
            (1..100).map(|rank| (u64::MAX / rank, rank as i64)),
        ))
    }
    assert_eq!(
        each_kind!(small),
        [
            3337338499, 3055905057, 2901564696, 1309659743, 2652291016, 4011909419, 1589654000,
            3756998189, 3507616165, 3681831079
        ]
    );
}

#[test]
fn sizes_never_change() {
    let (epsilon, delta) = (0.25, 0.01);
    let sizes = [
        CountMin::new(epsilon, delta, 0).unwrap().counters().len(),
        CountSketch::new(epsilon, delta, 0)
            .unwrap()
            .counters()
            .len(),
        BTree::new(epsilon, delta, 0).unwrap().counters().len(),
        DyadicCountMin::new(32, epsilon, delta, 0)
            .unwrap()
            .counters()
            .len(),
        DyadicCountSketch::new(32, epsilon, delta, 0)
            .unwrap()
            .counters()
            .len(),
        ExpectedTimeTree::new(32, epsilon, delta, 0)
            .unwrap()
            .counters()
            .len(),
        PartitionCountSketch::new(epsilon, delta, 0)
            .unwrap()
            .counters()
            .len(),
        PartitionBTree::new(32, 16, epsilon, delta, 0)
            .unwrap()
            .counters()
            .len(),
        ThresholdBTree::new(32, 16, epsilon, delta, 0)
            .unwrap()
            .counters()
            .len(),
    ];
    assert_eq!(
        sizes,
        [128, 1792, 15360, 18432, 353280, 2560, 2816, 88064, 4608]
    );
}
