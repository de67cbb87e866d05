//! The lane kernels against the most that the processor can store.

use crate::Scale;
use crate::blocks::{self, LAYERS};
use crate::output::{Bound::AtLeast, figure, row, target};
use crate::timing::{best_of, timed};
use anyhow::{Result, ensure};
use hh_sketch::lanes::{BLOCK_UPDATES, Backend, LANES, LAYER_LINES};
use std::hint::black_box;

const BLOCKS: usize = 16;
/// No current processor stores more than two scalars a cycle into different lines.
const SCALAR_LIMIT: f64 = 2.0;

/// Measures the seconds that one step takes, over about this many steps.
type Probe = fn(Backend, usize) -> Result<f64>;

pub fn run(scale: Scale) -> Result<()> {
    for backend in Backend::supported() {
        let probes: [Probe; 3] = [cycle, stroke, bare_add];
        let seconds = best_of(scale.repeats(15), &probes, |probe| {
            probe(backend, scale.of(10_000_000))
        })?;
        let (kernel, limit) = (seconds[0] / seconds[1], seconds[0] / seconds[2]);
        let stores_a_line = match backend {
            Backend::Avx512 => 1.0,
            Backend::Avx2 => 2.0,
            _ => 4.0,
        };
        row(
            "bench-kernel",
            &[
                ("Back end", backend.to_string()),
                ("Cycles a line", figure(1.0 / kernel)),
                ("Vector stores a cycle", figure(kernel * stores_a_line)),
                ("The same, bare loop", figure(limit * stores_a_line)),
                (
                    "Share of the limit",
                    format!("{:.0}%", 100.0 * kernel / limit),
                ),
                ("GHz", figure(1e-9 / seconds[0])),
            ],
        );
        if backend == Backend::Portable {
            let what = "Counters a cycle of the portable kernel, against the scalar limit";
            target(
                what,
                AtLeast(1.0),
                kernel * LANES as f64 / SCALAR_LIMIT,
                "×",
            );
        }
    }
    Ok(())
}

/// A multiplication that waits for the one before takes three cycles on current processors.
fn cycle(_: Backend, steps: usize) -> Result<f64> {
    let (_, seconds) =
        timed(|| (0..steps).fold(black_box(3u64), |value, _| value.wrapping_mul(value)));
    Ok(seconds / (3 * steps) as f64)
}

fn stroke(backend: Backend, steps: usize) -> Result<f64> {
    let (mut table, blocks) = blocks::substream(BLOCKS);
    let strokes = BLOCKS * BLOCK_UPDATES * LAYERS;
    let rounds = steps / strokes;
    let (result, seconds) =
        timed(|| (0..rounds).try_for_each(|_| table.add_layered(backend, &blocks)));
    result?;
    let patterns = blocks
        .iter()
        .flat_map(|block| block.patterns.as_flattened());
    let expected: i64 = patterns
        .map(|pattern| 2 * i64::from(pattern.count_ones()) - LANES as i64)
        .sum();
    ensure!(
        table.iter().flatten().sum::<i64>() == expected * rounds as i64,
        "{backend}: wrong counters"
    );
    Ok(seconds / (rounds * strokes) as f64)
}

/// Adds a constant to every line of a table of the same size, in order.
fn bare_add(backend: Backend, steps: usize) -> Result<f64> {
    const LINES: usize = LAYERS * LAYER_LINES;
    #[repr(align(64))]
    struct Aligned([i32; LINES * LANES]);
    let (mut table, rounds) = (Aligned([0; LINES * LANES]), steps / LINES);
    let ((), seconds) = timed(|| {
        backend.vectorize(
            #[inline(always)]
            || {
                for _ in 0..rounds {
                    black_box(&mut table)
                        .0
                        .iter_mut()
                        .for_each(|counter| *counter += 1);
                }
            },
        );
    });
    Ok(seconds / (rounds * LINES) as f64)
}
