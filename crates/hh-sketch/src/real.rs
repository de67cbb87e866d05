use crate::error::require;
use crate::{Error, KeySketch, LinearSketch, PartitionSketch};

const MAX_DECIMALS: u32 = 18;

/// Any sketch, with real weights at a fixed number of decimal places.
///
/// Each weight is rounded once, to the nearest multiple of 10^−decimals, and counted as an integer.
/// Sums are then exact: order does not matter, and a deletion undoes its insertion.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Unchecked<S>")
)]
pub struct Real<S> {
    sketch: S,
    decimals: u32,
}

impl<S> Real<S> {
    /// Reads the integers of `sketch` as multiples of 10^−`decimals`.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] for more than 18 decimals.
    pub fn new(sketch: S, decimals: u32) -> Result<Self, Error> {
        require(decimals <= MAX_DECIMALS, "decimals", "at most 18", decimals)?;
        Ok(Self { sketch, decimals })
    }

    /// The sketch, for its own queries. Divide what they return by [`scale`](Self::scale).
    pub fn sketch(&self) -> &S {
        &self.sketch
    }

    /// The integer that stands for a weight of 1.
    pub fn scale(&self) -> f64 {
        10u64.pow(self.decimals) as f64
    }

    fn units(&self, weight: f64) -> Result<i64, Error> {
        require(weight.is_finite(), "a weight", "finite", weight)?;
        let units = (weight * self.scale()).round();
        if units.abs() >= i64::MAX as f64 {
            return Err(Error::Overflow);
        }
        Ok(units as i64)
    }
}

impl<S: KeySketch> Real<S> {
    /// Adds `weight` to the total of `key`.
    ///
    /// # Errors
    /// Those of [`KeySketch::update`], and [`Error::InvalidParameter`] unless `weight` is finite.
    pub fn update(&mut self, key: u64, weight: f64) -> Result<(), Error> {
        self.sketch.update(key, self.units(weight)?)
    }

    /// Estimates the total of `key`.
    pub fn estimate(&self, key: u64) -> f64 {
        self.sketch.estimate(key) as f64 / self.scale()
    }
}

impl<S: PartitionSketch> Real<S> {
    /// Adds `weight` to the total of `key`, which is in `part`.
    ///
    /// # Errors
    /// Those of [`PartitionSketch::update_part`], and [`Error::InvalidParameter`] unless `weight`
    /// is finite.
    pub fn update_part(&mut self, part: u128, key: u64, weight: f64) -> Result<(), Error> {
        self.sketch.update_part(part, key, self.units(weight)?)
    }

    /// Estimates the size of `part`.
    pub fn estimate_part(&self, part: u128) -> f64 {
        self.sketch.estimate_part(part) as f64 / self.scale()
    }
}

impl<S: LinearSketch> LinearSketch for Real<S> {
    fn counters(&self) -> &[i64] {
        self.sketch.counters()
    }

    fn counters_mut(&mut self) -> &mut [i64] {
        self.sketch.counters_mut()
    }

    fn max_gain(&self) -> u64 {
        self.sketch
            .max_gain()
            .saturating_mul(10u64.pow(self.decimals))
    }

    fn parameters(&self) -> Vec<(&'static str, u64)> {
        let mut parameters = self.sketch.parameters();
        parameters.push(("decimals", self.decimals.into()));
        parameters
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Unchecked<S> {
    sketch: S,
    decimals: u32,
}

#[cfg(feature = "serde")]
impl<S> TryFrom<Unchecked<S>> for Real<S> {
    type Error = Error;

    fn try_from(stored: Unchecked<S>) -> Result<Self, Error> {
        Self::new(stored.sketch, stored.decimals)
    }
}
