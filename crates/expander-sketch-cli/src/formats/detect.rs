//! Chooses the parser from the options, the file's name and its first lines.

use super::access_log::{self, AccessLog};
use super::capture::{CAPTURE_MAGICS, Capture};
use super::jsonl::{self, Jsonl};
use super::{Parser, lines, table};
use crate::args::{Format, ReadArgs};
use crate::messages::usage;
use crate::spelling::list;
use anyhow::{Result, bail, ensure};
use std::path::Path;

/// A blank sample is taken for an empty input only if it is shorter than this.
pub const MAX_BLANK_START: usize = 64 << 10;

/// The first whole lines of an input.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub text: &'a [u8],
    pub path: &'a Path,
}

/// Whether more than the first line can change how the input is read.
pub fn needs_sample(args: &ReadArgs) -> bool {
    !matches!(
        args.format,
        Format::Lines | Format::Words | Format::AccessLog
    )
}

pub fn capture(head: &[u8], args: &ReadArgs, notes: &mut Vec<String>) -> Result<Parser> {
    if !matches!(args.format, Format::Auto | Format::Pcap) {
        bail!("this is a packet capture, not the format that --format names");
    }
    if !head.is_empty() && !CAPTURE_MAGICS.iter().any(|magic| head.starts_with(magic)) {
        bail!("this is not a pcap or pcapng capture");
    }
    Ok(Parser::Capture(Capture::new(args, notes)?))
}

/// The parser for some text, and how many bytes of title and header come before its records.
pub fn text(
    sample: Sample<'_>,
    args: &ReadArgs,
    notes: &mut Vec<String>,
) -> Result<(Parser, usize)> {
    let picks_fields = !args.key.is_empty() || args.weight.is_some();
    let format = match args.format {
        Format::Lines | Format::Words if picks_fields => {
            return Err(usage(
                "lines and words have no fields for --key or --weight; try --format fields",
            ));
        }
        _ if lines(sample.text).next().is_none() => {
            let at_end = sample.text.len() < MAX_BLANK_START;
            ensure!(
                at_end || !picks_fields,
                "the input starts with nothing but blank lines"
            );
            Format::Lines
        }
        Format::Auto => match guess(sample, args) {
            Format::AccessLog if picks_columns(args) => Format::Fields,
            Format::AccessLog => Format::AccessLog,
            guessed if picks_fields => guessed,
            guessed => {
                notes.extend(unused_structure(guessed, sample.text));
                Format::Lines
            }
        },
        stated => stated,
    };
    let parser = match format {
        Format::Lines => Parser::Lines,
        Format::Words => Parser::Words,
        Format::Jsonl => Parser::Jsonl(Jsonl::new(sample.text, args, notes)?),
        Format::AccessLog => Parser::AccessLog(AccessLog::new(args, notes)?),
        _ => {
            let (table, header_bytes) = table::detect(sample.text, format, args, notes)?;
            return Ok((Parser::Table(table), header_bytes));
        }
    };
    Ok((parser, 0))
}

fn picks_columns(args: &ReadArgs) -> bool {
    args.key.iter().any(|spec| spec.parse::<usize>().is_ok())
}

/// The likely format; `Auto` if it is plain lines or a table of some kind.
fn guess(sample: Sample<'_>, args: &ReadArgs) -> Format {
    let name = sample.path.to_string_lossy().to_lowercase();
    let name = name.trim_end_matches(".gz").trim_end_matches(".zst");
    let half = |test: fn(&[u8]) -> bool| {
        let passing = lines(sample.text).filter(|(_, line)| test(line)).count();
        2 * passing >= lines(sample.text).count()
    };
    let starts_object = |line: &[u8]| {
        let inside = line.trim_ascii_start().strip_prefix(b"{");
        inside.is_some_and(|inside| inside.trim_ascii_start().starts_with(b"\""))
    };
    match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("csv") if picks_columns(args) => Format::Csv,
        _ if picks_columns(args) && half(|line| line.contains(&b'\t')) => Format::Tsv,
        _ if half(starts_object) || jsonl::is_document(sample.text) => Format::Jsonl,
        Some("csv") => Format::Csv,
        // Without a tab it is one column, unless a weight shows that there are more.
        Some("tsv" | "tab") if sample.text.contains(&b'\t') || args.weight.is_none() => Format::Tsv,
        Some("jsonl" | "ndjson" | "json") => Format::Jsonl,
        _ if half(access_log::is_entry) => Format::AccessLog,
        _ => Format::Auto,
    }
}

/// A note for when whole lines are counted although they seem to hold something else.
fn unused_structure(guessed: Format, text: &[u8]) -> Option<String> {
    let seen = match guessed {
        _ if text.contains(&0) => {
            return Some("counting lines, but this looks like binary data".into());
        }
        Format::Jsonl => format!("JSON with the fields {}", list(&jsonl::known_paths(text))),
        _ => format!(
            "a table that starts {}",
            list(&table::first_row(text, guessed)?)
        ),
    };
    Some(format!(
        "counting whole lines, but this looks like {seen}; \
         choose a part with --key, or confirm with --format lines"
    ))
}
