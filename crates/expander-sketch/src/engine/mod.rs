//! The algorithms behind a sketch, and what each must provide.
//!
//! An engine counts 64-bit ids with integer weights. Text, decimals, the exact phase, limits,
//! merging and files are built on top, once for all engines.

pub(crate) mod expander;
mod layered;
mod reference;
mod strict;
mod structure;
mod trees;

pub(crate) use structure::{Design, Estimate, Goal, Recovery, Structure};

use crate::settings::MAX_MEMORY;
use crate::{Backend, Error, KeyType};
use std::fmt;
use std::str::FromStr;

/// The smallest name pool in bytes.
const LEAST_POOL: usize = 3 << 10;

/// The algorithm behind a sketch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The paper's pipeline on vectorised lane tables. The fastest; its accuracy is measured.
    #[default]
    Expander,
    /// The paper's construction, stage for stage.
    Reference,
    /// A b-ary tree of CountSketches over key prefixes, with peeling.
    BTree,
    /// A binary tree of CountSketches over key prefixes.
    Dyadic,
    /// The paper's ℓ1 variant for streams in which no total is negative.
    Strict,
    /// The paper's simpler ℓ1 variant, whose query is fast in expectation.
    StrictExpected,
}

impl Engine {
    /// Every engine. An engine's position here is its number in a file.
    pub const ALL: &[Self] = &[
        Self::Expander,
        Self::Reference,
        Self::BTree,
        Self::Dyadic,
        Self::Strict,
        Self::StrictExpected,
    ];

    /// Whether the engine needs every total to be at least zero.
    pub fn is_strict(self) -> bool {
        matches!(self, Self::Strict | Self::StrictExpected)
    }

    fn design(self) -> &'static Design {
        match self {
            Self::Expander => &expander::DESIGN,
            Self::Reference => &reference::DESIGN,
            Self::BTree => &trees::btree::DESIGN,
            Self::Dyadic => &trees::dyadic::DESIGN,
            Self::Strict => &strict::DESIGN,
            Self::StrictExpected => &trees::strict_expected::DESIGN,
        }
    }

    /// A sketch's memory over its engine's. The rest is the name pool.
    fn memory_factor(self, key_type: KeyType) -> usize {
        match key_type {
            KeyType::U64 => 1,
            KeyType::Text => self.design().text_factor,
        }
    }

    /// The memory that meets a goal, in whole KiB, unless it passes the limit.
    pub(crate) fn memory_for(self, goal: Goal, key_type: KeyType) -> Option<usize> {
        if goal.keys() > 1 << 24 {
            return None;
        }
        let own = (self.design().memory_for)(goal).max(self.design().least_memory as u64);
        let memory = own
            .checked_mul(self.memory_factor(key_type) as u64)?
            .checked_next_multiple_of(1024)?;
        usize::try_from(memory)
            .ok()
            .filter(|_| memory <= MAX_MEMORY)
    }

    pub(crate) fn least_memory(self, key_type: KeyType) -> usize {
        self.design().least_memory
            + if key_type == KeyType::Text {
                LEAST_POOL
            } else {
                0
            }
    }

    /// Splits a sketch's memory into the engine's and the name pool's.
    pub(crate) fn split_memory(self, memory: usize, key_type: KeyType) -> (usize, usize) {
        let own = (memory / self.memory_factor(key_type)).max(self.design().least_memory);
        (own, memory - own)
    }

    pub(crate) fn gain(self) -> u64 {
        self.design().gain
    }

    pub(crate) fn create(self, memory: usize, seed: u64, backend: Backend) -> Box<dyn Structure> {
        (self.design().create)(memory, seed, backend)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Expander => "expander",
            Self::Reference => "reference",
            Self::BTree => "btree",
            Self::Dyadic => "dyadic",
            Self::Strict => "strict",
            Self::StrictExpected => "strict-expected",
        })
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL
            .iter()
            .copied()
            .find(|engine| engine.to_string() == name)
            .ok_or_else(|| {
                let known: Vec<_> = Self::ALL.iter().map(Self::to_string).collect();
                Error::setting(
                    "engine",
                    format!("must be one of {}, not {name:?}", known.join(", ")),
                )
            })
    }
}
