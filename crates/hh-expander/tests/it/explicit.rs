use crate::{digest, lambda};
use hh_expander::product::{Power, Replacement, ZigZag};
use hh_expander::{EdgeExpander, Error, Expander, Margulis, RegularGraph, ZigZagExpander};

fn assert_bound_holds(graph: &impl Expander) {
    let (lambda, bound) = (lambda(graph), graph.lambda_bound());
    assert!(
        lambda <= bound + 1e-9,
        "{} vertices: {lambda} > {bound}",
        graph.vertices()
    );
    assert!(bound < graph.degree() as f64 - 0.01);
}

#[test]
fn margulis_graphs_meet_their_bound() {
    (1..=18).for_each(|side| assert_bound_holds(&Margulis::new(side).unwrap()));
}

#[test]
fn a_power_raises_lambda_to_that_power() {
    let graph = RegularGraph::search(30, 3).unwrap();
    let cube = Power::new(&graph, 3).unwrap();
    assert_eq!(cube.degree(), 27);
    assert!((lambda(&cube) - cube.lambda_bound()).abs() < 1e-9);
    assert!(Power::new(&graph, 0).is_err() && Power::new(&graph, 41).is_err());
}

#[test]
fn products_meet_the_zig_zag_theorem() {
    for (vertices, cloud, degree) in [(20, 6, 4), (14, 12, 5), (24, 8, 7)] {
        let outer = RegularGraph::search(vertices, cloud).unwrap();
        let inner = RegularGraph::search(cloud, degree).unwrap();
        let zig_zag = ZigZag::new(&outer, &inner).unwrap();
        assert_eq!(
            (zig_zag.vertices(), zig_zag.degree()),
            (vertices * cloud, degree * degree)
        );
        assert_bound_holds(&zig_zag);
        assert_bound_holds(&Replacement::new(&outer, &inner).unwrap());
        assert!(matches!(
            ZigZag::new(&inner, &outer),
            Err(Error::FactorMismatch { .. })
        ));
    }
}

#[test]
fn the_zig_zag_expander_has_the_size_asked_and_meets_its_bound() {
    for (vertices, degree) in [(288, 18), (289, 32), (401, 37), (511, 128), (512, 19)] {
        let graph = ZigZagExpander::new(vertices, degree).unwrap();
        assert_eq!((graph.vertices(), graph.degree()), (vertices, degree));
        assert_bound_holds(&graph);
    }
    assert!(ZigZagExpander::new(287, 18).is_err() && ZigZagExpander::new(288, 17).is_err());
}

#[test]
fn edges_lead_back_at_the_largest_sizes() {
    let zig_zag = ZigZagExpander::new(usize::MAX / 2, 8191).unwrap();
    let edge = EdgeExpander::new(usize::MAX).unwrap();
    for graph in [&zig_zag as &dyn Expander, &edge] {
        for vertex in [0, graph.vertices() / 3, graph.vertices() - 1] {
            for port in 0..graph.degree() {
                let (neighbour, back) = graph.rotate(vertex, port);
                assert!(neighbour < graph.vertices());
                assert_eq!(graph.rotate(neighbour, back), (vertex, port));
            }
        }
    }
}

#[test]
fn the_edge_expander_exists_at_every_size() {
    for size in (1..=20).chain([100, 256, 257, 287, 400]) {
        let graph = EdgeExpander::new(size).unwrap();
        assert!((size.div_ceil(2)..=size).contains(&graph.vertices()));
        assert_eq!(graph.degree(), 12);
        assert_bound_holds(&graph);
    }
}

#[test]
fn removing_few_vertices_leaves_a_big_component() {
    let graph = EdgeExpander::new(256).unwrap();
    let share = 0.5;
    let removals = (graph.edge_expansion_bound() * share / 2.0 * 256.0) as usize;
    assert!(removals > 12, "too few to cut off even one vertex");
    // The vertices around a centre are the likeliest to cut something off.
    for centre in 0..256 {
        let by_distance = reach(&graph, centre, &[]);
        let removed = &by_distance[1..=removals];
        let component = reach(&graph, by_distance[255], removed).len();
        assert!(((1.0 - share) * 256.0) as usize <= component && component < 256 - removals);
    }
}

/// The vertices that `start` reaches without entering `removed`, nearest first.
fn reach(graph: &impl Expander, start: usize, removed: &[usize]) -> Vec<usize> {
    let mut found = vec![start];
    for next in 0.. {
        let Some(&vertex) = found.get(next) else {
            break;
        };
        for neighbour in (0..graph.degree()).map(|port| graph.neighbour(vertex, port)) {
            if !removed.contains(&neighbour) && !found.contains(&neighbour) {
                found.push(neighbour);
            }
        }
    }
    found
}

#[test]
fn explicit_graphs_never_change() {
    let edge = [8, 16, 100_000].map(|size| digest(&EdgeExpander::new(size).unwrap()));
    let zig_zag = digest(&ZigZagExpander::new(1_000_003, 32).unwrap());
    assert_eq!(
        format!("{edge:x?} {zig_zag:x}"),
        "[85ba6c773c8579f0, 3ed0ba05535e4394, 5d0ae85735ab7ccc] 54917e23195a63a5"
    );
}
