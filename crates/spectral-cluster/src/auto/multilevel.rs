//! Many candidate cuts at once: local moves that raise modularity, on ever coarser graphs.

use std::borrow::Cow;

use crate::graph::{Groups, Links};
use crate::{Graph, random};

/// A coarse vertex this many times better isolated than the average is kept as it is. Modularity
/// would glue it to a neighbour merely for being small.
const ISOLATION: f64 = 4.0;
/// For the same reason, it ignores ties lighter than this share of the volume inside it.
const FEEBLE: f64 = 1.0 / 64.0;
/// Vertices are visited in this many runs, shuffled, so that memory is still read in order.
const RUNS: usize = 1024;
const FINE_SWEEPS: usize = 4;
const COARSE_SWEEPS: usize = 8;

/// Connected parts of `graph` with few edges between them.
pub(super) fn parts(graph: &Graph, seed: u64) -> Groups {
    let degrees: Vec<f64> = (0..graph.vertex_count()).map(|v| graph.degree(v)).collect();
    let mut labels: Vec<u32> = (0..degrees.len() as u32).collect();
    let (mut level, mut volumes) = (Cow::Borrowed(graph), degrees.clone());
    for depth in 0.. {
        let mut moved = (0..volumes.len() as u32).collect::<Vec<_>>();
        let sweeps = if depth == 0 {
            FINE_SWEEPS
        } else {
            COARSE_SWEEPS
        };
        move_vertices(
            &level,
            &volumes,
            &mut moved,
            random::word(seed, depth),
            sweeps,
        );
        let groups = Groups::new(moved);
        for label in &mut labels {
            *label = groups.labels()[*label as usize];
        }
        // Stopping once a level barely shrinks keeps the total work linear.
        if 10 * groups.count() >= 9 * volumes.len() {
            break;
        }
        level = Cow::Owned(groups.contract(&level).0);
        volumes = totals(groups.labels(), &volumes, groups.count());
    }
    move_vertices(graph, &degrees, &mut labels, seed, FINE_SWEEPS);
    Groups::connected(graph, |u, v| labels[u] == labels[v])
}

fn totals(labels: &[u32], volumes: &[f64], count: usize) -> Vec<f64> {
    let mut totals = vec![0.0; count];
    for (&label, volume) in labels.iter().zip(volumes) {
        totals[label as usize] += volume;
    }
    totals
}

/// Moves each vertex to the neighbouring part that holds most of its edges beyond chance.
fn move_vertices(graph: &Graph, volumes: &[f64], labels: &mut [u32], seed: u64, sweeps: usize) {
    let count = labels.len();
    let per_volume = volumes.iter().sum::<f64>().recip();
    let isolated_below = graph.volume() * per_volume / ISOLATION;
    let isolated = |v: usize| graph.degree(v) < isolated_below * volumes[v];
    let mut totals = totals(labels, volumes, count);
    for v in (0..count).filter(|&v| isolated(v)) {
        totals[labels[v] as usize] = f64::INFINITY;
    }
    let run = count.div_ceil(RUNS);
    let mut starts: Vec<usize> = (0..count).step_by(run).collect();
    starts.sort_by_cached_key(|&start| random::word(seed, start));

    let mut links = Links::new(count);
    let mut stale = vec![true; count];
    for _ in 0..sweeps {
        for u in starts
            .iter()
            .flat_map(|&start| start..count.min(start + run))
        {
            if !std::mem::take(&mut stale[u]) || isolated(u) {
                continue;
            }
            graph.warm(u, labels, &totals);
            graph.link(u, labels, &mut links);
            let (own, share) = (labels[u], volumes[u] * per_volume);
            totals[own as usize] -= volumes[u];
            let mut best = (own, links.weight(own) - share * totals[own as usize]);
            let feeble = FEEBLE * (volumes[u] - graph.degree(u));
            for (label, weight) in links.drain() {
                let gain = weight - share * totals[label as usize];
                if gain > best.1 && weight > feeble {
                    best = (label, gain);
                }
            }
            totals[best.0 as usize] += volumes[u];
            if best.0 != own {
                labels[u] = best.0;
                for (v, _) in graph.neighbors(u) {
                    stale[v] |= labels[v] != best.0;
                }
            }
        }
    }
}
