/// The keys that a sketch can tell from its noise, and how far the list can be trusted.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recovery {
    /// The keys, each once, by falling magnitude.
    pub keys: Vec<RecoveredKey>,
    /// No key of greater magnitude is missing. It is 0 if the list is complete.
    pub floor: u64,
    /// How far off an estimate of any other key may be. In a sketch of signed totals, that holds
    /// once the listed keys are subtracted.
    pub margin: u64,
    /// An estimate of the norm of the keys not listed: ℓ2, or ℓ1 in a strict-turnstile sketch.
    pub rest: f64,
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
    /// Joins the recoveries of disjoint sets of keys, whose rests are ℓ2 norms.
    pub(crate) fn join(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            whole.keys.extend(part.keys);
            whole.floor = whole.floor.max(part.floor);
            whole.margin = whole.margin.max(part.margin);
            whole.rest += part.rest * part.rest;
        }
        whole.rest = whole.rest.sqrt();
        whole.keys.sort_unstable_by_key(|found| {
            (std::cmp::Reverse(found.estimate.unsigned_abs()), found.key)
        });
        whole
    }
}
