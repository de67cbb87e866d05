use crate::{digest, graph_of, lambda};
use hh_expander::{Expander, RegularGraph, estimate_lambda};
use std::collections::HashSet;

#[test]
fn search_finds_a_simple_ramanujan_graph_at_every_small_size() {
    let small = (4..=40).flat_map(|vertices| (3..vertices).map(move |degree| (vertices, degree)));
    for (vertices, degree) in small
        .chain([(256, 3), (201, 100)])
        .filter(|(n, d)| n * d % 2 == 0)
    {
        let graph = RegularGraph::search(vertices, degree).unwrap();
        assert_eq!((graph.vertices(), graph.degree()), (vertices, degree));
        assert!(graph.lambda() <= 2.0 * (degree as f64 - 1.0).sqrt() + 1e-9);
        for vertex in 0..vertices {
            let around = (0..degree).map(|port| graph.neighbour(vertex, port));
            assert_eq!(
                around.chain([vertex]).collect::<HashSet<_>>().len(),
                degree + 1
            );
        }
    }
}

#[test]
fn large_random_graphs_are_nearly_ramanujan() {
    for degree in [3, 8] {
        let graph = RegularGraph::random(20_000, degree, 5).unwrap();
        let ratio = estimate_lambda(&graph).unwrap() / (2.0 * (degree as f64 - 1.0).sqrt());
        assert!((0.99..1.02).contains(&ratio), "degree {degree}: {ratio}");
    }
}

#[test]
fn seeded_graphs_never_change() {
    let searched = [(16, 3), (16, 4), (64, 4), (100, 12)];
    let searched = searched.map(|(n, d)| digest(&RegularGraph::search(n, d).unwrap()));
    let random = [0, 1].map(|seed| digest(&RegularGraph::random(5000, 3, seed).unwrap()));
    assert_eq!(
        format!("{searched:x?} {random:x?}"),
        "[93d518ba756d03f8, 42877327ec509794, 3e0a1ba9252bfe3c, a2a86baddd060eac] [4feb63199990c563, 6ba4a75a28006109]"
    );
}

#[test]
fn ports_keep_their_order_with_loops_and_repeated_edges() {
    let lists = [[1, 0, 1], [0, 0, 1]];
    let graph = graph_of(2, 3, |vertex, port| lists[vertex][port]);
    assert_eq!(
        [0, 1, 2].map(|port| graph.rotate(0, port)),
        [(1, 0), (0, 1), (1, 1)]
    );
    assert!((lambda(&graph) - 1.0).abs() < 1e-9);
}

#[test]
fn impossible_graphs_are_refused_with_the_cause() {
    let refusal = |lists: &[&[usize]]| {
        RegularGraph::from_neighbours(lists)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&[]).starts_with("the number of vertices"));
    assert!(refusal(&[&[]]).starts_with("the degree"));
    assert_eq!(
        refusal(&[&[1], &[0, 0]]),
        "vertex 1 has 2 neighbours, but vertex 0 has 1"
    );
    assert!(refusal(&[&[1], &[7]]).starts_with("port 0 of vertex 1 leads to vertex 7"));
    assert!(refusal(&[&[1, 1], &[0, 1]]).starts_with("port 1 of vertex 0 leads to vertex 1"));

    let refusal = |vertices, degree| {
        RegularGraph::search(vertices, degree)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(9, 3).starts_with("no simple graph"));
    assert_eq!(refusal(8, 8), "the degree must be from 3 to 7, but is 8");
    assert!(refusal(usize::MAX, 4).starts_with("the number of vertices"));
    assert!(RegularGraph::random(1 << 25, 4, 0).is_err());
}

#[cfg(feature = "petgraph")]
#[test]
fn petgraph_gets_each_edge_once() {
    let graph = RegularGraph::search(20, 3).unwrap();
    let exported = hh_expander::to_petgraph(&graph).unwrap();
    assert_eq!((exported.node_count(), exported.edge_count()), (20, 30));
    assert_eq!(petgraph::algo::connected_components(&exported), 1);
    for edge in exported.raw_edges() {
        let (port, back) = edge.weight;
        assert_eq!(
            graph.rotate(edge.source().index(), port),
            (edge.target().index(), back)
        );
    }
}
