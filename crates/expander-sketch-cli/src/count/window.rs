//! The count that `--every` shows: everything so far, or the last few intervals.

use crate::args::values::size_text;
use crate::messages::usage;
use expander_sketch::{Error, ExpanderSketch};
use std::collections::VecDeque;
use std::time::Duration;

const MAX_INTERVALS: u128 = 1000;
const MAX_BYTES: u128 = 4 << 30;

pub struct Window {
    /// What never expires: the saved sketches, and without a window all the rest.
    lasting: ExpanderSketch,
    recent: VecDeque<ExpanderSketch>,
    intervals: Option<usize>,
}

impl Window {
    pub fn new(
        saved: ExpanderSketch,
        every: Duration,
        length: Option<Duration>,
    ) -> anyhow::Result<Self> {
        let intervals = length.map(|length| length.as_millis().div_ceil(every.as_millis()));
        let memory = saved.settings().memory();
        let most = MAX_INTERVALS.min(MAX_BYTES / memory as u128);
        if length.is_some_and(|length| length < every) {
            return Err(usage("--window must be at least as long as --every"));
        }
        if let Some(intervals) = intervals.filter(|&intervals| intervals > most) {
            return Err(usage(format_args!(
                "--window would keep {intervals} sketches of {}, one for each interval, \
                 and the limit is {most}; lengthen --every",
                size_text(memory)
            )));
        }
        Ok(Self {
            lasting: saved,
            recent: VecDeque::new(),
            intervals: intervals.map(|intervals| intervals as usize),
        })
    }

    pub fn empty_sketch(&self) -> ExpanderSketch {
        self.lasting.empty_like()
    }

    /// Takes in one interval's sketch, and returns the sum to show.
    pub fn advance(&mut self, fresh: ExpanderSketch) -> Result<ExpanderSketch, Error> {
        match self.intervals {
            None => self.lasting.merge(&fresh)?,
            Some(intervals) => {
                self.recent.push_front(fresh);
                self.recent.truncate(intervals);
            }
        }
        // Summing afresh, unlike subtracting what expired, makes the answer exact again after a burst.
        let mut sum = self.lasting.clone();
        for sketch in self.recent.iter().filter(|sketch| sketch.updates() > 0) {
            sum.merge(sketch)?;
        }
        Ok(sum)
    }
}
