//! The options that say how to read data.

use super::values;
use clap::{Args, ValueEnum};
use encoding_rs::Encoding;

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadArgs {
    /// The format of the data; gzip and zstd are unpacked in any case
    #[arg(long, value_name = "F", default_value = "auto")]
    pub format: Format,
    /// What to count by: a column, a JSON path or a field; several make one key
    ///
    /// Tables: a column's name, or its number from 1.
    /// JSON Lines: a dotted path, such as user.name.
    /// Access logs: ip, method, path (the default), status, referrer, agent.
    /// Captures: src (the default), dst, sport, dport, proto, flow.
    #[arg(long, value_name = "SPEC[,SPEC]", value_delimiter = ',', value_parser = values::spec, verbatim_doc_comment)]
    pub key: Vec<String>,
    /// What each record adds: a signed column or JSON path, or bytes for logs and captures (default: 1)
    #[arg(long, value_name = "SPEC", value_parser = values::spec)]
    pub weight: Option<String>,
    /// Stop at the first record that would be skipped
    #[arg(long)]
    pub strict: bool,
    /// The character between columns, or tab (default: detected)
    #[arg(long, value_name = "CHAR", value_parser = values::delimiter)]
    pub delimiter: Option<u8>,
    /// The table starts with a row of column names (default: detected)
    #[arg(long)]
    pub header: bool,
    /// The table's first row is data
    #[arg(long, conflicts_with = "header")]
    pub no_header: bool,
    /// Keep the spaces around a table's values
    #[arg(long)]
    pub keep_spaces: bool,
    /// The decimal mark in a table's weights (default: detected)
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// The encoding of text without a byte-order mark, such as windows-1252 (default: bytes as they are)
    #[arg(long, value_name = "NAME", value_parser = values::encoding)]
    pub encoding: Option<&'static Encoding>,
    /// Threads to read on, each with a sketch of its own (default: up to 4, fewer for sketches over 8MiB)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Tell from the content and the file's name
    #[default]
    Auto,
    /// Each line is a key
    Lines,
    /// Each word, split on white space, is a key
    Words,
    /// Columns split on white space or --delimiter, without quoting
    Fields,
    /// Columns split on commas, semicolons, tabs or bars, with quoting
    Csv,
    /// Columns split on tabs
    Tsv,
    /// One JSON value a line
    Jsonl,
    /// Apache and nginx logs, common or combined
    AccessLog,
    /// pcap and pcapng captures
    Pcap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}
