//! Results, as `cargo xtask bench` reads them: each line is a table's name and then tab-separated
//! cells, and a table's first line is its header.

use std::sync::Mutex;

pub const KIB: usize = 1 << 10;
pub const MIB: usize = 1 << 20;

/// Prints one row of `table`, given as each column's name and cell.
pub fn row(table: &'static str, cells: &[(&str, String)]) {
    static STARTED: Mutex<Vec<&str>> = Mutex::new(Vec::new());
    let (header, cells): (Vec<_>, Vec<_>) = cells.iter().cloned().unzip();
    let mut started = STARTED.lock().unwrap();
    if !started.contains(&table) {
        started.push(table);
        println!("{table}\t{}", header.join("\t"));
    }
    println!("{table}\t{}", cells.join("\t"));
}

#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

/// Prints a row of the table of targets. `unit` follows both numbers.
pub fn target(what: &str, bound: Bound, measured: f64, unit: &str) {
    let (wanted, met) = match bound {
        Bound::AtLeast(least) => (format!("≥ {least}"), measured >= least),
        Bound::AtMost(most) => (format!("≤ {most}"), measured <= most),
    };
    row(
        "targets",
        &[
            ("What", what.into()),
            ("Target", format!("{wanted} {unit}")),
            ("Measured", format!("{} {unit}", figure(measured))),
            ("Result", if met { "met" } else { "missed" }.into()),
        ],
    );
}

/// Prints a row of the README's table.
pub fn headline(job: &str, ours: String, sketch: String, exact: String) {
    let cells = [
        ("Job", job.into()),
        ("ExpanderSketch", ours),
        ("Best other sketch", sketch),
        ("Exact count", exact),
    ];
    row("headline", &cells);
}

/// Three significant digits, or all of a whole part.
pub fn figure(value: f64) -> String {
    let decimals = [100.0, 10.0].iter().filter(|&&limit| value < limit).count();
    format!("{value:.decimals$}")
}

/// Millions a second.
pub fn rate(count: usize, seconds: f64) -> String {
    figure(count as f64 / seconds / 1e6)
}

pub fn mebibytes(bytes: usize) -> String {
    figure(bytes as f64 / MIB as f64)
}
