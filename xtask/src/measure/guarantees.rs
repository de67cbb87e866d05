//! Every engine's guarantee against exact counts.

#[path = "../../../crates/expander-sketch/tests/it/guarantees/trial.rs"]
mod trial;

use crate::results::Table;
use anyhow::Result;
use expander_sketch::Engine;
use trial::{Outcome, Stream, Trial, norms};

/// ε^-p, changing after each eight seeds.
const SIZES: [u64; 4] = [4, 16, 8, 36];

pub fn run(_: &[String]) -> Result<()> {
    let header = [
        "Engine",
        "p",
        "Trials a stream",
        "Failed: Zipf",
        "Flat",
        "Equal",
        "Cancelling",
        "Heavy keys",
        "Missed",
        "Listed wrongly",
        "Above the floor",
        "Intervals that hold",
        "Longest list, × ε^p",
    ];
    let mut table = Table::new("guarantees", "cargo xtask guarantees", &header);
    for &engine in Engine::ALL {
        for &norm in norms(engine) {
            table.push(row(engine, norm)?);
        }
    }
    table.save()
}

fn row(engine: Engine, norm: f64) -> Result<Vec<String>> {
    let seeds: u64 = match engine {
        Engine::Reference => 32,
        Engine::Dyadic | Engine::Strict => 64,
        _ => 128,
    };
    let mut row = vec![engine.to_string(), norm.to_string(), seeds.to_string()];
    let (mut outcomes, mut longest) = (Vec::new(), 0.0f64);
    for stream in Stream::ALL {
        let mut failed = 0;
        for index in 0..seeds {
            let keys = SIZES[index as usize / 8 % SIZES.len()];
            // Sparse streams are the same in every norm, so each norm gets seeds of its own.
            let seed = index + (norm * 16_000.0) as u64;
            let trial = Trial {
                engine,
                norm,
                keys,
                stream,
                seed,
            };
            let outcome = trial.run()?;
            if outcome.missed + outcome.forbidden > 0 {
                eprintln!("{trial:?}: {outcome:?}");
                failed += 1;
            }
            longest = longest.max(outcome.listed as f64 / keys as f64);
            outcomes.push(outcome);
        }
        row.push(failed.to_string());
    }
    let sum = |count: fn(&Outcome) -> usize| outcomes.iter().map(count).sum::<usize>();
    let counts = [
        sum(|o| o.heavy),
        sum(|o| o.missed),
        sum(|o| o.forbidden),
        sum(|o| o.above_floor),
    ];
    row.extend(counts.map(|count| count.to_string()));
    let held = 1.0 - sum(|o| o.misjudged) as f64 / sum(|o| o.listed) as f64;
    row.extend([format!("{:.2}%", 100.0 * held), format!("{longest:.1}")]);
    Ok(row)
}
