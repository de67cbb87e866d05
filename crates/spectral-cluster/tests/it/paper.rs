use std::ops::Range;

use spectral_cluster::{Cheeger, Clusterer, Clustering, Cut, CutOracle, Error, Graph, Preset};

use crate::graphs::{blocks, clique, path};

const EPSILON: f64 = 1.0 / 2_000_000.0;

fn paper() -> Clusterer {
    Clusterer::new().preset(Preset::Paper)
}

/// Gives a chosen cut of the whole graph, and honest cuts of its pieces.
struct Hostile(Cut);

impl Hostile {
    fn new(graph: &Graph, side: impl Fn(usize) -> bool) -> Self {
        let cut = Cut::new(graph, (0..graph.vertex_count()).map(side).collect()).unwrap();
        assert!(
            cut.conductance() < 1.0 / 500.0,
            "the cut would not be taken"
        );
        Self(cut)
    }
}

impl CutOracle for Hostile {
    fn cut(&self, graph: &Graph) -> Result<Cut, Error> {
        if graph.vertex_count() == self.0.side().len() {
            Ok(self.0.clone())
        } else {
            Cheeger::new().cut(graph)
        }
    }
}

/// The theorem's premise and its three conclusions. A clique expands well enough, so the premise
/// comes down to its isolation.
fn assert_theorem(graph: &Graph, cliques: &[Range<usize>], clustering: &Clustering) {
    let labels = clustering.labels();
    let volume = |test: &dyn Fn(usize) -> bool| {
        (0..labels.len())
            .filter(|&v| test(v))
            .map(|v| graph.degree(v))
            .sum::<f64>()
    };
    let weight = |u, test: &dyn Fn(usize) -> bool| {
        graph
            .neighbors(u)
            .filter(|link| test(link.0))
            .map(|link| link.1)
            .sum::<f64>()
    };
    for clique in cliques {
        let slack = EPSILON * volume(&|v| clique.contains(&v));
        assert!(
            clique
                .clone()
                .map(|u| weight(u, &|v| !clique.contains(&v)))
                .sum::<f64>()
                <= slack
        );
        let label = labels[clique.start];
        assert!(volume(&|v| clique.contains(&v) && labels[v] != label) <= 3.0 * slack);
        assert!(volume(&|v| !clique.contains(&v) && labels[v] == label) <= 2_250_000.0 * slack);
    }
    for u in (0..labels.len()).filter(|&u| clustering.clusters()[labels[u]].size > 1) {
        assert!(9.0 * weight(u, &|v| labels[v] == labels[u]) > 4.0 * graph.degree(u));
    }
}

#[test]
fn the_theorem_holds_on_millions_of_unweighted_edges() {
    // One edge may leave a clique only once its volume reaches 1/ε.
    let cliques = [0..1416, 1416..2832, 2832..4248];
    let links = cliques.iter().map(|clique| (clique.start, 4248));
    let graph =
        Graph::from_edges(4249, cliques.iter().cloned().flat_map(clique).chain(links)).unwrap();
    let hostile = Hostile::new(&graph, |v| (2..1416).contains(&v));
    for clustering in [
        paper().cluster(&graph),
        paper().cluster_with(&graph, &hostile),
    ] {
        let clustering = clustering.unwrap();
        assert_theorem(&graph, &cliques, &clustering);
        // The vertex between the three cliques is cleaned out.
        assert!(clustering.labels() == [blocks(3, 1416), vec![3]].concat());
    }
}

/// A sparse cut can halve a cluster only between sides hundreds of times heavier than it, so
/// weights stand in for the billion edges that this would take.
#[test]
fn the_theorem_holds_when_the_oracle_cuts_through_clusters() {
    let cliques = [0..40, 40..80, 80..120, 120..160];
    let weighted = |(vertices, weight)| clique(vertices).map(move |(u, v)| (u, v, weight));
    let links = [
        (0, 80),
        (40, 81),
        (82, 120),
        (1, 160),
        (41, 160),
        (121, 160),
    ]
    .map(|(u, v)| (u, v, 1e-4));
    let edges = cliques
        .iter()
        .cloned()
        .zip([1e4, 1e4, 1.0, 1.0])
        .flat_map(weighted)
        .chain(links);
    let graph = Graph::from_weighted_edges(161, edges).unwrap();
    assert_theorem(&graph, &cliques, &paper().cluster(&graph).unwrap());
    // Near 20, both halves are closed under local improvements, and only Grab can reunite them.
    for taken in 1..40 {
        let hostile = Hostile::new(&graph, |v| v < 40 || (v >= 80 && v % 40 < taken));
        let clustering = paper().cluster_with(&graph, &hostile).unwrap();
        assert_theorem(&graph, &cliques, &clustering);
        assert_eq!(clustering.labels(), [blocks(4, 40), vec![4]].concat());
    }
}

#[test]
fn a_path_is_cut_until_no_piece_has_a_sparse_cut() {
    let clustering = paper().cluster(&path(3000)).unwrap();
    assert!(
        clustering
            .splits()
            .iter()
            .all(|split| split.conductance < 1.0 / 500.0)
    );
    assert!(
        clustering
            .clusters()
            .iter()
            .all(|cluster| (250..=502).contains(&cluster.size))
    );
}

#[test]
fn a_cut_of_another_graph_is_an_error() {
    struct Confused;
    impl CutOracle for Confused {
        fn cut(&self, _: &Graph) -> Result<Cut, Error> {
            Cut::new(&path(2), vec![true, false])
        }
    }
    for clusterer in [paper(), Clusterer::new()] {
        assert_eq!(
            clusterer.cluster_with(&path(5), &Confused),
            Err(Error::LengthMismatch {
                expected: 5,
                found: 2
            })
        );
    }
}

#[test]
fn a_raised_threshold_separates_two_small_cubic_expanders() {
    // The Frucht graph: a 12-cycle with these chords.
    let chords = [7, 10, 8, 2, 5, 10, 2, 5, 10, 7, 4, 2];
    let cubic = |base| {
        (0..12).flat_map(move |v| [1, chords[v]].map(|step| (base + v, base + (v + step) % 12)))
    };
    for links in [&[(0, 12)][..], &[(0, 12), (5, 20)], &[(3, 14), (4, 15)]] {
        let graph =
            Graph::from_edges(24, cubic(0).chain(cubic(12)).chain(links.iter().copied())).unwrap();
        let clusterer = paper().max_conductance(0.19);
        assert_eq!(clusterer.cluster(&graph).unwrap().labels(), blocks(2, 12));
    }
}
