#![doc = include_str!("../README.md")]

mod certified;
mod error;
mod expander;
mod regular;

pub use certified::Certified;
pub use error::Error;
pub use expander::Expander;
pub use regular::RegularGraph;
