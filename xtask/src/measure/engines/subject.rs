//! What is measured of one sketch, and on what.

use anyhow::{Result, ensure};
use expander_sketch::ExpanderSketch;
use std::collections::HashSet;
use std::io::Write;
use std::time::{Duration, Instant};

pub const COLUMNS: [&str; 4] = ["KiB", "Update ns", "Query ms", "Found"];
pub const ALL_FOUND: &str = "100%";

/// Timings are repeated, or lengthened, until they have taken this long.
const PATIENCE: Duration = Duration::from_millis(100);

pub trait Subject {
    fn bytes(&self) -> usize;

    /// Applies the updates, leaving none in a buffer.
    fn add(&mut self, updates: &[(u64, i64)]) -> Result<()>;

    /// The heavy keys, or `None` if listing them would take too long. Structures that need a
    /// threshold are given the true one.
    fn list(&self, threshold: f64) -> Result<Option<Vec<u64>>>;
}

#[derive(Clone, Copy)]
pub struct Problem {
    pub bits: u32,
    /// ε⁻ᵖ, which is about the most keys that can be heavy.
    pub heavy: usize,
}

impl Problem {
    pub fn epsilon(self, strict: bool) -> f64 {
        (self.heavy as f64).powf(if strict { -1.0 } else { -0.5 })
    }

    /// Distinct for ranks below 2^bits.
    fn key(self, rank: u64) -> u64 {
        rank.wrapping_mul(0x9E37_79B9_7F4A_7C15) & u64::MAX >> (64 - self.bits)
    }

    /// The updates, how many keys they plant just over the threshold, and that threshold.
    fn stream(self, strict: bool) -> (Vec<(u64, i64)>, u64, f64) {
        let planted = if strict { self.heavy / 2 } else { self.heavy } as u64;
        let keys = (64 * self.heavy as u64).max(10_000);
        let light = (keys - planted) as f64;
        let weight = if strict {
            light / planted as f64
        } else {
            self.epsilon(false) * light.sqrt()
        }
        .ceil();
        let threshold = self.epsilon(strict)
            * if strict {
                light + weight * planted as f64
            } else {
                light.sqrt()
            };
        let total = |rank| if rank < planted { weight as i64 } else { 1 };
        (
            (0..keys)
                .map(|rank| (self.key(rank), total(rank)))
                .collect(),
            planted,
            threshold,
        )
    }
}

/// The cells under [`COLUMNS`].
pub fn measure(
    mut subject: Box<dyn Subject>,
    problem: Problem,
    strict: bool,
) -> Result<[String; 4]> {
    let (updates, planted, threshold) = problem.stream(strict);
    subject.add(&updates)?;
    let (start, mut query) = (Instant::now(), Duration::MAX);
    let listed = loop {
        let began = Instant::now();
        let listed = subject.list(threshold)?;
        query = query.min(began.elapsed());
        if listed.is_none() || start.elapsed() >= PATIENCE {
            break listed;
        }
    };
    let (query, found) = match listed.map(HashSet::<u64>::from_iter) {
        Some(listed) => {
            ensure!(
                listed.len() <= 8 * problem.heavy,
                "{} keys were listed",
                listed.len()
            );
            let found = (0..planted)
                .filter(|&rank| listed.contains(&problem.key(rank)))
                .count();
            (
                format!("{:.3}", query.as_secs_f64() * 1e3),
                format!("{}%", 100 * found as u64 / planted),
            )
        }
        None => ("–".into(), "–".into()),
    };
    let update = update_seconds(&mut *subject, problem)?;
    Ok([
        subject.bytes().div_ceil(1024).to_string(),
        format!("{:.0}", update * 1e9),
        query,
        found,
    ])
}

/// The best rate over ever longer batches of fresh keys, which no cache can combine.
fn update_seconds(subject: &mut dyn Subject, problem: Problem) -> Result<f64> {
    let (mut count, mut best) = (1000, f64::INFINITY);
    loop {
        let updates: Vec<_> = (count..2 * count)
            .map(|rank| (problem.key(rank), 1))
            .collect();
        let start = Instant::now();
        subject.add(&updates)?;
        best = best.min(start.elapsed().as_secs_f64() / count as f64);
        if start.elapsed() >= PATIENCE / 2 {
            return Ok(best);
        }
        count *= 2;
    }
}

impl Subject for ExpanderSketch {
    fn bytes(&self) -> usize {
        self.settings().memory()
    }

    fn add(&mut self, updates: &[(u64, i64)]) -> Result<()> {
        self.update_many(updates.iter().copied())?;
        // Any question makes a sketch apply its buffered updates.
        ensure!(
            !self.is_exact(),
            "the answer would not come from the counters"
        );
        Ok(())
    }

    fn list(&self, _: f64) -> Result<Option<Vec<u64>>> {
        Ok(Some(
            self.heavy_hitters()?
                .items
                .iter()
                .filter_map(|hit| hit.key.as_u64())
                .collect(),
        ))
    }
}

/// A text sketch, whose keys are 16 hexadecimal digits padded to `length` bytes.
pub struct Text {
    pub sketch: ExpanderSketch,
    pub length: usize,
}

impl Subject for Text {
    fn bytes(&self) -> usize {
        self.sketch.bytes()
    }

    fn add(&mut self, updates: &[(u64, i64)]) -> Result<()> {
        let mut text = vec![b'/'; self.length];
        for &(key, weight) in updates {
            write!(&mut text[..16], "{key:016x}")?;
            self.sketch.update(&text, weight)?;
        }
        self.sketch.add(&[])
    }

    fn list(&self, _: f64) -> Result<Option<Vec<u64>>> {
        let report = self.sketch.heavy_hitters()?;
        let texts = report.items.iter().filter_map(|hit| hit.key.as_str());
        Ok(Some(
            texts
                .filter_map(|text| u64::from_str_radix(text.get(..16)?, 16).ok())
                .collect(),
        ))
    }
}
