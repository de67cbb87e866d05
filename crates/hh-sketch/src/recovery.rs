/// The keys that a sketch can tell from its noise, and how far the list can be trusted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The keys, each once, by falling magnitude.
    pub keys: Vec<RecoveredKey>,
    /// No key of greater magnitude is missing. It is 0 if the list is complete.
    pub floor: u64,
}

/// A recovered key, with an interval that holds its total with high probability.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RecoveredKey {
    /// The key.
    pub key: u64,
    /// Its estimated total.
    pub estimate: i64,
    /// The interval's lower end.
    pub lower: i64,
    /// The interval's upper end.
    pub upper: i64,
}

impl Recovery {
    pub(crate) fn new(mut keys: Vec<RecoveredKey>, floor: u64) -> Self {
        keys.sort_unstable_by_key(|found| {
            (std::cmp::Reverse(found.estimate.unsigned_abs()), found.key)
        });
        Self { keys, floor }
    }
}
