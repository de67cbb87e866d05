//! Tests of the public interface.

mod common;
mod files;
mod golden;
mod guarantees;
mod limits;
mod linearity;
mod recovery;
mod reference;
mod strict;
mod weights;
