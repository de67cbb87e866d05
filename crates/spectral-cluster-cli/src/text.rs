//! Users' text, made safe to show.

use std::borrow::Cow;

/// `text` with control characters spelled out, so that it cannot break a row or drive a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let unsafe_to_show = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if !text.contains(unsafe_to_show) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if unsafe_to_show(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown.into()
}

/// Printable, and at most `limit` characters of the original.
pub fn excerpt(text: &str, limit: usize) -> String {
    let mut starts = text.char_indices().map(|(at, _)| at).skip(limit - 1);
    match (starts.next(), starts.next()) {
        (Some(end), Some(_)) => format!("{}…", printable(&text[..end])),
        _ => printable(text).into_owned(),
    }
}

/// A piece of the input, for a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 60))
}

/// Such as "1 vertex" and "1,200 vertices".
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!(
        "{} {}",
        indicatif::HumanCount(count as u64),
        if count == 1 { one } else { many }
    )
}
