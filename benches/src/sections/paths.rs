//! Our own update paths against each other. All must give the same bytes.

use crate::Scale;
use crate::contenders::ours::{self, BATCH, flush};
use crate::output::{Bound::AtLeast, MIB, figure, rate, row, target};
use crate::stream::Stream;
use crate::timing::{best_of, timed};
use anyhow::{Result, anyhow, ensure};
use expander_sketch::{Backend, Builder, Engine, ExpanderSketch};

/// Each half of the stream is read this many times, so that making and merging sketches counts
/// about as it would in use.
const PASSES: usize = 4;

type Feed = fn(Builder, [&[u64]; 2]) -> Result<ExpanderSketch>;

struct Path {
    name: String,
    bytes: usize,
    backend: Backend,
    feed: Feed,
    /// The least speed wanted, over that of the first path.
    target: Option<f64>,
}

fn paths() -> Vec<Path> {
    let fastest = Backend::detect();
    let path = |name: &str, mebibytes, backend, feed: Feed, target| Path {
        name: name.into(),
        bytes: mebibytes * MIB,
        backend,
        feed,
        target,
    };
    let mut paths = vec![
        path(
            &format!("Batches, 2 MiB, {fastest}"),
            2,
            fastest,
            batches,
            None,
        ),
        path("One `update` call at a time", 2, fastest, singly, Some(0.7)),
        path("A 64 MiB sketch", 64, fastest, batches, Some(0.6)),
        path(
            "Two threads, merge included",
            2,
            fastest,
            two_threads,
            Some(1.7),
        ),
    ];
    for backend in Backend::supported().skip(1) {
        let target = (backend == Backend::Avx2).then_some(0.6);
        paths.push(path(
            &format!("The {backend} back end"),
            2,
            backend,
            batches,
            target,
        ));
    }
    paths
}

pub fn run(scale: Scale) -> Result<()> {
    measure(&Stream::zipf(scale, 1.1), scale.repeats(4), true)?;
    measure(&Stream::uniform(scale), scale.repeats(2), false)
}

fn measure(stream: &Stream<u64>, repeats: usize, has_targets: bool) -> Result<()> {
    let halves: [&[u64]; 2] = stream.keys.split_at(stream.keys.len() / 2).into();
    let (paths, mut expected) = (paths(), None);
    let seconds = best_of(repeats, &paths, |path| {
        let builder = ours::builder::<u64>(Engine::Expander, path.bytes);
        let (sketch, seconds) =
            timed(|| (path.feed)(builder.backend(path.backend), halves).inspect(flush));
        let sketch = sketch?;
        if path.bytes == paths[0].bytes {
            let bytes = sketch.to_bytes();
            ensure!(
                *expected.get_or_insert_with(|| bytes.clone()) == bytes,
                "{}: the counters differ",
                path.name
            );
        }
        let hit = sketch.estimate(stream.keys[0])?;
        let error = hit.estimate.to_f64() - (PASSES as i64 * stream.totals[&stream.keys[0]]) as f64;
        ensure!(
            error.abs() <= hit.upper.to_f64() - hit.lower.to_f64(),
            "{}: a wrong estimate",
            path.name
        );
        Ok(seconds)
    })?;
    for (path, &own) in paths.iter().zip(&seconds) {
        let speed = seconds[0] / own;
        row(
            "bench-paths",
            &[
                ("Stream", stream.name.clone()),
                ("Path", path.name.clone()),
                ("M updates/s", rate(PASSES * stream.keys.len(), own)),
                ("Against the first", figure(speed)),
            ],
        );
        if let Some(least) = path.target.filter(|_| has_targets) {
            target(
                &format!("{}, against the usual path", path.name),
                AtLeast(least),
                speed,
                "×",
            );
        }
    }
    Ok(())
}

fn passes<'a>(parts: &[&'a [u64]]) -> impl Iterator<Item = &'a [u64]> {
    (0..PASSES).flat_map(|_| parts.iter().flat_map(|part| part.chunks(BATCH)))
}

fn fill(builder: Builder, parts: &[&[u64]]) -> Result<ExpanderSketch> {
    let mut sketch = builder.build()?;
    passes(parts).try_for_each(|keys| sketch.insert_batch(keys))?;
    Ok(sketch)
}

fn batches(builder: Builder, halves: [&[u64]; 2]) -> Result<ExpanderSketch> {
    fill(builder, &halves)
}

fn singly(builder: Builder, halves: [&[u64]; 2]) -> Result<ExpanderSketch> {
    let mut sketch = builder.build()?;
    for keys in passes(&halves) {
        for &key in keys {
            sketch.update(key, 1i64)?;
        }
    }
    Ok(sketch)
}

fn two_threads(builder: Builder, [first, second]: [&[u64]; 2]) -> Result<ExpanderSketch> {
    let copy = builder.clone();
    std::thread::scope(|scope| {
        let other = scope.spawn(move || fill(copy, &[second]).inspect(flush));
        let mut sketch = fill(builder, &[first]).inspect(flush)?;
        sketch.merge(
            &other
                .join()
                .map_err(|_| anyhow!("the second thread panicked"))??,
        )?;
        Ok(sketch)
    })
}
