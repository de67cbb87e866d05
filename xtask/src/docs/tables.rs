//! Puts stored tables into Markdown pages.

use crate::results::Table;
use anyhow::{Context, Result};

const OPEN: &str = "<!-- table: ";
const CLOSE: &str = "<!-- /table -->";

/// Rewrites what stands between each pair of markers.
pub fn fill(page: &str) -> Result<String> {
    let mut parts = page.split(OPEN);
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, rest) = part
            .split_once(" -->")
            .context("a table marker is not closed")?;
        let (_, rest) = rest
            .split_once(CLOSE)
            .with_context(|| format!("table {name} has no end marker"))?;
        filled += &format!(
            "{OPEN}{name} -->\n{}{CLOSE}{rest}",
            markdown(&Table::load(name)?)
        );
    }
    Ok(filled)
}

fn markdown(table: &Table) -> String {
    let line = |cells: &[String]| {
        let cells: Vec<_> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let is_numeric = |column: usize| {
        table
            .rows
            .iter()
            .all(|row| !row[column].starts_with(char::is_alphabetic))
    };
    let rule: String = (0..table.header.len())
        .map(|column| if is_numeric(column) { "--:|" } else { "---|" })
        .collect();
    let rows: String = table.rows.iter().map(|row| line(row)).collect();
    format!(
        "{}|{rule}\n{rows}\n<sub>{}</sub>\n",
        line(&table.header),
        table.method
    )
}
