//! The library through its public interface.

mod auto;
mod cuts;
mod fuzz;
mod graphs;
mod input;
mod paper;
