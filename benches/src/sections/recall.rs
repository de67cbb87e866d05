//! Recall against memory.

use crate::Scale;
use crate::contenders::{self, B_TREE, OURS, ours};
use crate::output::{Bound::AtLeast, KIB, MIB, row, target};
use crate::race::Entry;
use crate::stream::Stream;
use anyhow::Result;
use expander_sketch::{Engine, ExpanderSketch};

pub const ENGINES: [(Engine, &str); 2] = [(Engine::Expander, OURS), (Engine::BTree, B_TREE)];
const TOP: usize = 500;

pub fn run(scale: Scale) -> Result<()> {
    all_sketches(&Stream::zipf(scale, 1.1))?;
    for (stream, wanted) in [
        (Stream::zipf_totals(scale), 768 * KIB),
        (Stream::flat_totals(scale), 1536 * KIB),
    ] {
        our_engines(&stream, wanted, scale.repeats(3))?;
    }
    Ok(())
}

/// The top 1,000 of an insert-only stream, from too little memory up to enough.
fn all_sketches(stream: &Stream<u64>) -> Result<()> {
    let mut contenders = contenders::all();
    contenders.retain(|contender| contender.usual_bytes > 0);
    contenders.dedup_by_key(|contender| contender.name);
    contenders.insert(1, contenders::b_tree());
    for contender in contenders {
        let mut size = contender.usual_bytes / 16;
        while size <= 16 * MIB {
            let entry = Entry::new(contender, stream, size)?;
            row(
                "bench-recall-peers",
                &[
                    ("Contender", contender.name.into()),
                    ("KiB", (entry.outcome.bytes / KIB).to_string()),
                    ("Recall", format!("{:.3}", entry.recall)),
                ],
            );
            if entry.recall >= 0.995 {
                break;
            }
            size *= 2;
        }
    }
    Ok(())
}

/// The top 500 of a million totals, as a mean over seeds.
fn our_engines(stream: &Stream<u64>, wanted: usize, seeds: usize) -> Result<()> {
    for (engine, name) in ENGINES {
        for bytes in [256, 384, 512, 768, 1024, 1536, 2048, 3072].map(|size| size * KIB) {
            let mut recalls = [0.0; 2];
            for seed in 0..seeds as u64 {
                let sketch = ours::fill(ours::builder::<u64>(engine, bytes).seed(seed), stream)?;
                for (sum, recall) in recalls.iter_mut().zip(recalls_of(&sketch, stream, TOP)?) {
                    *sum += recall / seeds as f64;
                }
            }
            row(
                "bench-recall",
                &[
                    ("Stream", stream.name.clone()),
                    ("Engine", name.into()),
                    ("KiB", (bytes / KIB).to_string()),
                    ("Recall, 500 listed", format!("{:.3}", recalls[0])),
                    ("Recall, 1,000 listed", format!("{:.3}", recalls[1])),
                ],
            );
            if engine == Engine::Expander && bytes == wanted {
                let what = format!(
                    "Recall of the top 500 in {} KiB, {}",
                    bytes / KIB,
                    stream.name
                );
                target(&what, AtLeast(99.0), 100.0 * recalls[0], "%");
            }
        }
    }
    Ok(())
}

/// The recall of the top `k` in a list of `k`, and in one of `2k`. The first also needs estimates
/// fine enough to order the keys near the `k`th.
pub fn recalls_of(sketch: &ExpanderSketch, stream: &Stream<u64>, k: usize) -> Result<[f64; 2]> {
    let listed = ours::checked(&sketch.top(2 * k)?, stream)?;
    Ok([k, 2 * k].map(|length| stream.recall(&listed[..length.min(listed.len())], k)))
}
