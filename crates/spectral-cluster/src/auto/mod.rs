//! The `auto` preset: cut, repair and merge for as long as the graph's description gets shorter.

mod model;
mod multilevel;
mod piece;
mod tree;

use crate::cut::ratio;
use crate::graph::Groups;
use crate::hierarchy::Hierarchy;
use crate::{CutOracle, Error, Graph, parallel, random};
use model::{Block, Model, Tally};
use piece::{MIN_SAVING, Partition, Piece};

/// Enough for the Fiedler vector to show a cut that stands clear of the rest of the spectrum.
pub(crate) const SOLVER_STEPS: usize = 24;
/// Bounds the work. Each round cuts every cluster many ways, so few graphs need more than five.
const MAX_ROUNDS: usize = 24;
/// A small graph is searched several times, up to about this many edges in all.
const RESTART_EDGES: usize = 20_000;
const MAX_RESTARTS: usize = 8;

/// Clusters a connected graph.
pub(crate) fn cluster(
    graph: &Graph,
    oracle: &dyn CutOracle,
    seed: u64,
    max_conductance: Option<f64>,
) -> Result<Hierarchy, Error> {
    let blocks: Vec<Block> = (0..graph.vertex_count())
        .map(|v| Block::vertex(graph.degree(v)))
        .collect();
    let whole = Piece {
        graph,
        blocks: &blocks,
        model: Model::new(graph),
        outside: Tally::default(),
    };
    let restarts =
        (RESTART_EDGES / graph.edge_count()).clamp(1, MAX_RESTARTS.min(graph.vertex_count() / 2));
    let mut best = search(&whole, oracle, random::word(seed, 0))?;
    for restart in 1..restarts {
        let found = search(&whole, oracle, random::word(seed, restart))?;
        if whole.length(&found) < whole.length(&best) - MIN_SAVING {
            best = found;
        }
    }
    Ok(hierarchy(
        graph,
        &best.groups,
        max_conductance.unwrap_or(f64::INFINITY),
    ))
}

fn search(whole: &Piece, oracle: &dyn CutOracle, seed: u64) -> Result<Partition, Error> {
    let mut clusters = whole.partition(Groups::new(vec![0; whole.graph.vertex_count()]));
    // Whether each vertex was last in a cluster that could not be cut.
    let mut settled = vec![false; whole.graph.vertex_count()];
    for round in 0..MAX_ROUNDS {
        let cut = cut_all(
            whole,
            &clusters,
            &mut settled,
            oracle,
            random::word(seed, round),
        )?;
        if cut.count() == clusters.groups.count() {
            break;
        }
        let mut repaired = whole.partition(cut);
        // The first round has already merged and polished, over the whole graph.
        if round > 0 {
            repaired = whole.polish(whole.merge(&whole.polish(repaired).groups));
        }
        if whole.length(&repaired) > whole.length(&clusters) - MIN_SAVING {
            break;
        }
        clusters = repaired;
    }
    Ok(clusters)
}

/// Tries to cut each unsettled cluster. Each is judged against the same state, so their order is immaterial.
fn cut_all(
    whole: &Piece,
    Partition {
        groups: clusters,
        blocks: cluster_blocks,
    }: &Partition,
    settled: &mut [bool],
    oracle: &dyn CutOracle,
    seed: u64,
) -> Result<Groups, Error> {
    let all = whole.tally(cluster_blocks);
    let cuts = parallel::map(clusters.count(), whole.graph.edge_count(), |cluster| {
        let members = clusters.members(cluster);
        if members.len() < 4 || members.iter().all(|&v| settled[v as usize]) {
            return Ok(None);
        }
        let blocks: Vec<Block> = members.iter().map(|&v| whole.blocks[v as usize]).collect();
        let piece = Piece {
            graph: &clusters.induced(whole.graph, cluster),
            blocks: &blocks,
            model: whole.model,
            outside: all - whole.model.tally(cluster_blocks[cluster]),
        };
        cut(
            &piece,
            whole.model.length(all),
            oracle,
            random::word(seed, cluster),
        )
    });
    let mut labels = vec![0; settled.len()];
    let mut first = 0;
    for (cluster, parts) in cuts.into_iter().enumerate() {
        let parts = parts?;
        for (place, &v) in clusters.members(cluster).iter().enumerate() {
            labels[v as usize] = first + parts.as_ref().map_or(0, |parts| parts.labels()[place]);
            settled[v as usize] = parts.is_none();
        }
        first += parts.map_or(1, |parts| parts.count() as u32);
    }
    Ok(Groups::new(labels))
}

/// A partition of `piece` that beats the `uncut` length: the multilevel one, or failing that the oracle's.
fn cut(
    piece: &Piece,
    uncut: f64,
    oracle: &dyn CutOracle,
    seed: u64,
) -> Result<Option<Groups>, Error> {
    let pays =
        |parts: &Partition| parts.groups.count() > 1 && piece.length(parts) < uncut - MIN_SAVING;
    let parts = piece.polish(piece.merge(&multilevel::parts(piece.graph, seed)));
    if pays(&parts) {
        return Ok(Some(parts.groups));
    }
    let cut = oracle.cut(piece.graph)?;
    Error::check_length(piece.graph.vertex_count(), cut.side().len())?;
    let sides = Groups::new(cut.side().iter().map(|&side| u32::from(side)).collect());
    let parts = piece.polish(piece.partition(sides));
    Ok(pays(&parts).then_some(parts.groups))
}

/// The tree over `clusters`, closed up below every cut whose conductance reaches `limit`.
fn hierarchy(graph: &Graph, clusters: &Groups, limit: f64) -> Hierarchy {
    let (coarse, mut inner) = clusters.contract(graph);
    let joins = tree::joins(&coarse, &inner);
    let too_dense = |join: &tree::Join| {
        let volume = |part: usize| 2.0 * inner[part] + join.between;
        let conductance = ratio(join.between, volume(join.kept), volume(join.absorbed));
        inner[join.kept] += inner[join.absorbed] + join.between;
        conductance >= limit
    };
    let undone: Vec<bool> = joins.iter().map(too_dense).collect();
    let merged = Groups::new(tree::close(clusters.count(), &joins, &undone));
    let label = |cluster: usize| merged.labels()[cluster];
    Hierarchy {
        labels: clusters
            .labels()
            .iter()
            .map(|&cluster| label(cluster as usize))
            .collect(),
        clusters: merged.count(),
        joins: joins
            .iter()
            .map(|join| [label(join.kept), label(join.absorbed)])
            .filter(|[a, b]| a != b)
            .collect(),
        converged: true,
    }
}
