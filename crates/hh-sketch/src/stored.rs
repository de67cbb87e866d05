//! The serde form of a sketch: its kind, plan, seed and counters. Hash functions are drawn anew.

use crate::table::{Layout, Table};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Cow;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<'a, P> {
    kind: Cow<'a, str>,
    plan: P,
    seed: u64,
    counters: Cow<'a, [i64]>,
}

pub(crate) fn save<L, S>(kind: &str, table: &Table<L>, to: S) -> Result<S::Ok, S::Error>
where
    L: Layout<Plan: Serialize>,
    S: Serializer,
{
    let stored = Stored {
        kind: kind.into(),
        plan: table.plan,
        seed: table.seed,
        counters: table.counters.as_slice().into(),
    };
    stored.serialize(to)
}

/// Allocates no counters beyond those that the input holds.
pub(crate) fn load<'de, L, D>(expected: &str, from: D) -> Result<Table<L>, D::Error>
where
    L: Layout<Plan: Deserialize<'de>>,
    D: Deserializer<'de>,
{
    let Stored {
        kind,
        plan,
        seed,
        counters,
    } = Stored::deserialize(from)?;
    if kind != expected {
        return Err(D::Error::custom(format_args!(
            "expected a {expected}, found {kind:?}"
        )));
    }
    let layout = L::new(plan, seed).map_err(D::Error::custom)?;
    if counters.len() != layout.len() {
        let (expected, found) = (layout.len(), counters.len());
        return Err(D::Error::custom(format_args!(
            "expected {expected} counters, found {found}"
        )));
    }
    Ok(Table {
        plan,
        seed,
        layout,
        counters: counters.into_owned(),
    })
}
