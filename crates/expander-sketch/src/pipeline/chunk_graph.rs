//! The chunk graph: a vertex for each heavy name in each layer, and an edge where both ends suggest it.

use super::{Clusterer, Expander};

/// Layer sketches, one for each vertex of the expander, as the pipeline reads them.
pub(crate) trait Layers {
    /// Calls `emit(name, chunk, links)` for each heavy name of a layer, in rising order and once
    /// each. `links[port]` is the name that it suggests in the layer beyond that port.
    fn suggest(&self, layer: usize, emit: impl FnMut(u64, u64, &[u64]));
}

/// A vertex of the chunk graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chunk {
    pub(crate) layer: usize,
    pub(crate) name: u64,
    /// The piece of the codeword that this vertex carries.
    pub(crate) value: u64,
}

/// Vertices are numbered by layer, then by name. A cluster is a rising list of such numbers.
#[derive(Default)]
pub(crate) struct ChunkGraph {
    degree: usize,
    chunks: Vec<Chunk>,
    layer_starts: Vec<usize>,
    /// For each vertex and port, the name suggested and the vertex joined.
    links: Vec<u64>,
    joined: Vec<Option<u32>>,
    /// One end of every edge.
    roots: Vec<usize>,
}

impl ChunkGraph {
    /// Builds the graph anew, reusing its buffers.
    #[inline(always)]
    pub(crate) fn rebuild(&mut self, expander: &(impl Expander + ?Sized), layers: &impl Layers) {
        let degree = expander.degree();
        self.degree = degree;
        self.chunks.clear();
        self.links.clear();
        self.layer_starts.clear();
        self.layer_starts.push(0);
        for layer in 0..expander.vertices() {
            layers.suggest(layer, |name, value, links| {
                self.chunks.push(Chunk { layer, name, value });
                self.links.extend_from_slice(links);
            });
            self.layer_starts.push(self.chunks.len());
        }
        self.join(expander);
    }

    fn join(&mut self, expander: &(impl Expander + ?Sized)) {
        let degree = self.degree;
        self.joined.clear();
        self.joined.resize(self.links.len(), None);
        self.roots.clear();
        for layer in 0..expander.vertices() {
            for port in 0..degree {
                let (far_layer, far_port) = expander.rotate(layer, port);
                if far_layer < layer {
                    continue;
                }
                for near in self.layer_starts[layer]..self.layer_starts[layer + 1] {
                    let Some(far) = self.find(far_layer, self.links[near * degree + port]) else {
                        continue;
                    };
                    if self.links[far * degree + far_port] == self.chunks[near].name {
                        self.joined[near * degree + port] = Some(far as u32);
                        self.joined[far * degree + far_port] = Some(near as u32);
                        self.roots.push(near);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn find(&self, layer: usize, name: u64) -> Option<usize> {
        let start = self.layer_starts[layer];
        let chunks = &self.chunks[start..self.layer_starts[layer + 1]];
        // In a layer that lists every name, a name is its own position.
        if chunks
            .get(name as usize)
            .is_some_and(|chunk| chunk.name == name)
        {
            return Some(start + name as usize);
        }
        chunks
            .binary_search_by_key(&name, |chunk| chunk.name)
            .ok()
            .map(|at| start + at)
    }

    pub(crate) fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.joined[vertex * self.degree..][..self.degree]
            .iter()
            .flatten()
            .map(|&far| far as usize)
    }

    pub(crate) fn chunk(&self, vertex: usize) -> Chunk {
        self.chunks[vertex]
    }

    /// A vertex and its neighbours, as a cluster.
    pub(crate) fn star(&self, vertex: usize) -> Vec<usize> {
        let mut star: Vec<_> = self.neighbours(vertex).chain([vertex]).collect();
        star.sort_unstable();
        star
    }

    /// The connected components that have an edge and at least `min_size` vertices.
    pub(crate) fn components(&self, min_size: usize) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.chunks.len()];
        let (mut components, mut component) = (Vec::new(), Vec::new());
        for &root in &self.roots {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            component.clear();
            component.push(root);
            let mut next = 0;
            while let Some(&vertex) = component.get(next) {
                component.extend(
                    self.neighbours(vertex)
                        .filter(|&far| !std::mem::replace(&mut seen[far], true)),
                );
                next += 1;
            }
            if component.len() >= min_size {
                component.sort_unstable();
                components.push(component.clone());
            }
        }
        components
    }

    /// How many of a cluster's vertices are not the first in their layer. One key has none.
    pub(crate) fn clashes(&self, cluster: &[usize]) -> usize {
        cluster
            .windows(2)
            .filter(|pair| self.chunks[pair[0]].layer == self.chunks[pair[1]].layer)
            .count()
    }

    /// Splits a cluster, and keeps the parts of at least `min_size` vertices.
    pub(crate) fn split(
        &self,
        cluster: &[usize],
        clusterer: &(impl Clusterer + ?Sized),
        min_size: usize,
    ) -> Vec<Vec<usize>> {
        let mut edges = Vec::new();
        for (near, &vertex) in cluster.iter().enumerate() {
            let inside = self
                .neighbours(vertex)
                .filter_map(|far| cluster.binary_search(&far).ok());
            edges.extend(inside.filter(|&far| near < far).map(|far| (near, far)));
        }
        let labels = clusterer.cluster(cluster.len(), &edges);
        let mut labelled: Vec<_> = labels.into_iter().zip(cluster.iter().copied()).collect();
        labelled.sort_unstable();
        let parts = labelled
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|part| part.len() >= min_size);
        parts
            .map(|part| part.iter().map(|&(_, vertex)| vertex).collect())
            .collect()
    }

    /// The chunks of a cluster that have at least `min_degree` edges inside it and then a layer to
    /// themselves. The layers left without a chunk are erasures.
    pub(crate) fn prune(&self, cluster: &[usize], min_degree: usize) -> Vec<Chunk> {
        let mut chunks = Vec::new();
        self.prune_into(cluster, min_degree, &mut chunks);
        chunks
    }

    /// [`prune`](Self::prune) into a buffer.
    #[inline]
    pub(crate) fn prune_into(&self, cluster: &[usize], min_degree: usize, chunks: &mut Vec<Chunk>) {
        let inside = |vertex| {
            self.neighbours(vertex)
                .filter(|far| cluster.binary_search(far).is_ok())
        };
        let connected = cluster
            .iter()
            .filter(|&&vertex| min_degree == 0 || inside(vertex).count() >= min_degree);
        let mut last_layer = None;
        chunks.clear();
        for &vertex in connected {
            let chunk = self.chunks[vertex];
            if last_layer.replace(chunk.layer) == Some(chunk.layer) {
                chunks.pop_if(|last| last.layer == chunk.layer);
            } else {
                chunks.push(chunk);
            }
        }
    }
}
