//! The totals of ids: exact while they fit, and then in counters.
//!
//! Updates are buffered, so overflow has to be ruled out before they are applied. The tally keeps
//! a *room*: a total weight that surely fits. Only updates past it are checked one by one.

mod counters;
mod exact;
mod findings;

pub(crate) use counters::Counters;
pub(crate) use exact::ExactTable;
pub(crate) use findings::Findings;

use crate::{Backend, Error, Settings};

/// The magnitude up to which totals and counters always fit: 9×10^18, in units of the smallest
/// decimal place that any weight has used. A little past it, updates fail with [`Error::Overflow`].
///
/// Keys that share a counter share this limit. Engines other than the default may scale weights up,
/// and so reach it sooner.
pub const MAX_TOTAL: i64 = 9_000_000_000_000_000_000;

/// The slack lets light updates stay on the fast path when a counter is at the limit.
const CEILING: u64 = MAX_TOTAL as u64 + (1 << 50);

const INBOX: usize = 512;

#[derive(Clone)]
pub(crate) enum State {
    Exact(ExactTable),
    Counters(Box<Counters>),
}

#[derive(Clone)]
pub(crate) struct Tally {
    /// Updates without text, gathered so that single calls run at batch speed.
    inbox: Box<[(u64, i64); INBOX]>,
    waiting: usize,
    room: u64,
    state: State,
    settings: Settings,
    backend: Backend,
}

impl Tally {
    pub(crate) fn new(settings: &Settings, backend: Backend) -> Self {
        let state = match settings.exact_while_small {
            true => State::Exact(ExactTable::new(settings.memory)),
            false => State::Counters(Counters::new(settings, backend)),
        };
        Self::from_state(state, settings, backend)
    }

    pub(crate) fn from_state(state: State, settings: &Settings, backend: Backend) -> Self {
        Self {
            inbox: Box::new([(0, 0); INBOX]),
            waiting: 0,
            room: 0,
            state,
            settings: settings.clone(),
            backend,
        }
    }

    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    pub(crate) fn is_exact(&self) -> bool {
        matches!(self.state, State::Exact(_))
    }

    /// Adds to an id's total, or fails and changes nothing.
    #[inline(always)]
    pub(crate) fn add(&mut self, id: u64, text: &[u8], weight: i64) -> Result<(), Error> {
        // Strictly less, so that a room of 0 sends even a weight of 0 to be checked.
        if weight.unsigned_abs() >= self.room {
            return self.add_checked(id, text, weight);
        }
        self.room -= weight.unsigned_abs();
        if text.is_empty() {
            self.inbox[self.waiting % INBOX] = (id, weight);
            self.waiting += 1;
            if self.waiting == INBOX {
                self.empty_inbox();
            }
        } else {
            self.add_within_room(id, text, weight);
        }
        Ok(())
    }

    /// Whether updates whose magnitudes sum to `mass` are sure to fit.
    pub(crate) fn has_room_for(&mut self, mass: u64) -> bool {
        if mass >= self.room {
            self.measure_room();
        }
        mass < self.room
    }

    /// Adds updates without text, after [`has_room_for`](Self::has_room_for) their `mass`.
    #[inline]
    pub(crate) fn add_ids(&mut self, mut updates: impl Iterator<Item = (u64, i64)>, mass: u64) {
        self.room -= mass;
        loop {
            for at in self.waiting..INBOX {
                let Some(update) = updates.next() else {
                    self.waiting = at;
                    return;
                };
                self.inbox[at] = update;
            }
            self.waiting = INBOX;
            self.empty_inbox();
        }
    }

    /// Applies every buffered update.
    pub(crate) fn settle(&mut self) {
        self.empty_inbox();
        if let State::Counters(counters) = &mut self.state {
            counters.flush();
        }
    }

    #[inline(never)]
    fn empty_inbox(&mut self) {
        let (mut done, waiting) = (0, std::mem::take(&mut self.waiting));
        while done < waiting {
            if let State::Counters(counters) = &mut self.state {
                return counters.add_ids(&self.inbox[done..waiting]);
            }
            let (id, weight) = self.inbox[done];
            self.add_within_room(id, &[], weight);
            done += 1;
        }
    }

    #[inline]
    fn add_within_room(&mut self, id: u64, text: &[u8], weight: i64) {
        match &mut self.state {
            State::Counters(counters) => counters.add(id, text, weight),
            State::Exact(table) => {
                if !table.add(id, text, weight) {
                    self.pour_within_room(id, text, weight);
                }
            }
        }
    }

    #[cold]
    fn pour_within_room(&mut self, id: u64, text: &[u8], weight: i64) {
        let mut counters = Counters::new(&self.settings, self.backend);
        if let State::Exact(table) = &self.state {
            table
                .iter()
                .for_each(|(id, text, total)| counters.add(id, text, total));
        }
        counters.add(id, text, weight);
        self.state = State::Counters(counters);
    }

    fn measure_room(&mut self) {
        self.settle();
        let gain = Counters::gain(&self.settings);
        self.room = match &self.state {
            // The room must also cover pouring the table into counters.
            State::Exact(table) => u128::from(CEILING / gain).saturating_sub(table.mass()) as u64,
            State::Counters(counters) => CEILING.saturating_sub(counters.peak()) / gain,
        };
    }

    #[cold]
    fn add_checked(&mut self, id: u64, text: &[u8], weight: i64) -> Result<(), Error> {
        if self.has_room_for(weight.unsigned_abs()) {
            return self.add(id, text, weight);
        }
        self.room = 0;
        match &mut self.state {
            State::Exact(table) => {
                within_limit(table.total(id, Some(text)), weight, 1)?;
                if !table.add(id, text, weight) {
                    let mut poured = self.poured()?;
                    poured.add(id, text, weight)?;
                    *self = poured;
                }
                Ok(())
            }
            State::Counters(counters) => {
                let mut unit = Counters::new(&self.settings, self.backend);
                unit.add(id, text, 1);
                unit.flush();
                counters.add_multiple(&unit, weight)
            }
        }
    }

    /// A settled copy in counters, checking for overflow on the way.
    fn poured(&self) -> Result<Self, Error> {
        let counters = State::Counters(Counters::new(&self.settings, self.backend));
        let mut poured = Self::from_state(counters, &self.settings, self.backend);
        poured.add_multiple(self, 1)?;
        poured.settle();
        Ok(poured)
    }

    /// Whether adding or subtracting `other` is sure to be all or nothing.
    pub(crate) fn takes_whole(&mut self, other: &Self) -> bool {
        match &other.state {
            State::Exact(table) => {
                u64::try_from(table.mass()).is_ok_and(|mass| self.has_room_for(mass))
            }
            State::Counters(_) => !self.is_exact(),
        }
    }

    /// Adds `factor` times a settled tally. It may fail half-way.
    pub(crate) fn add_multiple(&mut self, other: &Self, factor: i64) -> Result<(), Error> {
        self.settle();
        match (&mut self.state, &other.state) {
            (_, State::Exact(table)) => table.iter().try_for_each(|(id, text, total)| {
                self.add(id, text, total.checked_mul(factor).ok_or(Error::Overflow)?)
            }),
            (State::Counters(own), State::Counters(others)) => {
                self.room = 0;
                own.add_multiple(others, factor)
            }
            (State::Exact(_), State::Counters(_)) => {
                *self = self.poured()?;
                self.add_multiple(other, factor)
            }
        }
    }

    /// Multiplies every total. It may fail half-way.
    pub(crate) fn multiply(&mut self, factor: i64) -> Result<(), Error> {
        self.settle();
        let old = std::mem::replace(self, Self::new(&self.settings, self.backend));
        self.add_multiple(&old, factor)
    }
}

/// `total + value * factor`, unless that passes the limit and is no improvement.
#[inline]
fn within_limit(total: i64, value: i64, factor: i64) -> Result<i64, Error> {
    let sum = i128::from(total) + i128::from(value) * i128::from(factor);
    let limit = total.unsigned_abs().max(MAX_TOTAL as u64);
    if sum.unsigned_abs() <= limit.into() {
        Ok(sum as i64)
    } else {
        Err(Error::Overflow)
    }
}

/// Whether a stored total or counter is one that a tally can reach.
pub(crate) fn is_reachable(value: i64) -> bool {
    value.unsigned_abs() <= CEILING
}
