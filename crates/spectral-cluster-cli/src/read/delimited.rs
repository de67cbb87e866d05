//! CSV and its kin.

use anyhow::{Result, ensure};

use super::table::Table;
use super::{Collector, Options, lines};

/// The separator found on most of the first lines, outside quotes; the earlier here wins a tie.
pub fn delimiter(text: &str) -> Option<u8> {
    let sample: Vec<&str> = lines::content(text)
        .take(50)
        .map(|(_, line)| line)
        .collect();
    let mut sample = sample.join("\n");
    if sample.matches('"').count().is_multiple_of(2) {
        sample = sample.split('"').step_by(2).collect();
    }
    let share = |delimiter: char| {
        sample
            .lines()
            .filter(|line| line.contains(delimiter))
            .count()
    };
    let best = ['\t', ';', ',', '|']
        .into_iter()
        .rev()
        .max_by_key(|&delimiter| share(delimiter))?;
    (2 * share(best) >= sample.lines().count().max(1)).then_some(best as u8)
}

pub fn read(text: &str, options: &Options, graph: &mut Collector) -> Result<()> {
    let delimiter = delimiter(text).unwrap_or(b',');
    let preamble: usize = text
        .split_inclusive('\n')
        .take_while(|line| is_preamble(line, delimiter))
        .map(str::len)
        .sum();
    let (mut line, mut counted) = (lines::number_at(text, preamble), 0);
    let body = &text.as_bytes()[preamble..];
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(body);
    let mut table = Table::new(options, graph);
    let mut record = csv::StringRecord::new();
    let mut start = 0;
    while reader.read_record(&mut record)? {
        // The parser's own line numbers lag after blank lines and CRLF.
        let end = reader.position().byte() as usize;
        let raw = body[start..end].trim_ascii_start();
        line += body[counted..end - raw.len()]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        (counted, start) = (end - raw.len(), end);
        let spans_lines = record.iter().any(|field| field.contains('\n'));
        ensure!(
            !spans_lines || raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 0,
            "line {line}: a quote is never closed"
        );
        let fields: Vec<&str> = record.iter().map(str::trim).collect();
        table.row(line, &fields)?;
    }
    table.finish()
}

/// Comments count only above the data, and `#a,#b` is an edge between two hashtags.
fn is_preamble(line: &str, delimiter: u8) -> bool {
    let line = line.trim();
    let comment = lines::is_comment(line)
        && (line[1..].starts_with(' ') || !line.contains(char::from(delimiter)));
    line.is_empty() || comment || (line.starts_with("sep=") && line.len() <= 5)
}
