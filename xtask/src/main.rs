//! Repository automation. Run `cargo xtask` for the list of tasks.

fn main() {}
