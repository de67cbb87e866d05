//! Partitions of the vertices, and the graphs they induce.

use std::borrow::Cow;

use super::{Graph, Links};

/// A partition into non-empty groups, numbered in the order of their lowest vertices.
#[derive(Clone, Debug)]
pub(crate) struct Groups {
    labels: Vec<u32>,
    starts: Vec<usize>,
    members: Vec<u32>,
    /// Each vertex's place among the members of its group.
    places: Vec<u32>,
}

impl Groups {
    /// Groups the vertices with equal labels.
    pub fn new(mut labels: Vec<u32>) -> Self {
        let mut renamed = vec![u32::MAX; labels.iter().max().map_or(0, |&top| top as usize + 1)];
        let mut starts = vec![0];
        let mut places = Vec::with_capacity(labels.len());
        for label in &mut labels {
            let name = &mut renamed[*label as usize];
            if *name == u32::MAX {
                *name = starts.len() as u32 - 1;
                starts.push(0);
            }
            *label = *name;
            places.push(starts[*label as usize + 1] as u32);
            starts[*label as usize + 1] += 1;
        }
        for group in 1..starts.len() {
            starts[group] += starts[group - 1];
        }
        let mut members = vec![0; labels.len()];
        for (v, (&label, &place)) in labels.iter().zip(&places).enumerate() {
            members[starts[label as usize] + place as usize] = v as u32;
        }
        Self {
            labels,
            starts,
            members,
            places,
        }
    }

    /// The connected components left when only the edges that pass `keep` count.
    pub fn connected(graph: &Graph, keep: impl Fn(usize, usize) -> bool) -> Self {
        // Union-find reads the rows in order, which a search does not. A parent is never above its child.
        let mut parents: Vec<u32> = (0..graph.vertex_count() as u32).collect();
        for u in 0..parents.len() {
            let mut own = u as u32;
            for (v, _) in graph.neighbors(u).filter(|&(v, _)| v < u && keep(u, v)) {
                let other = root(&mut parents, v as u32);
                parents[own.max(other) as usize] = own.min(other);
                own = own.min(other);
            }
        }
        for v in 0..parents.len() {
            parents[v] = parents[parents[v] as usize];
        }
        Self::new(parents)
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// The vertices of `group`, in rising order.
    pub fn members(&self, group: usize) -> &[u32] {
        &self.members[self.starts[group]..self.starts[group + 1]]
    }

    /// The subgraph on `group`; its vertex `i` is `members(group)[i]`.
    pub fn induced<'a>(&self, graph: &'a Graph, group: usize) -> Cow<'a, Graph> {
        if self.count() == 1 {
            return Cow::Borrowed(graph);
        }
        let (mut offsets, mut targets, mut weights) = (vec![0], Vec::new(), Vec::new());
        for &u in self.members(group) {
            for (v, weight) in graph.neighbors(u as usize) {
                if self.labels[v] as usize == group {
                    targets.push(self.places[v]);
                    if graph.is_weighted() {
                        weights.push(weight);
                    }
                }
            }
            offsets.push(targets.len());
        }
        Cow::Owned(Graph::from_rows(offsets, targets, weights))
    }

    /// The graph with one vertex a group, and the weight of the edges inside each group.
    /// Its rows are not sorted, so it must not reach a caller.
    pub fn contract(&self, graph: &Graph) -> (Graph, Vec<f64>) {
        let (mut offsets, mut targets, mut weights) = (vec![0], Vec::new(), Vec::new());
        let mut inner = Vec::with_capacity(self.count());
        let mut links = Links::new(self.count());
        for group in 0..self.count() {
            for &u in self.members(group) {
                graph.link(u as usize, &self.labels, &mut links);
            }
            inner.push(links.weight(group as u32) / 2.0);
            for (other, weight) in links.drain().filter(|&(other, _)| other as usize != group) {
                targets.push(other);
                weights.push(weight);
            }
            offsets.push(targets.len());
        }
        (Graph::from_rows(offsets, targets, weights), inner)
    }
}

fn root(parents: &mut [u32], mut v: u32) -> u32 {
    while parents[v as usize] != v {
        parents[v as usize] = parents[parents[v as usize] as usize];
        v = parents[v as usize];
    }
    v
}
