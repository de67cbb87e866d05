//! Exists so that `cargo test` runs the Rust examples of the README and the docs.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
