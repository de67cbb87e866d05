//! The default engine against exact counts. The task fails if a promise does.

mod score;
mod trials;

use crate::results::Table;
use anyhow::{Result, bail, ensure};
use expander_sketch::{KeyType, Stages};
use score::{Score, over_seeds, sketch_of};
use workloads::KeyShape;

const COMMAND: &str = "cargo xtask accuracy";
const SEEDS: u64 = 20;
const KEYS: u64 = 1_000_000;
const TOP: usize = 500;

#[derive(Clone, Copy)]
enum Workload {
    Zipf,
    Flat,
    Equal,
}

impl Workload {
    fn name(self) -> &'static str {
        match self {
            Self::Zipf => "Zipf 1.1",
            Self::Flat => "flat",
            Self::Equal => "equal",
        }
    }

    /// Each key once, the heaviest first.
    fn totals(self, seed: u64) -> Vec<(u64, i64)> {
        match self {
            Self::Zipf => workloads::zipf(KEYS, 1.1, KeyShape::Random, seed),
            Self::Flat => workloads::flat(KEYS, TOP as u64, 45, KeyShape::Random, seed),
            Self::Equal => workloads::equal(TOP as u64, 1, KeyShape::Random, seed),
        }
    }
}

pub fn run(arguments: &[String]) -> Result<()> {
    match arguments {
        [] => recall()
            .and_then(|()| differences())
            .and_then(|()| stages())
            .and_then(|()| trials::run()),
        [part] if part == "trials" => trials::run(),
        _ => bail!("usage: cargo xtask accuracy [trials]"),
    }
}

fn recall() -> Result<()> {
    use {KeyType::*, Workload::*};
    let header = [
        "stream",
        "keys",
        "KiB",
        "recall",
        "worst seed",
        "in a list of 500",
        "listed",
        "invented",
        "intervals held",
        "missing above floor",
    ];
    let mut table = Table::new("accuracy", COMMAND, &header);
    // The last of each is whether the size is meant to be enough.
    #[rustfmt::skip]
    let cases = [
        (Zipf, U64, 1024, true), (Zipf, U64, 768, true), (Zipf, U64, 512, false), (Zipf, U64, 102, false),
        (Flat, U64, 2048, true), (Flat, U64, 1536, true), (Flat, U64, 1024, false), (Flat, U64, 205, false),
        (Zipf, Text, 4096, true), (Zipf, Text, 3072, false), (Zipf, Text, 410, false),
        (Flat, Text, 8192, true), (Flat, Text, 5120, false), (Flat, Text, 819, false),
    ];
    for (workload, key_type, kib, enough) in cases {
        let scores = over_seeds(SEEDS, |seed| {
            let totals = workload.totals(seed);
            let sketch = sketch_of(key_type, kib, seed, &totals)?;
            let score = |k| Score::new(&sketch, &sketch.top(k)?, &totals, TOP);
            Ok((score(TOP + TOP / 5)?, score(TOP)?))
        })?;
        let (scores, ranked): (Vec<_>, Vec<_>) = scores.into_iter().unzip();
        let (all, worst) = (
            Score::sum(&scores),
            scores.iter().map(Score::recall).fold(1.0, f64::min),
        );
        table.push([
            workload.name().into(),
            key_name(key_type).into(),
            kib.to_string(),
            format!("{:.4}", all.recall()),
            format!("{worst:.3}"),
            format!("{:.4}", Score::sum(&ranked).recall()),
            (all.listed / SEEDS as usize).to_string(),
            all.invented.to_string(),
            if all.listed == 0 {
                "–".into()
            } else {
                format!("{:.2}%", 100.0 * all.held())
            },
            all.above_floor.to_string(),
        ]);
        all.check_promises()?;
        Score::sum(&ranked).check_promises()?;
        ensure!(!enough || all.recall() >= 0.99, "recall is under 0.99");
    }
    table.save()
}

fn key_name(key_type: KeyType) -> &'static str {
    if key_type == KeyType::U64 {
        "u64"
    } else {
        "40 bytes"
    }
}

/// Two Zipf streams that differ by 1 to 3 in 100 of their lightest keys.
fn differences() -> Result<()> {
    let mut table = Table::new(
        "accuracy-differences",
        COMMAND,
        &["keys", "KiB", "seeds", "exactly the 100 changes"],
    );
    for (key_type, kib) in [
        (KeyType::U64, 1024),
        (KeyType::U64, 128),
        (KeyType::Text, 4096),
        (KeyType::Text, 512),
    ] {
        let exact = over_seeds(SEEDS, |seed| {
            let mut totals = Workload::Zipf.totals(seed);
            let before = sketch_of(key_type, kib, seed, &totals)?;
            let changes: Vec<_> = (totals
                .iter_mut()
                .rev()
                .zip([1, -1, 2, 3].into_iter().cycle())
                .take(100))
            .map(|((key, total), change)| {
                *total += change;
                (*key, change)
            })
            .collect();
            let mut after = sketch_of(key_type, kib, seed, &totals)?;
            after.subtract(&before)?;
            let report = after.top(TOP)?;
            let score = Score::new(&after, &report, &changes, 100)?;
            let sharp = report.items.iter().all(|hit| hit.lower == hit.upper);
            Ok(sharp && score.listed == 100 && score.recall() == 1.0 && score.held() == 1.0)
        })?;
        let exact = exact.into_iter().filter(|&exact| exact).count();
        table.push([
            key_name(key_type).into(),
            kib.to_string(),
            SEEDS.to_string(),
            exact.to_string(),
        ]);
        ensure!(
            exact == SEEDS as usize,
            "a difference did not come back exactly"
        );
    }
    table.save()
}

fn stages() -> Result<()> {
    let all = Stages::ALL;
    let variants = [
        ("whole decoder", all),
        (
            "no CutGrabClose",
            Stages {
                clustering: false,
                ..all
            },
        ),
        (
            "no soft repair",
            Stages {
                soft_repair: false,
                ..all
            },
        ),
        (
            "no peeling",
            Stages {
                peeling: false,
                ..all
            },
        ),
        (
            "CutGrabClose alone",
            Stages {
                clustering: true,
                soft_repair: false,
                peeling: false,
            },
        ),
        (
            "components alone",
            Stages {
                clustering: false,
                soft_repair: false,
                peeling: false,
            },
        ),
    ];
    let header: Vec<_> = ["stream", "KiB"]
        .into_iter()
        .chain(variants.map(|(name, _)| name))
        .collect();
    let mut table = Table::new("accuracy-stages", COMMAND, &header);
    for (workload, kib) in [
        (Workload::Zipf, 768),
        (Workload::Zipf, 4096),
        (Workload::Flat, 1536),
        (Workload::Flat, 4096),
        (Workload::Equal, 512),
        (Workload::Equal, 2048),
    ] {
        let scores = over_seeds(SEEDS, |seed| {
            let totals = workload.totals(seed);
            let sketch = sketch_of(KeyType::U64, kib, seed, &totals)?;
            let score = |&(_, stages): &(_, Stages)| {
                Score::new(
                    &sketch,
                    &sketch.top_with(TOP + TOP / 5, stages)?,
                    &totals,
                    TOP,
                )
            };
            variants.iter().map(score).collect::<Result<Vec<_>>>()
        })?;
        let recall = |variant: usize| {
            format!(
                "{:.4}",
                Score::sum(scores.iter().map(|scores| &scores[variant])).recall()
            )
        };
        table.push(
            [workload.name().into(), kib.to_string()]
                .into_iter()
                .chain((0..variants.len()).map(recall)),
        );
    }
    table.save()
}
