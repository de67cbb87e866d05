//! Fills the generated blocks of Markdown pages.
//!
//! A block stands between `<!-- KIND: ARGUMENT -->` and `<!-- /KIND -->`. A `table` shows a stored
//! table, and an `output` shows what a command prints.

use super::programs::Programs;
use crate::results::Table;
use anyhow::{Context, Result};

pub fn fill(page: &str, programs: &Programs) -> Result<String> {
    let page = fill_kind(page, "table", |name| Ok(markdown(&Table::load(name)?)))?;
    fill_kind(&page, "output", |command| {
        Ok(format!("```text\n{}```\n", programs.output(command)?))
    })
}

fn fill_kind(page: &str, kind: &str, content: impl Fn(&str) -> Result<String>) -> Result<String> {
    let (open, close) = (format!("<!-- {kind}: "), format!("<!-- /{kind} -->"));
    let mut parts = page.split(&open);
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (argument, rest) = part.split_once(" -->").context("a marker is not closed")?;
        let (_, rest) = rest
            .split_once(&close)
            .with_context(|| format!("{kind} {argument} has no end marker"))?;
        filled += &format!("{open}{argument} -->\n{}{close}{rest}", content(argument)?);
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
