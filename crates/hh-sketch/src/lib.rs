#![doc = include_str!("../README.md")]

pub mod hash;
pub mod lanes;
