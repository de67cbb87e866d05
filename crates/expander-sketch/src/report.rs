//! Answers.

use crate::{Key, Weight};

/// A key, its estimated total, and an interval that holds the true total.
///
/// The default engine's intervals are statistical: more than 99% of them hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The key.
    pub key: Key,
    /// The best estimate of its total.
    pub estimate: Weight,
    /// The interval's lower end.
    pub lower: Weight,
    /// The interval's upper end.
    pub upper: Weight,
}

/// The heaviest keys, and what may be missing from them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The keys by falling magnitude, ties by key. None is listed twice, and none has a total of 0.
    pub items: Vec<Hit>,
    /// No key of greater magnitude is missing from `items`, whether lost in noise or cut off by
    /// the list's length. It is 0 when the list is complete.
    pub floor: Weight,
    /// Whether the sketch still held every key exactly, rather than in counters.
    pub exact: bool,
    /// Set when noise hid some of the keys asked for, or their text: a memory size, in bytes, that
    /// should do better.
    pub memory_needed: Option<usize>,
}
