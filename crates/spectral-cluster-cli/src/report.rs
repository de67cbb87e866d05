//! The result as TSV or JSON, and the summary.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::HumanCount;
use serde::Serialize;
use spectral_cluster::{Cluster, Clustering, Graph, Node, Split};

use crate::read::NamedGraph;
use crate::text::{counted, excerpt, printable};

const SUMMARY_ROWS: usize = 10;

pub fn tsv(out: &mut impl Write, input: &NamedGraph, clustering: &Clustering) -> io::Result<()> {
    writeln!(out, "vertex\tcluster")?;
    for (name, label) in input.names.iter().zip(clustering.labels()) {
        writeln!(out, "{}\t{label}", printable(name))?;
    }
    Ok(())
}

#[derive(Serialize)]
struct Document<'a> {
    vertices: Vec<Row<'a>>,
    clusters: &'a [Cluster],
    splits: &'a [Split],
    roots: &'a [Node],
    edges: usize,
    converged: bool,
}

#[derive(Serialize)]
struct Row<'a> {
    vertex: &'a str,
    cluster: usize,
}

pub fn json(out: &mut impl Write, input: &NamedGraph, clustering: &Clustering) -> io::Result<()> {
    let rows = input.names.iter().zip(clustering.labels());
    let document = Document {
        vertices: rows
            .map(|(vertex, &cluster)| Row { vertex, cluster })
            .collect(),
        clusters: clustering.clusters(),
        splits: clustering.splits(),
        roots: clustering.roots(),
        edges: input.graph.edge_count(),
        converged: clustering.converged(),
    };
    serde_json::to_writer(&mut *out, &document)?;
    writeln!(out)
}

pub fn size(graph: &Graph) -> String {
    format!(
        "{}, {}",
        counted(graph.vertex_count(), "vertex", "vertices"),
        counted(graph.edge_count(), "edge", "edges")
    )
}

/// The name of each cluster's vertex of highest degree.
pub fn hubs<'a>(input: &'a NamedGraph, clustering: &Clustering) -> Vec<&'a str> {
    let mut hubs = vec![(-1.0, ""); clustering.clusters().len()];
    for (v, &label) in clustering.labels().iter().enumerate() {
        if input.graph.degree(v) > hubs[label].0 {
            hubs[label] = (input.graph.degree(v), &input.names[v]);
        }
    }
    hubs.into_iter().map(|(_, name)| name).collect()
}

pub fn summary(
    out: &mut impl Write,
    input: &NamedGraph,
    clustering: &Clustering,
    elapsed: Duration,
) -> io::Result<()> {
    let clusters = clustering.clusters();
    writeln!(
        out,
        "{}, {}: {} in {:.3} s",
        size(&input.graph),
        counted(clustering.roots().len(), "component", "components"),
        counted(clusters.len(), "cluster", "clusters"),
        elapsed.as_secs_f64()
    )?;
    writeln!(out, "cluster   vertices  conductance  highest degree")?;
    for (label, (cluster, hub)) in clusters
        .iter()
        .zip(hubs(input, clustering))
        .take(SUMMARY_ROWS)
        .enumerate()
    {
        let size = HumanCount(cluster.size as u64).to_string();
        writeln!(
            out,
            "{label:>7} {size:>10} {:>12.3}  {}",
            cluster.conductance,
            excerpt(hub, 40)
        )?;
    }
    if let Some(next) = clusters.get(SUMMARY_ROWS) {
        let more = HumanCount((clusters.len() - SUMMARY_ROWS) as u64);
        writeln!(
            out,
            "and {more} more, of at most {}",
            counted(next.size, "vertex", "vertices")
        )?;
    }
    Ok(())
}
