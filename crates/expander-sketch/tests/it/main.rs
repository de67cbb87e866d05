//! Tests of the public interface.

mod guarantees;
mod reference;
mod strict;
