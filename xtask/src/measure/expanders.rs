//! The second eigenvalues of the expanders, and what they cost.

use super::least_time::least_time;
use crate::results::Table;
use anyhow::Result;
use hh_expander::{
    Certified, EdgeExpander, Error, Expander, Margulis, RegularGraph, ZigZagExpander,
    estimate_lambda,
};
use std::hint::black_box;
use std::time::Instant;

pub fn run(_: &[String]) -> Result<()> {
    let header = [
        "Graph",
        "Vertices",
        "Degree",
        "λ",
        "Bound",
        "λ / 2√(d − 1)",
        "Build, ms",
        "Neighbour, ns",
    ];
    let table = &mut Table::new("expanders", "cargo xtask expanders", &header);
    for (vertices, degree) in [(16, 3), (128, 8), (1024, 3), (1024, 32)] {
        measure(table, "`search`", || RegularGraph::search(vertices, degree))?;
    }
    for degree in [3, 12] {
        measure(table, "`random`", || {
            RegularGraph::random(100_000, degree, 0)
        })?;
    }
    for (vertices, degree) in [(1000, 18), (1000, 128), (30_011, 32), (1_000_000_007, 32)] {
        measure(table, "`ZigZagExpander`", || {
            ZigZagExpander::new(vertices, degree)
        })?;
    }
    for vertices in [16, 256, 1000, 100_000, 1_000_000_000] {
        measure(table, "`EdgeExpander`", || EdgeExpander::new(vertices))?;
    }
    measure(table, "`Margulis`", || Margulis::new(300))?;
    table.save()
}

fn measure<G: Expander>(
    table: &mut Table,
    name: &str,
    build: impl Fn() -> Result<G, Error>,
) -> Result<()> {
    let start = Instant::now();
    let graph = build()?;
    let milliseconds = start.elapsed().as_secs_f64() * 1e3;
    let (vertices, degree) = (graph.vertices(), graph.degree());
    let lambda = match vertices {
        ..=1024 => Some(Certified::check(&graph, graph.lambda_bound())?.lambda()),
        1025..=100_000 => Some(estimate_lambda(&graph)?),
        _ => None,
    };
    let in_units =
        |unit: f64| lambda.map_or("–".into(), |lambda| format!("{:.3}", lambda / unit));
    let mut vertex = 0;
    let around = least_time(1000, || {
        vertex = (vertex + 7_919_003) % vertices;
        black_box(
            (0..degree)
                .map(|port| graph.neighbour(vertex, black_box(port)))
                .max(),
        );
        Ok(())
    })?;
    table.push([
        name.to_owned(),
        vertices.to_string(),
        degree.to_string(),
        in_units(1.0),
        format!("{:.3}", graph.lambda_bound()),
        in_units(2.0 * (degree as f64 - 1.0).sqrt()),
        format!("{milliseconds:.1}"),
        format!("{:.1}", around * 1e9 / degree as f64),
    ]);
    Ok(())
}
