//! Tests of the public interface.

mod damage;
mod reed_solomon;
mod soft;
