#![doc = include_str!("../README.md")]

mod bits;
mod code;
mod error;
mod field;
mod reed_solomon;
pub mod soft;
mod spielman;

pub use code::{Code, Decoded};
pub use error::Error;
pub use reed_solomon::ReedSolomon;
pub use spielman::Spielman;
