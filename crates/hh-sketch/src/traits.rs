use crate::Error;

/// A sketch whose counters are a linear function of the keys' totals.
///
/// The order of updates never matters, and the sketch of two streams' sum or difference is the sum
/// or difference of their sketches.
pub trait LinearSketch {
    /// All the counters, in an order that never changes.
    fn counters(&self) -> &[i64];

    /// The counters, for scaling or loading them. No values make a later call panic or hang.
    fn counters_mut(&mut self) -> &mut [i64];

    /// The most that an update of weight 1 can move one counter.
    fn max_gain(&self) -> u64;

    /// The named values, seed included, on which two sketches must agree to be combined.
    fn parameters(&self) -> Vec<(&'static str, u64)>;

    /// Adds the stream of `other`, in time linear in the counters.
    ///
    /// # Errors
    /// [`Error::Mismatch`] or [`Error::Overflow`].
    fn merge(&mut self, other: &Self) -> Result<(), Error>
    where
        Self: Sized,
    {
        combine(self, other, i64::overflowing_add)
    }

    /// Takes away the stream of `other`, in time linear in the counters.
    ///
    /// # Errors
    /// [`Error::Mismatch`] or [`Error::Overflow`].
    fn subtract(&mut self, other: &Self) -> Result<(), Error>
    where
        Self: Sized,
    {
        combine(self, other, i64::overflowing_sub)
    }
}

fn combine<S: LinearSketch>(
    target: &mut S,
    other: &S,
    operation: impl Fn(i64, i64) -> (i64, bool),
) -> Result<(), Error> {
    for ((name, left), (_, right)) in target.parameters().into_iter().zip(other.parameters()) {
        if left != right {
            return Err(Error::Mismatch { name, left, right });
        }
    }
    let mut pairs = target.counters().iter().zip(other.counters());
    if pairs.any(|(&left, &right)| operation(left, right).1) {
        return Err(Error::Overflow);
    }
    for (left, &right) in target.counters_mut().iter_mut().zip(other.counters()) {
        *left = operation(*left, right).0;
    }
    Ok(())
}

/// A linear sketch of keys' totals.
pub trait KeySketch: LinearSketch {
    /// Adds `weight` to the total of `key`.
    ///
    /// # Errors
    /// [`Error::Overflow`], or [`Error::InvalidParameter`] for a key wider than the sketch allows.
    fn update(&mut self, key: u64, weight: i64) -> Result<(), Error>;

    /// Estimates the total of `key`.
    fn estimate(&self, key: u64) -> i64;
}

/// A linear sketch of the sizes of a partition's parts.
///
/// A part's size is a norm of its keys' totals: ℓ2 or ℓ1, as the sketch says. The caller names each
/// key's part, or leaves that to an oracle with [`Partitioned`](crate::Partitioned).
pub trait PartitionSketch: LinearSketch {
    /// Adds `weight` to the total of `key`, which must always come with the same `part`.
    ///
    /// # Errors
    /// [`Error::Overflow`], or [`Error::InvalidParameter`] for a part wider than the sketch allows.
    fn update_part(&mut self, part: u128, key: u64, weight: i64) -> Result<(), Error>;

    /// Estimates the size of `part`.
    fn estimate_part(&self, part: u128) -> u64;
}

/// A partition sketch that can name its heavy parts: one layer of an ExpanderSketch.
pub trait LayerSketch: PartitionSketch {
    /// The heavy parts whose estimate is positive and at least `threshold`, largest first.
    ///
    /// # Errors
    /// A layer that can tell that its list would be incomplete returns [`Error::TooManyHeavy`] or
    /// [`Error::NegativeTotal`] instead.
    fn heavy_parts(&self, threshold: u64) -> Result<Vec<HeavyPart>, Error>;
}

/// A part that a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HeavyPart {
    /// The part's name.
    pub part: u128,
    /// Its estimated size.
    pub estimate: u64,
}

/// A key that a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HeavyKey {
    /// The key.
    pub key: u64,
    /// Its estimated total.
    pub estimate: i64,
}

impl HeavyKey {
    /// Those of `keys` whose estimate is non-zero and at least `threshold` in magnitude, each once,
    /// largest first.
    pub(crate) fn scan(
        sketch: &impl KeySketch,
        keys: impl IntoIterator<Item = u64>,
        threshold: u64,
    ) -> Vec<Self> {
        let mut heavy: Vec<_> = keys
            .into_iter()
            .map(|key| Self {
                key,
                estimate: sketch.estimate(key),
            })
            .filter(|found| found.estimate.unsigned_abs() >= threshold.max(1))
            .collect();
        heavy.sort_unstable_by_key(Self::rank);
        heavy.dedup();
        heavy
    }

    /// Orders by falling magnitude, ties by key.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        (std::cmp::Reverse(self.estimate.unsigned_abs()), self.key)
    }
}
