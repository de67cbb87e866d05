//! The geometry of a plot, in pixels.

use std::collections::BTreeMap;

use spectral_cluster::{Clustering, Graph};

use super::layout::{self, Disc, Point};

/// Only the largest clusters are drawn, up to this many.
const MAX_DISCS: usize = 2000;
/// Larger graphs are drawn as clusters alone.
const MAX_VERTICES: usize = 1500;
const MAX_EDGES: usize = 20_000;
/// The share of its place that a disc fills; the rest shows the edges.
const FILL: f64 = 0.88;
const SEATING_PASSES: usize = 6;

pub struct Scene {
    /// One for each of the largest clusters, with an area that follows its size.
    pub discs: Vec<Disc>,
    /// The weight between pairs of those clusters, heaviest first.
    pub ties: Vec<([usize; 2], f64)>,
    /// Each vertex's position, if the graph is small enough to show them.
    pub vertices: Option<Vec<Point>>,
}

impl Scene {
    pub fn new(graph: &Graph, clustering: &Clustering, corner: Point, side: f64) -> Self {
        let labels = clustering.labels();
        let shown = &clustering.clusters()[..clustering.clusters().len().min(MAX_DISCS)];
        let mut between = BTreeMap::new();
        for (u, v, weight) in graph.edges() {
            let (low, high) = (labels[u].min(labels[v]), labels[u].max(labels[v]));
            if low != high && high < shown.len() {
                *between.entry([low, high]).or_insert(0.0) += weight;
            }
        }
        let mut earlier = vec![Vec::new(); shown.len()];
        for (&[low, high], &weight) in &between {
            earlier[high].push((low, weight));
        }
        let smallest_visible = (labels.len() as f64).sqrt() / 150.0;
        let radii: Vec<f64> = shown
            .iter()
            .map(|cluster| (cluster.size as f64).sqrt().max(smallest_visible))
            .collect();
        let mut discs = layout::pack(&radii, &earlier);
        layout::fit(&mut discs, corner, side);
        for disc in &mut discs {
            disc.radius -= (disc.radius * (1.0 - FILL)).min(16.0);
        }
        let mut ties: Vec<_> = between.into_iter().collect();
        ties.sort_by(|a, b| b.1.total_cmp(&a.1));
        let small = graph.vertex_count() <= MAX_VERTICES && graph.edge_count() <= MAX_EDGES;
        let vertices = small.then(|| seat_vertices(graph, labels, &discs));
        Self {
            discs,
            ties,
            vertices,
        }
    }
}

/// Seats each cluster's vertices in its disc, then swaps seats while that shortens the edges.
fn seat_vertices(graph: &Graph, labels: &[usize], discs: &[Disc]) -> Vec<Point> {
    let mut members = vec![Vec::new(); discs.len()];
    for (v, &label) in labels.iter().enumerate() {
        members[label].push(v);
    }
    let mut positions = vec![Point::default(); labels.len()];
    for (members, &disc) in members.iter().zip(discs) {
        for (&v, seat) in members.iter().zip(layout::seats(disc, members.len())) {
            positions[v] = seat;
        }
    }
    for _ in 0..SEATING_PASSES {
        let wish =
            |u: usize| layout::centroid(graph.neighbors(u).map(|(v, _)| (positions[v], 1.0)));
        let wishes: Vec<(Point, f64)> = (0..labels.len()).map(wish).collect();
        let strain = |v: usize, seat: Point| wishes[v].1 * seat.distance(wishes[v].0).powi(2);
        for members in &members {
            for (i, &u) in members.iter().enumerate() {
                for &v in &members[..i] {
                    let (here, there) = (positions[u], positions[v]);
                    if strain(u, there) + strain(v, here) < strain(u, here) + strain(v, there) {
                        positions.swap(u, v);
                    }
                }
            }
        }
    }
    positions
}
