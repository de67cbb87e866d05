//! What the line-based formats share: numbering, splitting and whole numbers.

use anyhow::{Context, Result, anyhow};

use crate::text::quoted;

/// Every line, trimmed, with its number from 1.
pub fn numbered(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim_ascii))
}

pub fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%'])
}

/// The lines that are neither blank nor comments.
pub fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    numbered(text).filter(|(_, line)| !line.is_empty() && !is_comment(line))
}

/// The number of the line that holds the byte at `offset`.
pub fn number_at(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

/// Runs `step`, and names `line` if it fails.
pub fn at<T>(line: usize, step: impl FnOnce() -> Result<T>) -> Result<T> {
    step().with_context(|| format!("line {line}"))
}

/// Splits at white space, except within double quotes, which are dropped.
pub fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_ascii_start();
        if line.is_empty() {
            return None;
        }
        let word;
        (word, line) = line
            .strip_prefix('"')
            .and_then(|rest| rest.split_once('"'))
            .unwrap_or_else(|| {
                line.split_at(
                    line.bytes()
                        .position(|byte| byte.is_ascii_whitespace())
                        .unwrap_or(line.len()),
                )
            });
        Some(word)
    })
}

pub fn is_integer(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The whole number that `word` must be.
pub fn count(word: Option<&str>, what: &str) -> Result<usize> {
    let word = word.with_context(|| format!("{what} is missing"))?;
    word.parse()
        .map_err(|_| anyhow!("expected {what}, found {}", quoted(word)))
}
