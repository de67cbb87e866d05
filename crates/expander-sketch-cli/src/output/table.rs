//! The table for people. Keys come last, so that none has to be cut to fit.

use super::Answer;
use crate::messages::counted;
use crate::spelling::{escaped, is_control, spell_key};
use console::style;
use expander_sketch::{Hit, Weight};

const BAR_CELLS: usize = 16;
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

pub fn render(answer: &Answer) -> String {
    let items = &answer.items;
    let totals = column(
        if answer.exact { "total" } else { "estimate" },
        items,
        |hit| hit.estimate,
    );
    let mut columns = vec![totals];
    if !answer.exact {
        columns.push(column("lower", items, |hit| hit.lower));
        columns.push(column("upper", items, |hit| hit.upper));
    }
    let numbers =
        |row: usize| -> String { columns.iter().map(|column| column[row].as_str()).collect() };
    let longest = items
        .iter()
        .map(|hit| hit.estimate.abs())
        .max()
        .unwrap_or_default();
    let mut text = format!(
        "{}\n",
        style(format!("{}{:BAR_CELLS$}  key", numbers(0), "")).bold()
    );
    for (row, hit) in items.iter().enumerate() {
        let bar = style(bar(hit.estimate, longest));
        let bar = if hit.estimate < 0 {
            bar.red()
        } else {
            bar.green()
        };
        text += &format!("{}{bar}  {}\n", numbers(row + 1), visible_key(hit));
    }
    text + &format!("{}\n", style(summary(answer)).dim())
}

/// A title and numbers, padded to one width with their decimal points in line.
fn column(title: &str, items: &[Hit], value: fn(&Hit) -> Weight) -> Vec<String> {
    let decimals = items
        .iter()
        .map(|hit| value(hit).decimals())
        .max()
        .unwrap_or(0);
    let numbers = items.iter().map(|hit| grouped(value(hit), decimals.into()));
    let cells: Vec<_> = [title.to_owned()].into_iter().chain(numbers).collect();
    let width = cells.iter().map(String::len).max().unwrap_or(0);
    cells
        .iter()
        .map(|cell| format!("{cell:>width$}  "))
        .collect()
}

fn grouped(number: Weight, decimals: usize) -> String {
    let text = number.abs().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let groups: Vec<_> = whole
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    let sign = if number < 0 { "-" } else { "" };
    let point = if decimals.max(fraction.len()) > 0 {
        "."
    } else {
        ""
    };
    format!("{sign}{}{point}{fraction:0<decimals$}", groups.join(","))
}

fn bar(total: Weight, longest: Weight) -> String {
    let share = total.abs().to_f64() / longest.to_f64();
    let eighths = (share * 8.0 * BAR_CELLS as f64).ceil() as usize;
    format!(
        "{:BAR_CELLS$}",
        "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
    )
}

/// A space at the end of a line cannot be seen, so there it is escaped.
fn visible_key(hit: &Hit) -> String {
    let key = spell_key(&hit.key, is_control);
    let (text, spaces) = key.split_at(key.trim_end().len());
    format!("{text}{}", escaped(spaces.as_bytes()))
}

fn summary(answer: &Answer) -> String {
    let kind = if answer.exact {
        "Exact totals of"
    } else {
        "Estimated from"
    };
    let floor = match answer.floor {
        None => String::new(),
        Some(floor) if floor == 0 => " No key is missing.".into(),
        Some(floor) => format!(
            " No key of magnitude above {} is missing.",
            grouped(floor, 0)
        ),
    };
    format!("{kind} {}.{floor}", counted(answer.updates, "update"))
}
