//! Reads data on several threads.
//!
//! Each thread in turn takes a block from the input, then parses it into a sink of its own while
//! the others read. Memory is one block and one sink a thread.

use super::Losses;
use crate::args::ReadArgs;
use crate::formats::{Fault, Flaw, Record};
use crate::input::{Block, Blocks, Input, Stream};
use crate::interrupt;
use crate::messages::note;
use crate::spelling::{quote, read_u64};
use anyhow::{Context, Result, bail};
use expander_sketch::{Error, KeyRef, KeyType, Settings, Weight};
use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

/// Reading is serial, so more threads than this seldom help.
const MAX_DEFAULT_THREADS: usize = 4;
/// By default the threads' sketches together take no more than this, unless one alone does.
const DEFAULT_SKETCHES_BYTES: usize = 32 << 20;

/// Where records go.
pub trait Sink: Send {
    fn add(&mut self, key: KeyRef<'_>, weight: Weight) -> Result<(), Error>;
}

/// An input that is not a saved sketch.
pub struct Data {
    pub input: Input,
    /// A pipe that has been looked into, and so cannot be opened again.
    pub pipe: Option<Stream>,
}

/// Keeps two threads' sinks off one cache line.
#[repr(align(128))]
struct Lane<S>(Mutex<S>);

pub struct Scan<'a, S> {
    read: &'a ReadArgs,
    key_type: KeyType,
    precision: u8,
    lanes: Vec<Lane<S>>,
    losses: Mutex<Losses>,
    /// Notes already made, which many files alike would repeat.
    noted: Option<Mutex<HashSet<String>>>,
}

impl<'a, S: Sink> Scan<'a, S> {
    pub fn new(read: &'a ReadArgs, settings: &Settings, sink: impl Fn() -> S) -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let affordable = (DEFAULT_SKETCHES_BYTES / settings.memory()).clamp(1, MAX_DEFAULT_THREADS);
        let threads = read.threads.map_or(cores.min(affordable), usize::from);
        Self {
            read,
            key_type: settings.key_type(),
            precision: settings.precision(),
            lanes: (0..threads).map(|_| Lane(Mutex::new(sink()))).collect(),
            losses: Mutex::default(),
            noted: Some(Mutex::default()),
        }
    }

    /// For a second pass, whose notes have all been made.
    pub fn without_notes(self) -> Self {
        Self {
            noted: None,
            ..self
        }
    }

    pub fn read(&self, data: Vec<Data>, live: bool) -> Result<()> {
        for (position, Data { input, pipe }) in data.into_iter().enumerate() {
            let stream = pipe.map_or_else(|| input.open(), Ok)?;
            let mut notes = Vec::new();
            let blocks = match Blocks::new(stream, &input.path, self.read, live, &mut notes) {
                // The first lines may have been cut anywhere.
                Err(_) if interrupt::requested() => break,
                blocks => Mutex::new(blocks.with_context(|| input.name())?),
            };
            if let Some(noted) = &self.noted {
                notes.retain(|text| lock(noted).insert(text.clone()));
                notes
                    .iter()
                    .for_each(|text| note(format_args!("{}: {text}", input.name())));
            }
            if let Some(fault) = self.read_blocks(&blocks, position, &input) {
                bail!("{}, {fault}", input.name());
            }
            if interrupt::requested() {
                break;
            }
        }
        Ok(())
    }

    /// Blocks are taken in order and always finished, so the least fault is the input's first.
    fn read_blocks(&self, blocks: &Mutex<Blocks>, position: usize, input: &Input) -> Option<Fault> {
        let work = |lane: &Lane<S>| {
            let mut buffer = Vec::new();
            loop {
                let Some(block) = lock(blocks).next(&mut buffer)? else {
                    return Ok(());
                };
                let losses = self.read_block(block, &mut lock(&lane.0), position, input);
                lock(&self.losses).add(losses?);
            }
        };
        let faults = Mutex::new(Vec::new());
        thread::scope(|scope| {
            for lane in &self.lanes {
                scope.spawn(|| {
                    if let Err(fault) = work(lane) {
                        lock(&faults).push(fault);
                        // Another thread may hold the input, waiting on a quiet pipe.
                        interrupt::request();
                    }
                });
            }
        });
        lock(&faults).drain(..).min()
    }

    fn read_block(
        &self,
        block: Block<'_>,
        sink: &mut S,
        position: usize,
        input: &Input,
    ) -> Result<Losses, Fault> {
        let Block {
            bytes,
            mut parser,
            first,
        } = block;
        let mut losses = Losses::default();
        let (mut first_skipped, mut fatal) = (None, None);
        let _ = parser.parse(bytes, |at, record| {
            match record.and_then(|record| self.add(record, input.negated, sink, &mut losses)) {
                Ok(()) => losses.counted += 1,
                Err(Flaw::Skip(reason)) if !self.read.strict => {
                    losses.skipped += 1;
                    first_skipped.get_or_insert((at, reason));
                }
                Err(Flaw::Skip(reason) | Flaw::Fatal(reason)) => {
                    fatal = Some((at, reason));
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        });
        let fault = |(at, reason)| Fault {
            place: parser.locate(bytes, first, at),
            reason,
        };
        let finding = |flaw| (position, input.name(), fault(flaw));
        losses.first_skipped = first_skipped.map(finding);
        losses.first_doubted = parser.doubt().map(finding);
        fatal.map_or(Ok(losses), |flaw| Err(fault(flaw)))
    }

    #[inline(always)]
    fn add(
        &self,
        record: Record<'_>,
        negated: bool,
        sink: &mut S,
        losses: &mut Losses,
    ) -> Result<(), Flaw> {
        let key = match self.key_type {
            KeyType::U64 => KeyRef::U64(read_u64(record.key).ok_or_else(|| not_u64(record.key))?),
            _ => KeyRef::Text(record.key),
        };
        let weight = record.weight.unwrap_or(1.into());
        losses.rounded += u64::from(weight.decimals() > self.precision);
        let added = sink.add(key, if negated { -weight } else { weight });
        added.map_err(|error| Flaw::Fatal(error.to_string()))
    }

    /// Takes what the sinks hold so far, while reading goes on.
    pub fn replace_sinks(&self, sink: impl Fn() -> S) -> Vec<S> {
        let replace = |lane: &Lane<S>| std::mem::replace(&mut *lock(&lane.0), sink());
        self.lanes.iter().map(replace).collect()
    }

    pub fn losses(&self) -> Losses {
        lock(&self.losses).clone()
    }

    /// The sinks. If every record was skipped, that is an error and not an empty answer.
    pub fn finish(self) -> Result<(Vec<S>, Losses)> {
        let losses = self.losses();
        if let Some(skipped) = losses.describe_skipped().filter(|_| losses.counted == 0) {
            bail!("nothing could be counted: {skipped}");
        }
        let sink = |lane: Lane<S>| lane.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok((self.lanes.into_iter().map(sink).collect(), losses))
    }
}

#[cold]
fn not_u64(key: &[u8]) -> Flaw {
    let key = quote(key);
    Flaw::Skip(format!(
        "the key {key} is not a whole number from 0 to 2^64 - 1"
    ))
}

/// A thread's panic is passed on when its scope ends, so poison needs no handling here.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
