//! `hh top` beside `sort | uniq -c` and DuckDB, on a file of lines.
//!
//! Needs GNU time, and installs DuckDB from PyPI under `target`.

use crate::command::{self, cargo};
use crate::results::Table;
use anyhow::{Context, Result, ensure};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::Command;

const FOLDER: &str = "target/command-line";
const KEYS: u64 = 10_000_000;
const TOP: usize = 100;

struct Run {
    seconds: f64,
    cpu_seconds: f64,
    peak_mib: f64,
    keys: Vec<String>,
}

pub fn run(arguments: &[String]) -> Result<()> {
    let lines = arguments
        .first()
        .map_or(Ok(50_000_000), |lines| lines.parse())?;
    command::run(cargo().args([
        "build",
        "--quiet",
        "--release",
        "--package",
        "expander-sketch-cli",
    ]))?;
    fs::create_dir_all(FOLDER)?;
    if !fs::exists(format!("{FOLDER}/duckdb"))? {
        command::run(Command::new("python3").args([
            "-m", "pip", "install", "--quiet", "--target", FOLDER, "duckdb",
        ]))?;
    }
    let events = workloads::zipf_events(lines, KEYS, 1.1, 1);
    let truth = workloads::top(&workloads::sum(events.iter().map(|&key| (key, 1))), TOP);
    let mut table = Table::new(
        "command-line",
        &format!("cargo xtask command-line {lines}"),
        &[
            "Keys",
            "Command",
            "Seconds",
            "CPU seconds",
            "Time ÷ hh's",
            "Peak MiB",
            "Recall of top 100",
        ],
    );
    let id: fn(u64) -> String = |key| (key >> 24).to_string();
    for (shape, name) in [("12-digit ids", id), ("40-byte paths", workloads::text_key)] {
        let path = format!("{FOLDER}/lines.txt");
        let mut file = BufWriter::new(File::create(&path)?);
        events
            .iter()
            .try_for_each(|&key| writeln!(file, "{}", name(key)))?;
        file.into_inner()?.sync_all()?;
        let truth: HashSet<_> = truth.iter().map(|&(key, _)| name(key)).collect();
        let mut baseline = None;
        for (label, repeats, script) in contenders(&path) {
            let runs = (0..repeats)
                .map(|_| timed(&script))
                .collect::<Result<Vec<_>>>()?;
            let run = runs
                .into_iter()
                .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
                .context("no run")?;
            ensure!(
                run.keys.len() == TOP,
                "{label} listed {} keys",
                run.keys.len()
            );
            let found = run.keys.iter().filter(|key| truth.contains(*key)).count();
            table.push([
                shape.to_owned(),
                label.to_owned(),
                format!("{:.2}", run.seconds),
                format!("{:.2}", run.cpu_seconds),
                format!("{:.1}", run.seconds / *baseline.get_or_insert(run.seconds)),
                format!("{:.0}", run.peak_mib),
                format!("{:.2}", found as f64 / TOP as f64),
            ]);
        }
        fs::remove_file(path)?;
    }
    table.save()
}

/// A label, how many runs to take the best of, and a script that prints one key a line.
fn contenders(path: &str) -> [(&'static str, usize, String); 5] {
    let hh = |times| {
        format!(
            "target/release/hh top -k {TOP} {}| tail -n +2 | cut -f1",
            format!("{path} ").repeat(times)
        )
    };
    let duckdb = |select: String| {
        let sql = format!(
            "WITH t AS (FROM read_csv('{path}', header=false, auto_detect=false, columns={{'k': 'VARCHAR'}})) {select}"
        );
        format!(
            "PYTHONPATH={FOLDER} python3 - <<'END'\nimport duckdb\nduckdb.sql('SET enable_progress_bar=false')\n\
             for (key,) in duckdb.sql(\"{sql}\").fetchall(): print(key)\nEND"
        )
    };
    let sort = format!(
        "export LC_ALL=C; sort {path} | uniq -c | sort -rn | awk 'NR <= {TOP} {{print $2}}'"
    );
    [
        ("`hh top`", 3, hh(1)),
        ("`hh top`, ten times the input", 1, hh(10)),
        (
            "DuckDB `approx_top_k`",
            3,
            duckdb(format!("SELECT unnest(approx_top_k(k, {TOP})) FROM t")),
        ),
        (
            "DuckDB `GROUP BY`",
            3,
            duckdb(format!(
                "SELECT k FROM t GROUP BY k ORDER BY count(*) DESC LIMIT {TOP}"
            )),
        ),
        ("`sort`, `uniq -c`, `sort -rn`", 1, sort),
    ]
}

fn timed(script: &str) -> Result<Run> {
    let report = format!("{FOLDER}/time.txt");
    let mut time = Command::new("time");
    time.args([
        "-f",
        "%e %U %S %M",
        "-o",
        &report,
        "bash",
        "-o",
        "pipefail",
        "-c",
        script,
    ]);
    let keys = command::output(&mut time)?
        .lines()
        .map(String::from)
        .collect();
    let report = fs::read_to_string(report)?;
    let figures = report
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<Vec<f64>, _>>()?;
    let &[seconds, user, system, peak_kib] = figures.first_chunk().context("GNU time is needed")?;
    Ok(Run {
        seconds,
        cpu_seconds: user + system,
        peak_mib: peak_kib / 1024.0,
        keys,
    })
}
