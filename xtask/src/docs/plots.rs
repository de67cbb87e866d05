//! The plots in `docs/plots`, each drawn from one stored table.

use super::chart::Axis::{self, Linear, Log};
use super::chart::Plot;

const COSTS: &[Axis] = &[Log("KiB"), Log("Update ns"), Log("Query ms")];

pub const PLOTS: &[Plot] = &[
    Plot {
        name: "engines",
        table: "engines",
        title: "The engines as 1/ε grows",
        x: Log("Heavy keys"),
        ys: COSTS,
        series: "Engine",
        panels: None,
    },
    Plot {
        name: "structures-width",
        table: "structures-width",
        title: "The structures as keys widen",
        x: Linear("Key bits"),
        ys: COSTS,
        series: "Structure",
        panels: None,
    },
    Plot {
        name: "structures-epsilon",
        table: "structures-epsilon",
        title: "The structures as 1/ε grows",
        x: Log("Heavy keys"),
        ys: COSTS,
        series: "Structure",
        panels: None,
    },
    Plot {
        name: "bench-throughput",
        table: "bench-throughput",
        title: "Update speed against skew, top 1,000",
        x: Linear("Zipf exponent"),
        ys: &[Log("M updates/s")],
        series: "Contender",
        panels: Some("Keys"),
    },
    Plot {
        name: "bench-recall-peers",
        table: "bench-recall-peers",
        title: "Top 1,000 of an insert-only Zipf 1.1 stream",
        x: Log("KiB"),
        ys: &[Linear("Recall")],
        series: "Contender",
        panels: None,
    },
    Plot {
        name: "bench-recall",
        table: "bench-recall",
        title: "Top 500 of a million keys",
        x: Log("KiB"),
        ys: &[Linear("Recall, 500 listed"), Linear("Recall, 1,000 listed")],
        series: "Engine",
        panels: Some("Stream"),
    },
    Plot {
        name: "bench-query-k",
        table: "bench-query-k",
        title: "Query time and memory at recall 0.99",
        x: Log("k"),
        ys: &[Log("Query ms"), Log("MiB")],
        series: "Engine",
        panels: Some("List"),
    },
    Plot {
        name: "bench-query-size",
        table: "bench-query-size",
        title: "Top-1,000 query time against size",
        x: Log("MiB"),
        ys: &[Log("Query ms")],
        series: "Engine",
        panels: None,
    },
];
