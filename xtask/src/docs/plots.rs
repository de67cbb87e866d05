//! The plots in `docs/plots`, each drawn from one stored table.

use super::chart::Plot;

pub const PLOTS: &[Plot] = &[];
