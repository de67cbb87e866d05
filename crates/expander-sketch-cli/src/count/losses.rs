//! What did not go into the count as it was written.

use crate::formats::Fault;
use crate::messages::{counted, note};

/// An input's position and name, and a fault in it. The earliest is the least.
type Finding = Option<(usize, String, Fault)>;

#[derive(Clone, Debug, Default)]
pub struct Losses {
    pub counted: u64,
    pub skipped: u64,
    /// Weights with more decimal places than the sketch keeps.
    pub rounded: u64,
    pub first_skipped: Finding,
    pub first_doubted: Finding,
}

impl Losses {
    pub fn add(&mut self, other: Self) {
        let keep_first = |mine: &mut Finding, theirs: Finding| {
            *mine = mine.take().into_iter().chain(theirs).min()
        };
        self.counted += other.counted;
        self.skipped += other.skipped;
        self.rounded += other.rounded;
        keep_first(&mut self.first_skipped, other.first_skipped);
        keep_first(&mut self.first_doubted, other.first_doubted);
    }

    pub fn describe_skipped(&self) -> Option<String> {
        let (_, name, fault) = self.first_skipped.as_ref()?;
        let records = counted(self.skipped, "record");
        Some(format!(
            "skipped {records}; the first is in {name}, {fault}"
        ))
    }

    pub fn report(&self, precision: u8) {
        self.describe_skipped().into_iter().for_each(note);
        if let Some((_, name, doubt)) = &self.first_doubted {
            note(format_args!("{name}, {doubt}"));
        }
        if self.rounded > 0 {
            note(format_args!(
                "rounded {} to {}; --precision keeps more",
                counted(self.rounded, "weight"),
                counted(precision.into(), "decimal place"),
            ));
        }
    }
}
