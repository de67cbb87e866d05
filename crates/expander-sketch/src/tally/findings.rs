//! Reading the heaviest keys out of a settled tally.

use super::{Counters, ExactTable, State, Tally};
use crate::engine::{Estimate, Goal, Recovery};
use crate::names::Fingerprint;
use crate::{Error, KeyType, Stages};
use std::cmp::Reverse;

/// The keys to list, and bounds on those that are not.
pub(crate) struct Findings {
    /// Each with its kept text, where that is known.
    pub(crate) listed: Vec<(Estimate, Option<Vec<u8>>)>,
    pub(crate) noise_floor: u64,
    pub(crate) greatest_unlisted: u64,
    pub(crate) exact: bool,
}

impl Tally {
    /// Finds heavy keys. `count` sees them by falling magnitude and says how many to list.
    pub(crate) fn find(
        &self,
        goal: Goal,
        stages: Stages,
        mut count: impl FnMut(&Recovery) -> usize,
    ) -> Result<Findings, Error> {
        let (recovery, texts) = match &self.state {
            State::Exact(table) => self.rank_exact(table, count)?,
            State::Counters(counters) => {
                let mut rank = |goal| {
                    Ok::<_, Error>(rank_recovered(
                        counters,
                        counters.engine.recover(goal, stages)?,
                        &mut count,
                    ))
                };
                let ranked = rank(goal)?;
                let unnamed = counters.pool.is_some() && ranked.1.contains(&None);
                // More keys than any sketch of this size gives. Naming the lighter ones clears the pool.
                let every = self.settings.memory / 256;
                if unnamed && matches!(goal, Goal::Top(keys) if keys < every) {
                    rank(Goal::Top(every))?
                } else {
                    ranked
                }
            }
        };
        let unlisted = &recovery.found[texts.len()..];
        Ok(Findings {
            greatest_unlisted: unlisted.iter().map(surely_above).max().unwrap_or(0),
            noise_floor: recovery.floor,
            listed: recovery.found.into_iter().zip(texts).collect(),
            exact: self.is_exact(),
        })
    }

    pub(crate) fn estimate(&mut self, id: u64, text: Option<&[u8]>) -> Result<Estimate, Error> {
        match &mut self.state {
            State::Counters(counters) => counters.engine.estimate(id),
            State::Exact(table) => match table.total(id, text) {
                ..0 if self.settings.engine.is_strict() => Err(Error::NegativeTotal),
                total => Ok(Estimate::within(id, total, 0)),
            },
        }
    }

    fn rank_exact(
        &self,
        table: &ExactTable,
        count: impl FnOnce(&Recovery) -> usize,
    ) -> Result<Ranked, Error> {
        let strict = self.settings.engine.is_strict();
        let mut keys: Vec<_> = table.iter().filter(|&(_, _, total)| total != 0).collect();
        if strict && keys.iter().any(|&(_, _, total)| total < 0) {
            return Err(Error::NegativeTotal);
        }
        let is_text = self.settings.key_type == KeyType::Text;
        keys.sort_unstable_by(|a, b| {
            let by_text = || {
                Fingerprint(a.0).with_text(a.1, |a| Fingerprint(b.0).with_text(b.1, |b| a.cmp(b)))
            };
            let by_magnitude = b.2.unsigned_abs().cmp(&a.2.unsigned_abs());
            if is_text {
                by_magnitude.then_with(by_text)
            } else {
                by_magnitude
            }
            .then(a.0.cmp(&b.0))
        });
        let recovery = Recovery {
            found: keys
                .iter()
                .map(|&(id, _, total)| Estimate::within(id, total, 0))
                .collect(),
            mass: strict.then_some(table.mass()),
            ..Recovery::default()
        };
        let texts = keys[..count(&recovery)]
            .iter()
            .map(|&(_, text, _)| Some(text.to_vec()))
            .collect();
        Ok((recovery, texts))
    }
}

/// A rare interval may miss, but the floor must not, so it allows half as much error again.
fn surely_above(estimate: &Estimate) -> u64 {
    estimate
        .greatest()
        .saturating_add(estimate.upper.abs_diff(estimate.lower).div_ceil(4))
}

/// Keys by falling magnitude, and the texts of those to list.
type Ranked = (Recovery, Vec<Option<Vec<u8>>>);

fn rank_recovered(
    counters: &Counters,
    mut recovery: Recovery,
    count: impl FnOnce(&Recovery) -> usize,
) -> Ranked {
    let is_key = |hit: &Estimate| {
        hit.total != 0 && (counters.pool.is_none() || Fingerprint(hit.id).is_valid())
    };
    for dropped in recovery.found.extract_if(.., |hit| !is_key(hit)) {
        recovery.floor = recovery.floor.max(dropped.greatest());
    }
    recovery
        .found
        .sort_unstable_by_key(|hit| (Reverse(hit.total.unsigned_abs()), hit.id));
    let count = count(&recovery);
    let Some(pool) = &counters.pool else {
        return (recovery, vec![None; count]);
    };
    // Keys tied with the last one listed compete for its place by their text.
    let last = count
        .checked_sub(1)
        .map_or(u64::MAX, |last| recovery.found[last].total.unsigned_abs());
    let tied = recovery
        .found
        .partition_point(|hit| hit.total.unsigned_abs() >= last)
        .max(count);
    let mut named: Vec<_> = recovery
        .found
        .iter()
        .copied()
        .zip(pool.name(&recovery.found, tied))
        .collect();
    named.sort_by_cached_key(|(hit, text)| {
        (
            Reverse(hit.total.unsigned_abs()),
            Fingerprint(hit.id).into_key(text.clone()),
        )
    });
    for (slot, (hit, _)) in recovery.found.iter_mut().zip(&named) {
        *slot = *hit;
    }
    (
        recovery,
        named
            .into_iter()
            .take(count)
            .map(|(_, text)| text)
            .collect(),
    )
}
