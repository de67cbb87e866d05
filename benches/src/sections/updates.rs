//! Update speed against the peers.

use crate::Scale;
use crate::contenders::{DATASKETCHES, EXACT, OURS};
use crate::output::{self, Bound::AtLeast, mebibytes, rate, target};
use crate::race::{Entry, RECALL, Results, Sizing, race};
use crate::stream::{self, Item, Stream};
use anyhow::Result;

pub fn integers(scale: Scale) -> Result<()> {
    let zipf = Stream::zipf(scale, 1.1);
    let results = race("bench-updates", &zipf, Sizing::SearchFrom(0), 4, scale)?;
    let speed = results.speed_over(results.named(DATASKETCHES)?)?;
    target(
        "u64 updates, Zipf 1.1, against datasketches",
        AtLeast(1.5),
        speed,
        "×",
    );
    headline("Top 1,000 of u64 keys, Zipf 1.1", &zipf, &results)?;

    let results = race(
        "bench-updates",
        &Stream::uniform(scale),
        Sizing::Usual,
        2,
        scale,
    )?;
    let speed = results.speed_over(results.named(DATASKETCHES)?)?;
    target(
        "u64 updates, uniform, against datasketches",
        AtLeast(0.75),
        speed,
        "×",
    );
    Ok(())
}

pub fn text(scale: Scale) -> Result<()> {
    let mut buffer = String::new();
    let zipf = Stream::zipf(scale, 1.1).as_text(&mut buffer);
    let results = race("bench-text", &zipf, Sizing::SearchFrom(0), 3, scale)?;
    let speed = results.speed_over(results.best_rival()?)?;
    target(
        "40-byte keys, Zipf 1.1, against the fastest other sketch",
        AtLeast(1.0),
        speed,
        "×",
    );
    headline("Top 1,000 of 40-byte keys, Zipf 1.1", &zipf, &results)
}

pub fn deletions(scale: Scale) -> Result<()> {
    let table = "bench-deletions";
    race(
        table,
        &Stream::half_deleted(scale),
        Sizing::SearchFrom(1),
        1,
        scale,
    )?;
    let difference = Stream::difference(scale);
    let results = race(table, &difference, Sizing::SearchFrom(2), 1, scale)?;
    race(
        table,
        &difference.as_text(&mut String::new()),
        Sizing::SearchFrom(2),
        0,
        scale,
    )?;
    headline(
        "Top 1,000 changes between two streams",
        &difference,
        &results,
    )
}

pub fn others(scale: Scale) -> Result<()> {
    let table = "bench-workloads";
    for (stream, sizing) in [
        (Stream::zipf(scale, 0.8), Sizing::SearchFrom(2)),
        (Stream::zipf(scale, 1.5), Sizing::SearchFrom(-1)),
    ] {
        race(table, &stream, sizing, 1, scale)?;
        race(table, &stream.as_text(&mut String::new()), sizing, 0, scale)?;
    }
    race(
        table,
        &Stream::uniform(scale).as_text(&mut String::new()),
        Sizing::Usual,
        0,
        scale,
    )?;
    race(table, &Stream::baskets()?, Sizing::SearchFrom(-1), 5, scale)?;
    race(
        table,
        &stream::word_pairs(&mut String::new())?,
        Sizing::SearchFrom(0),
        5,
        scale,
    )?;
    Ok(())
}

fn headline<K: Item>(job: &str, stream: &Stream<K>, results: &Results<K>) -> Result<()> {
    let describe = |entry: &Entry<K>| {
        let speed = rate(stream.keys.len(), entry.outcome.seconds);
        let shortfall = if entry.recall < RECALL {
            format!(", recall {:.2}", entry.recall)
        } else {
            String::new()
        };
        format!(
            "{speed} M/s in {} MiB{shortfall}",
            mebibytes(entry.outcome.bytes)
        )
    };
    let rival = results.best_rival()?;
    let other = format!("{} ({})", describe(rival), rival.contender.name);
    output::headline(
        job,
        describe(results.named(OURS)?),
        other,
        describe(results.named(EXACT)?) + " (HashMap)",
    );
    Ok(())
}
