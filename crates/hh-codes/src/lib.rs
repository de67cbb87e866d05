#![doc = include_str!("../README.md")]

mod bits;
mod code;
mod error;
mod field;
mod reed_solomon;
pub mod soft;

pub use code::{Code, Decoded};
pub use error::Error;
pub use reed_solomon::ReedSolomon;
