#![doc = include_str!("../README.md")]

mod builder;
mod engine;
mod error;
mod file;
mod key;
mod layered;
mod names;
pub mod pipeline;
mod query;
pub mod reference;
mod report;
mod settings;
mod sketch;
mod tally;
mod update;
mod weight;

pub use builder::Builder;
pub use engine::Engine;
#[doc(hidden)]
pub use engine::expander::Stages;
pub use error::Error;
pub use file::{FORMAT_VERSION, MAGIC};
pub use hh_sketch::lanes::Backend;
pub use key::{AsKey, Key, KeyRef, KeyType};
pub use names::MAX_KEY_BYTES;
pub use report::{Hit, Report};
pub use settings::Settings;
pub use sketch::ExpanderSketch;
pub use tally::MAX_TOTAL;
pub use weight::Weight;
