//! CountMin and CountSketch against other crates, all with 64-bit counters in the same shape.

use crate::Scale;
use crate::output::{Bound::AtLeast, figure, rate, row, target};
use crate::stream::Stream;
use crate::timing::{best_of, timed};
use anyhow::{Result, anyhow, ensure};
use asap_sketchlib::{DataInput, FastPath, Vector2D};
use hh_sketch::{KeySketch, Shape};

const SHAPES: [Shape; 3] = [
    Shape::new(3, 4096),
    Shape::new(5, 2048),
    Shape::new(5, 65_536),
];

/// Counts the keys one call at a time, and estimates one of them.
type Count = fn(Shape, &[u64], u64) -> Result<f64>;

const COUNT_MINS: &[(&str, Count)] = &[
    ("hh-sketch", |shape, keys, asked| {
        own(hh_sketch::CountMin::with_shape(shape, 1)?, keys, asked)
    }),
    ("asap_sketchlib", |shape, keys, asked| {
        let mut sketch = asap_sketchlib::CountMinSketch::<Vector2D<i64>, FastPath>::with_dimensions(
            shape.rows(),
            shape.width(),
        );
        keys.iter()
            .for_each(|&key| sketch.update(&DataInput::U64(key)));
        Ok(sketch.estimate(&DataInput::U64(asked)) as f64)
    }),
    ("cmsketch", |shape, keys, asked| {
        let mut sketch = cmsketch::CMSketchU64::new(
            2.0 / shape.width() as f64,
            confidence(shape.rows() as f64 - 0.5),
        );
        ensure!(
            Shape::new(sketch.depth(), sketch.width()) == shape,
            "cmsketch has another shape"
        );
        keys.iter().for_each(|&key| sketch.inc(key));
        Ok(sketch.estimate(asked) as f64)
    }),
    ("count-min-sketch", |shape, keys, asked| {
        type Sketch = count_min_sketch::CountMinSketch64<u64>;
        let (width, confidence) = (shape.width(), confidence(shape.rows() as f64 + 0.5));
        let same = Sketch::estimate_memory(width, confidence, 2.0) == Ok(8 * shape.rows() * width);
        ensure!(same, "count-min-sketch has another shape");
        let mut sketch = Sketch::new(width, confidence, 2.0).map_err(|problem| anyhow!(problem))?;
        keys.iter().for_each(|key| sketch.increment(key));
        Ok(sketch.estimate(&asked) as f64)
    }),
    ("datasketches", |shape, keys, asked| {
        let mut sketch = datasketches::countmin::CountMinSketch::<i64>::new(
            shape.rows() as u8,
            shape.width() as u32,
        )?;
        keys.iter().for_each(|&key| sketch.update(key));
        Ok(sketch.estimate(asked) as f64)
    }),
];

const COUNT_SKETCHES: &[(&str, Count)] = &[
    ("hh-sketch", |shape, keys, asked| {
        own(hh_sketch::CountSketch::with_shape(shape, 1)?, keys, asked)
    }),
    ("asap_sketchlib", |shape, keys, asked| {
        let mut sketch = asap_sketchlib::CountSketch::<Vector2D<i64>, FastPath>::with_dimensions(
            shape.rows(),
            shape.width(),
        );
        keys.iter()
            .for_each(|&key| sketch.update(&DataInput::U64(key)));
        Ok(sketch.estimate(&DataInput::U64(asked)))
    }),
];

fn own(mut sketch: impl KeySketch, keys: &[u64], asked: u64) -> Result<f64> {
    for &key in keys {
        sketch.update(key, 1)?;
    }
    Ok(sketch.estimate(asked) as f64)
}

/// The confidence from which a crate derives this many rows, before it rounds.
fn confidence(rows: f64) -> f64 {
    1.0 - 0.5f64.powf(rows)
}

pub fn run(scale: Scale) -> Result<()> {
    let stream = Stream::new(
        "Zipf 1.1",
        crate::stream::zipf_events(scale.of(2_000_000), 1.1, 1),
        None,
    );
    let (heaviest, total) = workloads::top(&stream.totals, 1)[0];
    for (kind, crates) in [("CountMin", COUNT_MINS), ("CountSketch", COUNT_SKETCHES)] {
        let mut least_lead = f64::INFINITY;
        for shape in SHAPES {
            let seconds = best_of(scale.repeats(12), crates, |(name, count)| {
                // A shape that the compiler can see would favour whichever crate it inlines.
                let (estimate, seconds) =
                    timed(|| count(std::hint::black_box(shape), &stream.keys, heaviest));
                ensure!(
                    (estimate? / total as f64 - 1.0).abs() < 0.02,
                    "{name} estimates wrongly"
                );
                Ok(seconds)
            })?;
            for ((name, _), &own) in crates.iter().zip(&seconds) {
                row(
                    "bench-classic",
                    &[
                        (
                            "Sketch",
                            format!("{kind}, {} × {}", shape.rows(), shape.width()),
                        ),
                        ("Crate", (*name).into()),
                        ("M updates/s", rate(stream.keys.len(), own)),
                        ("Our speed over it", figure(own / seconds[0])),
                    ],
                );
            }
            least_lead = seconds[1..]
                .iter()
                .fold(least_lead, |lead, other| lead.min(other / seconds[0]));
        }
        target(
            &format!("{kind} against the fastest crate, in our worst shape"),
            AtLeast(1.5),
            least_lead,
            "×",
        );
    }
    Ok(())
}
