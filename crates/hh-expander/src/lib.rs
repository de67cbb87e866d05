#![doc = include_str!("../README.md")]

mod certified;
mod edge_expander;
mod error;
mod expander;
#[cfg(feature = "petgraph")]
mod export;
mod lanczos;
mod margulis;
pub mod product;
mod random;
mod regular;
mod search;
mod zig_zag_expander;

pub use certified::Certified;
pub use edge_expander::EdgeExpander;
pub use error::Error;
pub use expander::Expander;
#[cfg(feature = "petgraph")]
pub use export::to_petgraph;
pub use lanczos::estimate_lambda;
pub use margulis::Margulis;
pub use regular::RegularGraph;
pub use zig_zag_expander::ZigZagExpander;
