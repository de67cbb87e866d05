//! Every engine against its guarantee, on each kind of stream and each norm.

mod trial;

use expander_sketch::Engine;
use trial::{Stream, Trial, norms};

const KEYS: u64 = 8;

#[test]
fn every_engine_meets_its_guarantee() {
    for &engine in Engine::ALL {
        let (mut listed, mut misjudged) = (0, 0);
        let cases = norms(engine)
            .iter()
            .flat_map(|&norm| Stream::ALL.map(|stream| (norm, stream)));
        // Stepping the seed unevenly pairs each stream with other key shapes and weights.
        for (index, (norm, stream)) in (0..12).zip(cases.cycle()) {
            let trial = Trial {
                engine,
                norm,
                keys: KEYS,
                stream,
                seed: index + index / 4,
            };
            let outcome = trial.run().unwrap();
            let faults = outcome.missed + outcome.forbidden + outcome.above_floor;
            assert!(outcome.heavy > 0 && faults == 0, "{trial:?}: {outcome:?}");
            assert!(
                outcome.listed <= 8 * KEYS as usize,
                "{trial:?}: {outcome:?}"
            );
            listed += outcome.listed;
            misjudged += outcome.misjudged;
        }
        assert!(
            100 * misjudged <= listed,
            "{engine}: {misjudged} of {listed} intervals are wrong"
        );
    }
}
