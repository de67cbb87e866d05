use std::f64::consts::PI;

use rand::prelude::*;
use spectral_cluster::{
    Cheeger, Clusterer, CutOracle, Error, Graph, Preset, conductance, sweep_cut,
};

use crate::graphs::{expander, path, ring_of_cliques};

#[test]
fn both_solvers_match_the_known_spectrum_of_a_path() {
    for vertices in [2, 3, 39, 40, 41, 200] {
        let fiedler = Cheeger::new().fiedler(&path(vertices)).unwrap();
        let angle = PI / (vertices - 1) as f64;
        assert!(fiedler.converged);
        assert!(
            (fiedler.value / (1.0 - angle.cos()) - 1.0).abs() < 1e-4,
            "{vertices}"
        );
        for (v, score) in fiedler.vector.iter().enumerate() {
            assert!(
                (score / fiedler.vector[0] - (angle * v as f64).cos()).abs() < 1e-2,
                "{vertices}"
            );
        }
    }
}

#[test]
fn the_sparse_solver_copes_with_repeated_eigenvalues() {
    let cube = (0..256).flat_map(|u| (0..8).map(move |bit| (u, u ^ (1 << bit))));
    let complete = crate::graphs::clique(0..100);
    for (graph, value) in [
        (Graph::from_edges(256, cube), 0.25),
        (Graph::from_edges(100, complete), 100.0 / 99.0),
    ] {
        let fiedler = Cheeger::new().fiedler(&graph.unwrap()).unwrap();
        assert!(fiedler.converged && (fiedler.value - value).abs() < 1e-5);
    }
}

#[test]
fn cuts_obey_cheegers_inequality() {
    let rng = &mut StdRng::seed_from_u64(1);
    for vertices in (5..200).step_by(13) {
        let edges = expander(0..vertices, 2, rng)
            .into_iter()
            .map(|(u, v)| (u, v, rng.random_range(0.01..1.0)));
        let graph = Graph::from_weighted_edges(vertices, edges).unwrap();
        let value = Cheeger::new().fiedler(&graph).unwrap().value;
        assert!(
            (value / 2.0..=(2.0 * value).sqrt())
                .contains(&Cheeger::new().cut(&graph).unwrap().conductance())
        );
    }
}

#[test]
fn the_sweep_finds_the_best_prefix() {
    let rng = &mut StdRng::seed_from_u64(2);
    let graph = Graph::from_edges(30, expander(0..30, 2, rng)).unwrap();
    let scores: Vec<f64> = (0..30).map(|_| rng.random()).collect();
    let prefixes = scores.iter().map(|limit| {
        scores
            .iter()
            .map(|score| score < limit)
            .collect::<Vec<bool>>()
    });
    let best = prefixes
        .filter_map(|side| conductance(&graph, &side).ok())
        .fold(1.0, f64::min);
    assert_eq!(sweep_cut(&graph, &scores).unwrap().conductance(), best);
}

#[test]
fn a_disconnected_graph_is_cut_between_components() {
    let graph = Graph::from_edges(5, [(0, 1), (2, 3)]).unwrap();
    assert_eq!(Cheeger::new().fiedler(&graph).unwrap().value, 0.0);
    assert_eq!(Cheeger::new().cut(&graph).unwrap().conductance(), 0.0);
}

#[test]
fn a_solver_that_gives_up_still_cuts_and_says_so() {
    let graph = Graph::from_edges(500, ring_of_cliques(100, 5)).unwrap();
    let hasty = Cheeger::new().max_iterations(1);
    let cut = hasty.cut(&graph).unwrap();
    assert!(!cut.converged());
    assert_eq!(conductance(&graph, cut.side()), Ok(cut.conductance()));
    let paper = Clusterer::new().preset(Preset::Paper);
    assert!(!paper.cluster_with(&graph, &hasty).unwrap().converged());
    assert!(paper.cluster(&graph).unwrap().converged());
}

#[test]
fn a_cut_needs_two_sides_that_fit_the_graph() {
    assert_eq!(
        conductance(&path(4), &[true, true, false, false]),
        Ok(1.0 / 3.0)
    );
    assert_eq!(conductance(&path(2), &[true, true]), Err(Error::EmptySide));
    assert_eq!(
        sweep_cut(&path(3), &[0.0]),
        Err(Error::LengthMismatch {
            expected: 3,
            found: 1
        })
    );
    for vertices in [0, 1] {
        assert_eq!(Cheeger::new().cut(&path(vertices)), Err(Error::EmptySide));
        assert_eq!(
            sweep_cut(&path(vertices), &vec![0.0; vertices]),
            Err(Error::EmptySide)
        );
    }
}
