//! Long runs of the property tests of every reader and decoder.

use crate::command;
use anyhow::Result;
use std::time::{SystemTime, UNIX_EPOCH};

pub fn run(arguments: &[String]) -> Result<()> {
    let cases: u32 = arguments
        .first()
        .map_or(Ok(20_000), |cases| cases.parse())?;
    let now = SystemTime::now().duration_since(UNIX_EPOCH)?.as_secs();
    let seed: u64 = arguments.get(1).map_or(Ok(now), |seed| seed.parse())?;
    eprintln!("To repeat this run: cargo xtask fuzz {cases} {seed}");
    let settings = [
        ("FUZZ_CASES", cases.to_string()),
        ("FUZZ_SEED", seed.to_string()),
    ];
    command::run(
        command::cargo()
            .args([
                "test",
                "--all-features",
                "--tests",
                "--no-fail-fast",
                "fuzz::",
            ])
            .envs(settings),
    )
}
