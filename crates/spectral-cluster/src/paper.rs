//! Main, CutGrabClose, LocalImprovements and Grab, from "Heavy hitters via
//! cluster-preserving clustering" by Larsen, Nelson, Nguyen and Thorup.

use std::borrow::Cow;

use crate::cut::weight_to;
use crate::graph::Groups;
use crate::hierarchy::Hierarchy;
use crate::worklist::Worklist;
use crate::{CutOracle, Error, Graph, conductance};

/// A piece with no cut below this conductance is a cluster.
pub(crate) const STOP_CONDUCTANCE: f64 = 1.0 / 500.0;
const MOVE_SHARE: Share = Share(5.0, 9.0);
const GRAB_SHARE: Share = Share(1.0, 6.0);

/// A fraction, kept as two whole numbers so that a tie is exact.
struct Share(f64, f64);

impl Share {
    fn reached(&self, part: f64, whole: f64) -> bool {
        part * self.1 >= whole * self.0
    }
}

/// Main, on a connected graph. The recursion of CutGrabClose is a stack of pieces.
pub(crate) fn cluster(
    graph: &Graph,
    oracle: &dyn CutOracle,
    stop: f64,
) -> Result<Hierarchy, Error> {
    let mut result = Hierarchy::whole(graph.vertex_count());
    let everything: Vec<u32> = (0..graph.vertex_count() as u32).collect();
    let mut pieces = vec![(Cow::Borrowed(graph), everything)];
    while let Some((piece, vertices)) = pieces.pop() {
        let cut = oracle.cut(&piece)?;
        result.converged &= cut.converged();
        // Measured again, since an oracle could return the cut of another graph.
        let found = conductance(&piece, cut.side())?;
        if found >= stop {
            continue;
        }
        let side = grab_and_close(&piece, cut.side(), found);
        // A side that falls apart has cuts of conductance 0, which need no oracle and no repair.
        let parts = Groups::connected(&piece, |u, v| side[u] == side[v]);
        let ranked = parts_by_side(&parts, &side);
        let mut heads = [None; 2];
        let whole = result.labels[vertices[0] as usize];
        for (rank, part) in ranked.into_iter().enumerate() {
            let members = parts.members(part);
            let originals: Vec<u32> = members.iter().map(|&v| vertices[v as usize]).collect();
            let head = &mut heads[usize::from(side[members[0] as usize])];
            let label = if rank == 0 {
                whole
            } else {
                split_off(&mut result, head.unwrap_or(whole), &originals)
            };
            head.get_or_insert(label);
            if members.len() > 1 {
                pieces.push((
                    Cow::Owned(parts.induced(&piece, part).into_owned()),
                    originals,
                ));
            }
        }
    }
    clean(graph, &mut result);
    result.joins.reverse();
    Ok(result)
}

/// All parts, led by one from each side, so that the cut itself enters the tree first.
fn parts_by_side(parts: &Groups, side: &[bool]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..parts.count()).collect();
    let opposite = |&part: &usize| side[parts.members(part)[0] as usize] != side[0];
    if let Some(place) = order.iter().position(opposite) {
        order.swap(1, place);
    }
    order
}

/// Gives `vertices` a new label, cut from the cluster `from`.
fn split_off(result: &mut Hierarchy, from: u32, vertices: &[u32]) -> u32 {
    let label = result.clusters as u32;
    result.clusters += 1;
    result.joins.push([from, label]);
    for &v in vertices {
        result.labels[v as usize] = label;
    }
    label
}

/// Repairs a cut of conductance `found` so that it splits no cluster. `true` marks the paper's S.
fn grab_and_close(graph: &Graph, cut: &[bool], found: f64) -> Vec<bool> {
    let smaller = 2 * cut.iter().filter(|&&side| side).count() <= cut.len();
    let mut side: Vec<bool> = cut.iter().map(|&side| side == smaller).collect();
    improve_locally(graph, &mut side, |_| true);
    let closed = side.clone();
    for _ in 0..2 {
        grab(graph, &mut side);
        improve_locally(graph, &mut side, |in_s| !in_s);
    }
    improve_locally(graph, &mut side, |in_s| in_s);

    // Below the paper's threshold the repaired cut provably stays under 1/9. Above it, grabbing
    // can swallow the other side, so a repair stands only if it does no harm.
    let measure = |side: &[bool]| conductance(graph, side).unwrap_or(f64::INFINITY);
    let (repaired, before) = (measure(&side), measure(&closed));
    if repaired.is_finite() && (found < STOP_CONDUCTANCE || repaired <= before.min(found)) {
        side
    } else if before <= found {
        closed
    } else {
        cut.to_vec()
    }
}

/// LocalImprovements, moving only vertices whose current side passes `movable`.
/// Each move makes the cut lighter by a ninth of a degree, so this ends.
fn improve_locally(graph: &Graph, side: &mut [bool], movable: impl Fn(bool) -> bool) {
    let mut queue = Worklist::full(side.len());
    while let Some(u) = queue.pop() {
        if movable(side[u])
            && MOVE_SHARE.reached(weight_to(graph, u, |v| side[v] != side[u]), graph.degree(u))
        {
            side[u] = !side[u];
            graph.neighbors(u).for_each(|(v, _)| queue.push(v));
        }
    }
}

fn grab(graph: &Graph, side: &mut [bool]) {
    let before = side.to_vec();
    for (u, in_s) in side.iter_mut().enumerate() {
        *in_s = *in_s || GRAB_SHARE.reached(weight_to(graph, u, |v| before[v]), graph.degree(u));
    }
}

/// The cleaning step of Main. A vertex that it removes becomes a cluster of one.
fn clean(graph: &Graph, result: &mut Hierarchy) {
    let mut sizes = vec![0usize; result.clusters];
    for &label in &result.labels {
        sizes[label as usize] += 1;
    }
    let mut queue = Worklist::full(graph.vertex_count());
    while let Some(u) = queue.pop() {
        let label = result.labels[u];
        let outside = weight_to(graph, u, |v| result.labels[v] != label);
        if MOVE_SHARE.reached(outside, graph.degree(u)) && sizes[label as usize] > 1 {
            sizes[label as usize] -= 1;
            sizes.push(1);
            split_off(result, label, &[u as u32]);
            graph.neighbors(u).for_each(|(v, _)| queue.push(v));
        }
    }
}
