//! Tests of the public interface.

mod damage;
mod fuzz;
mod reed_solomon;
mod soft;
mod spielman;
