//! One line of counters.

/// Counters in a line.
pub const LANES: usize = 16;

/// Aligned so that a narrow line is exactly one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(super) struct Line<T>(pub(super) [T; LANES]);

/// The two widths of counter. Every bit pattern is a value of each.
pub(super) trait Counter: Copy + Default {}

impl Counter for i32 {}
impl Counter for i64 {}
