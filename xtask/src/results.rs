//! Stored measurements: one TSV file for each table, under a line that gives its method.

use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::PathBuf;

/// Cells are kept as they are to be read.
pub struct Table {
    name: String,
    /// The command and the machine.
    pub method: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// An empty table, measured on this machine by `command`.
    pub fn new(name: &str, command: &str, header: &[&str]) -> Self {
        let header = header.iter().map(|&column| column.to_owned()).collect();
        Self {
            name: name.to_owned(),
            method: format!("`{command}` on {}", machine()),
            header,
            rows: Vec::new(),
        }
    }

    /// Adds a row, and prints it as progress.
    pub fn push(&mut self, row: impl IntoIterator<Item = impl ToString>) {
        let row: Vec<_> = row.into_iter().map(|cell| cell.to_string()).collect();
        if self.rows.is_empty() {
            println!("\n{}", self.header.join("\t"));
        }
        println!("{}", row.join("\t"));
        self.rows.push(row);
    }

    pub fn save(&self) -> Result<()> {
        self.check_widths()?;
        let lines = std::iter::once(&self.header)
            .chain(&self.rows)
            .map(|row| row.join("\t") + "\n");
        fs::create_dir_all("docs/results")?;
        Ok(fs::write(
            path(&self.name),
            format!("# {}\n{}", self.method, lines.collect::<String>()),
        )?)
    }

    pub fn load(name: &str) -> Result<Self> {
        let text = fs::read_to_string(path(name))
            .with_context(|| format!("cannot read {}", path(name).display()))?;
        let mut lines = text.lines();
        let method = lines.next().and_then(|line| line.strip_prefix("# "));
        let method = method
            .with_context(|| format!("table {name} does not start with its method"))?
            .to_owned();
        let mut rows = lines.map(|line| line.split('\t').map(str::to_owned).collect());
        let header = rows
            .next()
            .with_context(|| format!("table {name} has no header"))?;
        let table = Self {
            name: name.to_owned(),
            method,
            header,
            rows: rows.collect(),
        };
        table.check_widths()?;
        Ok(table)
    }

    pub fn column(&self, name: &str) -> Result<usize> {
        let column = self.header.iter().position(|column| column == name);
        column.with_context(|| format!("table {} has no column {name:?}", self.name))
    }

    fn check_widths(&self) -> Result<()> {
        ensure!(
            self.rows.iter().all(|row| row.len() == self.header.len()),
            "table {} has a ragged row",
            self.name
        );
        Ok(())
    }
}

fn path(name: &str) -> PathBuf {
    format!("docs/results/{name}.tsv").into()
}

fn machine() -> String {
    let cpu = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpu
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let backend = expander_sketch::Backend::detect();
    format!(
        "{}, {cores} cores, {backend}",
        model.map_or(std::env::consts::ARCH, |(_, model)| model)
    )
}
