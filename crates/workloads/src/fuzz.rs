//! The one property-test set-up: seeded and quick by default, long under `cargo xtask fuzz`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// A runner of `cases` cases from a fixed seed, unless `FUZZ_CASES` or `FUZZ_SEED` say otherwise.
pub fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases: setting("FUZZ_CASES").unwrap_or(cases),
        rng_seed: RngSeed::Fixed(setting("FUZZ_SEED").unwrap_or(1)),
        failure_persistence: None,
        ..Config::default()
    })
}

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    std::env::var(name).ok()?.parse().ok()
}

/// One of `samples` after a few edits: bytes changed, added, dropped, repeated or cut off.
pub fn mutated(samples: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let edit = (0..6u8, any::<prop::sample::Index>(), any::<u8>());
    (
        prop::sample::select(samples),
        prop::collection::vec(edit, 1..6),
    )
        .prop_map(|(mut bytes, edits)| {
            for (kind, place, byte) in edits {
                let at = place.index(bytes.len() + 1);
                let end = (at + 1 + usize::from(byte % 16)).min(bytes.len());
                match kind {
                    0 => bytes.insert(at, byte),
                    1 => drop(bytes.drain(at..end)),
                    2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
                    3 => bytes.truncate(at),
                    4 => bytes[at..end].fill(if byte < 128 { b'9' } else { 0xff }),
                    _ => bytes
                        .iter_mut()
                        .skip(at)
                        .take(1)
                        .for_each(|old| *old = byte),
                }
            }
            bytes
        })
}
