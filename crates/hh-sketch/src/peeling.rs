//! Subtracting found keys from a copy of ±1 counters, so that lighter keys stand out.

use crate::statistics::{clamp, trimmed_mean};
use crate::{RecoveredKey, Recovery};
use std::cmp::Reverse;

/// How many standard errors a key must stand clear of the noise. A search tries about 10^5 wrong
/// keys that share most of their counters with a right one.
const CLEARANCE: f64 = 6.0;
/// Half an interval's width, in standard errors.
const MARGIN: f64 = 4.0;
/// A trimmed mean's standard error over a mean's, in Gaussian noise.
const TRIM_LOSS: f64 = 1.07;

/// The counters of a key, one in each row, and its sign in each.
pub(crate) type Cells = Vec<(u32, i8)>;

/// Which rows serve for what. Rows are counted from the first.
#[derive(Clone, Copy)]
pub(crate) struct Roles {
    pub(crate) width: usize,
    /// From this row on, keys seldom share a counter in every row, so estimates use them.
    pub(crate) estimating: usize,
    /// From this row on, the counter depends on the whole key, so they tell a key from a near miss.
    pub(crate) checking: usize,
}

struct Peeled {
    key: u64,
    total: i64,
    cells: Cells,
}

pub(crate) struct Peeler {
    roles: Roles,
    /// Arithmetic here wraps, so that putting a key back always undoes peeling it.
    residual: Vec<i64>,
    peeled: Vec<Peeled>,
}

impl Peeler {
    pub(crate) fn new(counters: &[i64], roles: Roles) -> Self {
        let residual = counters.to_vec();
        Self {
            roles,
            residual,
            peeled: Vec::new(),
        }
    }

    pub(crate) fn residual(&self) -> &[i64] {
        &self.residual
    }

    /// The residual in the checking rows.
    pub(crate) fn leftover(&self) -> &[i64] {
        &self.residual[self.roles.checking * self.roles.width..]
    }

    /// The root mean square of the leftover.
    pub(crate) fn noise(&self) -> f64 {
        let squares = self.leftover().iter().map(|&value| (value as f64).powi(2));
        (squares.sum::<f64>() / self.leftover().len() as f64).sqrt()
    }

    /// The largest leftover magnitude in each checking row.
    pub(crate) fn peaks(&self) -> impl Iterator<Item = u64> {
        let peak = |row: &[i64]| {
            row.iter()
                .fold(0, |peak, value| value.unsigned_abs().max(peak))
        };
        self.leftover().chunks(self.roles.width).map(peak)
    }

    /// Peels those of `candidates` that stand clear of the noise, which falls as it goes.
    /// Returns how many more keys are peeled than before.
    pub(crate) fn peel(&mut self, mut candidates: Vec<(u64, Cells)>) -> usize {
        let before = self.peeled.len();
        let mut known: Vec<_> = self.peeled.iter().map(|found| found.key).collect();
        known.sort_unstable();
        candidates.retain(|(key, _)| known.binary_search(key).is_err());
        // Strongest first, so that a key is gone before its near misses are looked at.
        candidates.sort_by_cached_key(|(_, cells)| Reverse(self.check(cells).abs()));
        loop {
            let (count, bar) = (self.peeled.len(), self.bar());
            candidates.retain_mut(|(key, cells)| {
                let Some(total) = self.judge(cells, bar) else {
                    return true;
                };
                self.add(cells, -total);
                self.peeled.push(Peeled {
                    key: *key,
                    total,
                    cells: std::mem::take(cells),
                });
                false
            });
            self.refine();
            if self.peeled.len() <= count {
                return self.peeled.len().saturating_sub(before);
            }
        }
    }

    /// The peeled keys, in no order, with their intervals. `restore` gives a peeled key's real
    /// name, and the sign by which its total was multiplied.
    pub(crate) fn finish(mut self, restore: impl Fn(u64) -> (u64, i64)) -> Recovery {
        self.refine();
        let noise = self.noise();
        let margin = (MARGIN * self.standard_error(noise, self.roles.estimating)).ceil() as u64;
        let keys = self.peeled.iter().map(|found| {
            let (key, sign) = restore(found.key);
            let total = i128::from(found.total) * i128::from(sign);
            RecoveredKey {
                key,
                estimate: clamp(total),
                lower: clamp(total - i128::from(margin)),
                upper: clamp(total + i128::from(margin)),
            }
        });
        // A missing key is still in every checking row, and noise does not shrink it in them all.
        let floor = self
            .peaks()
            .max()
            .unwrap_or(0)
            .saturating_add(noise.round() as u64);
        Recovery {
            keys: keys.collect(),
            floor,
            margin,
            rest: noise * (self.roles.width as f64).sqrt(),
        }
    }

    /// Estimates each key again with the others gone, and puts back any that no longer stands clear.
    fn refine(&mut self) {
        let bar = self.bar();
        let mut peeled = std::mem::take(&mut self.peeled);
        peeled.retain_mut(|found| {
            self.add(&found.cells, found.total);
            let Some(total) = self.judge(&found.cells, bar) else {
                return false;
            };
            self.add(&found.cells, -total);
            found.total = total;
            true
        });
        self.peeled = peeled;
    }

    /// The key's total, if both the checking rows and the whole estimate reach `bar`.
    fn judge(&self, cells: &Cells, bar: i64) -> Option<i64> {
        let check = self.check(cells);
        if check.abs() < bar {
            return None;
        }
        let total = self.read(&cells[self.roles.estimating..]);
        (total * check.signum() >= bar.max(check.abs() / 2)).then_some(total)
    }

    fn bar(&self) -> i64 {
        let error = self.standard_error(self.noise(), self.roles.checking);
        ((CLEARANCE * error).ceil() as i64).max(1)
    }

    fn standard_error(&self, noise: f64, first_row: usize) -> f64 {
        let rows = self.residual.len() / self.roles.width - first_row;
        TRIM_LOSS * noise / (rows as f64).sqrt()
    }

    fn check(&self, cells: &Cells) -> i64 {
        self.read(&cells[self.roles.checking..])
    }

    fn read(&self, cells: &[(u32, i8)]) -> i64 {
        let reading =
            |&(index, sign): &(u32, i8)| self.residual[index as usize].saturating_mul(sign.into());
        trimmed_mean(cells.len(), cells.iter().map(reading)).max(-i64::MAX)
    }

    fn add(&mut self, cells: &Cells, amount: i64) {
        for &(index, sign) in cells {
            let counter = &mut self.residual[index as usize];
            *counter = counter.wrapping_add(amount * i64::from(sign));
        }
    }
}
