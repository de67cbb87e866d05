//! The graph type and its adjacency lists.

mod build;
mod groups;
mod links;

use std::borrow::Cow;

pub(crate) use groups::Groups;
pub(crate) use links::Links;

/// An undirected graph with positive edge weights on the vertices `0..vertex_count()`.
///
/// Every constructor follows the same rules:
///
/// - direction is ignored, and so is the order of the edges;
/// - loops and edges of weight zero are dropped;
/// - a repeated edge counts once if the input has no weights, and otherwise its weights add up.
///
/// It takes 16 bytes a vertex and 8 an edge, or 24 an edge with weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    offsets: Vec<usize>,
    targets: Vec<u32>,
    /// Empty when every edge weighs 1.
    weights: Vec<f64>,
    degrees: Vec<f64>,
}

impl Graph {
    /// The most vertices a graph can have.
    pub const MAX_VERTICES: usize = u32::MAX as usize;

    /// The number of vertices, isolated ones included.
    pub fn vertex_count(&self) -> usize {
        self.degrees.len()
    }

    /// The number of pairs of vertices that an edge joins.
    pub fn edge_count(&self) -> usize {
        self.targets.len() / 2
    }

    /// The total weight of the edges at `vertex`.
    ///
    /// # Panics
    /// If there is no such vertex.
    #[inline]
    pub fn degree(&self, vertex: usize) -> f64 {
        self.degrees[vertex]
    }

    /// The sum of all degrees, in time linear in the vertices.
    pub fn volume(&self) -> f64 {
        self.degrees.iter().fold(0.0, |sum, degree| sum + degree)
    }

    /// The neighbours of `vertex` in rising order, each with the edge's weight.
    ///
    /// # Panics
    /// If there is no such vertex.
    #[inline]
    pub fn neighbors(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + '_ {
        let row = self.offsets[vertex]..self.offsets[vertex + 1];
        let weights = self.weights.get(row.clone()).unwrap_or_default();
        let targets = self.targets[row].iter().enumerate();
        targets.map(move |(i, &target)| (target as usize, weights.get(i).copied().unwrap_or(1.0)))
    }

    /// Every edge once, as (lower end, higher end, weight), in rising order.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        (0..self.vertex_count()).flat_map(move |u| {
            self.neighbors(u)
                .filter(move |&(v, _)| u < v)
                .map(move |(v, weight)| (u, v, weight))
        })
    }

    pub(crate) fn is_weighted(&self) -> bool {
        !self.weights.is_empty()
    }

    /// Adds the edges at `vertex` to `links`, under the labels of their far ends.
    #[inline]
    pub(crate) fn link(&self, vertex: usize, labels: &[u32], links: &mut Links) {
        self.warm(vertex, labels, links.table());
        for (v, weight) in self.neighbors(vertex) {
            links.add(labels[v], weight);
        }
    }

    /// Reads the entries of a large `table` at the neighbours' labels, so that their cache misses
    /// overlap instead of stalling the next loop one by one.
    #[inline]
    pub(crate) fn warm(&self, vertex: usize, labels: &[u32], table: &[f64]) {
        const CACHED_ENTRIES: usize = 1 << 17;
        if table.len().max(labels.len()) > CACHED_ENTRIES {
            let entries = self
                .neighbors(vertex)
                .map(|(v, _)| table[labels[v] as usize].to_bits());
            std::hint::black_box(entries.fold(0, u64::wrapping_add));
        }
    }

    fn from_rows(offsets: Vec<usize>, targets: Vec<u32>, weights: Vec<f64>) -> Self {
        let degree = |row: &[usize]| match weights.get(row[0]..row[1]) {
            Some(weights) => weights.iter().fold(0.0, |sum, weight| sum + weight),
            None => (row[1] - row[0]) as f64,
        };
        let degrees = offsets.windows(2).map(degree).collect();
        Self {
            offsets,
            targets,
            weights,
            degrees,
        }
    }

    /// Weights as fractions of the heaviest, in single precision. The rounding wipes out the
    /// last-digit differences that scaling leaves, which could otherwise tip a tie.
    pub(crate) fn normalized(graph: Cow<'_, Self>) -> Cow<'_, Self> {
        if !graph.is_weighted() {
            return graph;
        }
        let Self {
            offsets,
            targets,
            mut weights,
            ..
        } = graph.into_owned();
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        for weight in &mut weights {
            *weight = f64::from(((*weight / heaviest) as f32).max(f32::MIN_POSITIVE));
        }
        if weights.iter().all(|&weight| weight == 1.0) {
            weights = Vec::new();
        }
        Cow::Owned(Self::from_rows(offsets, targets, weights))
    }
}
