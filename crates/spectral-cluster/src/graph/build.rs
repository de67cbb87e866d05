//! Graphs from edge lists, sparse matrices and petgraph.

use super::Graph;
use crate::Error;

impl Graph {
    /// A graph without weights, in time `O(vertices + edges · log degree)`.
    ///
    /// # Errors
    /// If an edge ends outside `0..vertices`, or there are too many vertices.
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        check_size(vertices)?;
        let mut kept = Vec::new();
        for (edge, (u, v)) in edges.into_iter().enumerate() {
            check_ends(vertices, edge, u, v)?;
            if u != v {
                kept.push((u as u32, v as u32, ()));
            }
        }
        let (offsets, entries) = adjacency(vertices, kept, |_, _| {});
        let targets = entries.into_iter().map(|(target, ())| target).collect();
        Ok(Self::from_rows(offsets, targets, Vec::new()))
    }

    /// A weighted graph, in time `O(vertices + edges · log degree)`.
    ///
    /// # Errors
    /// As [`from_edges`](Self::from_edges), and if a weight is negative or not finite, or their sum is not finite.
    pub fn from_weighted_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        check_size(vertices)?;
        let mut kept = Vec::new();
        for (edge, (u, v, weight)) in edges.into_iter().enumerate() {
            check_ends(vertices, edge, u, v)?;
            if !(weight >= 0.0 && weight.is_finite()) {
                return Err(Error::InvalidWeight { edge, weight });
            }
            if u != v && weight > 0.0 {
                // As bytes a weight sorts and packs; sorting fixes the order in which repeats add up.
                kept.push((u as u32, v as u32, weight.to_be_bytes()));
            }
        }
        let value = f64::from_be_bytes;
        let (offsets, entries) = adjacency(vertices, kept, |sum, more| {
            *sum = (value(*sum) + value(more)).to_be_bytes()
        });
        let (targets, weights) = entries
            .into_iter()
            .map(|(v, weight)| (v, value(weight)))
            .unzip();
        let graph = Self::from_rows(offsets, targets, weights);
        if graph.volume().is_finite() {
            Ok(graph)
        } else {
            Err(Error::WeightOverflow)
        }
    }

    /// The graph of a square matrix in compressed sparse row form: row `u` holds the entries
    /// `offsets[u]..offsets[u + 1]` of `columns` and `weights`.
    ///
    /// A weighted matrix `A` stands for `(A + Aᵀ) / 2`, so a symmetric one keeps its weights.
    ///
    /// # Errors
    /// As [`from_weighted_edges`](Self::from_weighted_edges), and if the three slices do not fit together.
    pub fn from_csr(
        offsets: &[usize],
        columns: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<Self, Error> {
        let entries = columns.len();
        if offsets.first() != Some(&0) || offsets.last() != Some(&entries) || !offsets.is_sorted() {
            return Err(Error::InvalidOffsets { entries });
        }
        let vertices = offsets.len() - 1;
        let edges = (0..vertices).flat_map(|u| {
            columns[offsets[u]..offsets[u + 1]]
                .iter()
                .map(move |&v| (u, v))
        });
        let Some(weights) = weights else {
            return Self::from_edges(vertices, edges);
        };
        Error::check_length(entries, weights.len())?;
        let mut graph =
            Self::from_weighted_edges(vertices, edges.zip(weights).map(|((u, v), &w)| (u, v, w)))?;
        for weight in &mut graph.weights {
            *weight = (*weight / 2.0).max(0f64.next_up());
        }
        Ok(Self::from_rows(graph.offsets, graph.targets, graph.weights))
    }

    /// Any petgraph graph, with `weight` giving each edge's weight (`|_| 1.0` if it has none).
    ///
    /// A node's vertex is its `to_index`; the holes of a `StableGraph` become isolated vertices.
    /// Needs the `petgraph` feature.
    ///
    /// # Errors
    /// As [`from_weighted_edges`](Self::from_weighted_edges).
    #[cfg(feature = "petgraph")]
    pub fn from_petgraph<G>(
        graph: G,
        mut weight: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self, Error>
    where
        G: petgraph::visit::IntoEdgeReferences + petgraph::visit::NodeIndexable,
    {
        use petgraph::visit::EdgeRef;
        let edges = graph.edge_references().map(|edge| {
            (
                graph.to_index(edge.source()),
                graph.to_index(edge.target()),
                weight(edge),
            )
        });
        Self::from_weighted_edges(graph.node_bound(), edges)
    }
}

fn check_size(vertices: usize) -> Result<(), Error> {
    if vertices > Graph::MAX_VERTICES {
        Err(Error::TooManyVertices { vertices })
    } else {
        Ok(())
    }
}

fn check_ends(vertices: usize, edge: usize, u: usize, v: usize) -> Result<(), Error> {
    let vertex = u.max(v);
    if vertex < vertices {
        Ok(())
    } else {
        Err(Error::VertexOutOfRange {
            edge,
            vertex,
            vertices,
        })
    }
}

/// Sorted rows that hold each edge from both ends, with repeats folded together by `add`.
fn adjacency<W: Copy + Default + Ord>(
    vertices: usize,
    edges: Vec<(u32, u32, W)>,
    add: impl Fn(&mut W, W),
) -> (Vec<usize>, Vec<(u32, W)>) {
    let mut offsets = vec![0; vertices + 1];
    for &(u, v, _) in &edges {
        offsets[u as usize] += 1;
        offsets[v as usize] += 1;
    }
    for v in 0..vertices {
        offsets[v + 1] += offsets[v];
    }
    let mut entries = vec![(0, W::default()); offsets[vertices]];
    for (u, v, weight) in edges.into_iter().rev() {
        for (from, to) in [(u, v), (v, u)] {
            offsets[from as usize] -= 1;
            entries[offsets[from as usize]] = (to, weight);
        }
    }
    let mut length = 0;
    for v in 0..vertices {
        let row = offsets[v]..offsets[v + 1];
        entries[row.clone()].sort_unstable();
        offsets[v] = length;
        for i in row {
            let (target, weight) = entries[i];
            if length > offsets[v] && entries[length - 1].0 == target {
                add(&mut entries[length - 1].1, weight);
            } else {
                entries[length] = (target, weight);
                length += 1;
            }
        }
    }
    offsets[vertices] = length;
    entries.truncate(length);
    (offsets, entries)
}
