//! Measurements. Each stores its tables in `docs/results`.
