use crate::{graph_of, lambda};
use hh_expander::{Certified, Error, Expander, Margulis, RegularGraph, estimate_lambda};
use std::f64::consts::PI;

#[test]
fn both_solvers_find_the_known_spectra() {
    let pairs: Vec<u8> = (0..32).filter(|set: &u8| set.count_ones() == 2).collect();
    let disjoint = |v: usize, k| {
        (0..10)
            .filter(|&u| pairs[u] & pairs[v] == 0)
            .nth(k)
            .unwrap()
    };
    let known = [
        ("one loop", graph_of(1, 1, |_, _| 0), 0.0),
        ("complete", graph_of(9, 8, |v, k| (v + k + 1) % 9), 1.0),
        ("Petersen", graph_of(10, 3, disjoint), 2.0),
        (
            "odd cycle",
            graph_of(31, 2, |v, k| (v + [1, 30][k]) % 31),
            2.0 * (PI / 31.0).cos(),
        ),
        ("bipartite cube", graph_of(16, 4, |v, k| v ^ 1 << k), 4.0),
        ("two cliques", graph_of(8, 3, |v, k| v ^ (k + 1)), 3.0),
    ];
    for (name, graph, truth) in known {
        assert!((lambda(&graph) - truth).abs() < 1e-9, "{name}");
        assert!(
            (estimate_lambda(&graph).unwrap() - truth).abs() < 1e-6,
            "{name}"
        );
    }
}

#[test]
fn lanczos_agrees_with_the_dense_solve() {
    for (vertices, degree) in [(12, 5), (60, 3), (400, 3), (300, 20)] {
        let graph = RegularGraph::random(vertices, degree, 1).unwrap();
        let ratio = estimate_lambda(&graph).unwrap() / lambda(&graph);
        assert!((0.999..1.0 + 1e-9).contains(&ratio), "{vertices}: {ratio}");
    }
}

#[test]
fn every_cut_obeys_the_mixing_lemma() {
    let graph = RegularGraph::search(14, 4).unwrap();
    for set in 1u32..(1 << 14) - 1 {
        let inside = |vertex: usize| set >> vertex & 1 == 1;
        let leaves = |i: &usize| inside(i / 4) && !inside(graph.neighbour(i / 4, i % 4));
        let (boundary, size) = (
            (0..14 * 4).filter(leaves).count() as f64,
            f64::from(set.count_ones()),
        );
        assert!(boundary >= (4.0 - graph.lambda()) * (1.0 - size / 14.0) * size);
        assert!(size > 7.0 || boundary >= graph.edge_expansion_bound() * 4.0 * size);
    }
}

#[test]
fn a_certificate_is_refused_where_it_would_be_false() {
    struct OneWayCycle;
    impl Expander for OneWayCycle {
        fn vertices(&self) -> usize {
            3
        }
        fn degree(&self) -> usize {
            1
        }
        fn rotate(&self, vertex: usize, _: usize) -> (usize, usize) {
            ((vertex + 1) % 3, 0)
        }
    }
    assert!(matches!(
        Certified::check(OneWayCycle, 9.0),
        Err(Error::OneWayEdge { vertex: 0, .. })
    ));

    let complete = graph_of(5, 4, |v, k| (v + k + 1) % 5);
    assert!(Certified::check(&complete, 1.0).is_ok());
    for bound in [0.99, f64::NAN] {
        assert!(matches!(
            Certified::check(&complete, bound),
            Err(Error::NotExpanding { .. })
        ));
    }
    let huge = Margulis::new(50_000).unwrap();
    assert!(matches!(
        Certified::check(huge, 8.0),
        Err(Error::OutOfRange { .. })
    ));
    assert!(matches!(
        estimate_lambda(&huge),
        Err(Error::OutOfRange { .. })
    ));
}
