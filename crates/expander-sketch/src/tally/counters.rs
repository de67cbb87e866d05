//! The fixed-size form: an engine for the ids and, for text keys, a pool for their bytes.

use super::{MAX_TOTAL, within_limit};
use crate::engine::Structure;
use crate::names::{NamePool, TextCache};
use crate::{Backend, Error, KeyType, Settings};

const EVICTED_BATCH: usize = 512;

pub(crate) struct Counters {
    pub(super) engine: Box<dyn Structure>,
    pub(super) pool: Option<NamePool>,
    cache: TextCache,
    /// Ids that left the cache or went round it, on their way to the engine.
    evicted: Vec<(u64, i64)>,
    /// Whether any update may still be in a buffer.
    buffered: bool,
}

impl Counters {
    pub(crate) fn new(settings: &Settings, backend: Backend) -> Box<Self> {
        let (own, pool) = settings
            .engine
            .split_memory(settings.memory, settings.key_type);
        Box::new(Self {
            engine: settings.engine.create(own, settings.seed, backend),
            pool: (settings.key_type == KeyType::Text)
                .then(|| NamePool::new(pool, settings.seed, backend)),
            cache: TextCache::new(settings.memory),
            evicted: Vec::new(),
            buffered: false,
        })
    }

    pub(super) fn add_ids(&mut self, updates: &[(u64, i64)]) {
        self.buffered = true;
        self.engine.add(updates);
    }

    #[inline]
    pub(super) fn add(&mut self, id: u64, text: &[u8], weight: i64) {
        self.buffered = true;
        if text.is_empty() {
            self.evicted.push((id, weight));
            self.pass_on_ids(EVICTED_BATCH);
        } else if self.cache.push(id, text, weight) {
            self.pass_on_texts(false);
        }
    }

    /// Moves what the cache lets go, or everything in it, to the pool and the engine.
    #[inline(never)]
    fn pass_on_texts(&mut self, everything: bool) {
        let Some(pool) = &mut self.pool else { return };
        let mut emit = |id, text: &[u8], weight| {
            pool.add(id, text, weight);
            self.evicted.push((id, weight));
        };
        self.cache.combine(&mut emit);
        if everything {
            self.cache.drain(&mut emit);
            pool.flush();
        }
        self.pass_on_ids(EVICTED_BATCH);
    }

    fn pass_on_ids(&mut self, least: usize) {
        if self.evicted.len() >= least {
            self.engine.add(&self.evicted);
            self.evicted.clear();
        }
    }

    pub(crate) fn flush(&mut self) {
        if std::mem::take(&mut self.buffered) {
            self.pass_on_texts(true);
            self.pass_on_ids(1);
            self.engine.flush();
        }
    }

    /// The most that a weight of 1 can move a counter.
    pub(super) fn gain(settings: &Settings) -> u64 {
        let (_, pool) = settings
            .engine
            .split_memory(settings.memory, settings.key_type);
        settings
            .engine
            .gain()
            .max(if pool > 0 { NamePool::gain(pool) } else { 1 })
    }

    pub(super) fn peak(&self) -> u64 {
        self.engine
            .peak()
            .max(self.pool.as_ref().map_or(0, NamePool::peak))
    }

    /// The engine's counters, then the pool's.
    pub(crate) fn read(&self) -> Vec<i64> {
        let mut counters = Vec::new();
        self.engine.read(&mut counters);
        if let Some(pool) = &self.pool {
            pool.read(&mut counters);
        }
        counters
    }

    /// Replaces the counters with as many values as [`read`](Self::read) gives.
    pub(crate) fn write(&mut self, counters: &[i64]) {
        let pool_counters = self.pool.as_ref().map_or(0, NamePool::counters);
        let (own, pooled) = counters.split_at(counters.len() - pool_counters);
        self.engine.write(own);
        if let Some(pool) = &mut self.pool {
            pool.write(pooled);
        }
    }

    /// Adds `factor` times `other`, or fails and changes nothing. Both must be flushed.
    pub(super) fn add_multiple(&mut self, other: &Self, factor: i64) -> Result<(), Error> {
        let reach =
            u128::from(self.peak()) + u128::from(other.peak()) * u128::from(factor.unsigned_abs());
        if reach <= MAX_TOTAL as u128 {
            self.engine.add_multiple(&*other.engine, factor);
            if let (Some(own), Some(other)) = (&mut self.pool, &other.pool) {
                own.add_multiple(other, factor);
            }
            return Ok(());
        }
        let mut sums = self.read();
        for (sum, value) in sums.iter_mut().zip(other.read()) {
            *sum = within_limit(*sum, value, factor)?;
        }
        self.write(&sums);
        Ok(())
    }
}

impl Clone for Counters {
    fn clone(&self) -> Self {
        Self {
            engine: self.engine.duplicate(),
            pool: self.pool.clone(),
            cache: self.cache.clone(),
            evicted: self.evicted.clone(),
            buffered: self.buffered,
        }
    }
}
