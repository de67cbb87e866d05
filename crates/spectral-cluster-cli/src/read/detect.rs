//! Which format a file is in.

use std::path::Path;

use super::tokens::{Token, Tokens};
use super::{Format, delimited, lines};

/// By a signature in the text if there is one, then by the file's name, then by its separators.
pub fn format(path: &Path, text: &str) -> Format {
    let name = path.to_string_lossy().to_lowercase();
    let extension = name
        .trim_end_matches(".gz")
        .rsplit_once('.')
        .map_or("", |(_, extension)| extension);
    signature(text).unwrap_or_else(|| match extension {
        "mtx" => Format::Mtx,
        "graph" | "metis" => Format::Metis,
        "gml" => Format::Gml,
        "graphml" | "xml" => Format::Graphml,
        "dot" | "gv" => Format::Dot,
        "csv" | "tsv" if delimited::delimiter(text).is_some() => Format::Csv,
        _ if has_punctuated_fields(text) => Format::Csv,
        _ => Format::Edges,
    })
}

fn signature(text: &str) -> Option<Format> {
    let starts = |text: &str, prefix: &str| {
        text.get(..prefix.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    let text = text.trim_start();
    if starts(text, "%%MatrixMarket") {
        return Some(Format::Mtx);
    }
    if ["<?xml", "<graphml", "<!"]
        .iter()
        .any(|prefix| starts(text, prefix))
    {
        return Some(Format::Graphml);
    }
    let (_, first) = lines::content(text).next()?;
    if starts(first, "*vertices") || starts(first, "*network") {
        return Some(Format::Pajek);
    }
    let mut tokens = Tokens::dot(text);
    let opening: Vec<Token> = (0..8).map_while(|_| tokens.next().ok()).collect();
    let opens = |token: &Token| {
        ["graph", "digraph"]
            .iter()
            .any(|word| token.is_keyword(word))
    };
    let body = &opening[opening.iter().position(opens)? + 1..];
    match body {
        [Token::Mark('['), ..] => Some(Format::Gml),
        [Token::Mark('{'), ..] | [_, Token::Mark('{'), ..] => Some(Format::Dot),
        _ => None,
    }
}

/// Whether the separator is something other than white space. A comma after two numbers is decimal.
fn has_punctuated_fields(text: &str) -> bool {
    let numbered =
        |(_, line): (usize, &str)| line.split_whitespace().take(2).all(lines::is_integer);
    delimited::delimiter(text).is_some_and(|delimiter| delimiter != b'\t')
        && !lines::content(text).take(10).any(numbered)
}
