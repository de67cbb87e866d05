use spectral_cluster::{Clusterer, Error, Graph, cluster_csr, cluster_edges};

use crate::graphs::{blocks, ring_of_cliques};

#[test]
fn loops_repeats_direction_and_zero_weights_follow_the_rules() {
    let plain = Graph::from_edges(3, [(1, 0), (0, 1), (0, 1), (2, 2)]).unwrap();
    assert_eq!(plain.edges().collect::<Vec<_>>(), [(0, 1, 1.0)]);
    let weighted =
        Graph::from_weighted_edges(3, [(1, 0, 2.0), (0, 1, 0.5), (2, 2, 9.0), (1, 2, 0.0)])
            .unwrap();
    assert_eq!(weighted.edges().collect::<Vec<_>>(), [(0, 1, 2.5)]);
    assert_eq!(
        Graph::from_csr(&[0, 1, 2, 2], &[1, 0], Some(&[2.5, 2.5])),
        Ok(weighted)
    );
}

#[test]
fn a_matrix_clusters_as_its_edge_list_does() {
    let edges = ring_of_cliques(4, 5);
    let rows: Vec<Vec<usize>> = (0..20)
        .map(|u| {
            edges
                .iter()
                .filter(|edge| edge.0 == u)
                .map(|edge| edge.1)
                .collect()
        })
        .collect();
    let offsets: Vec<usize> = (0..=20).map(|u| rows[..u].concat().len()).collect();
    let clustering = cluster_csr(&offsets, &rows.concat(), None).unwrap();
    assert_eq!(clustering.labels(), blocks(4, 5));
    assert_eq!(clustering, cluster_edges(20, edges).unwrap());
}

#[cfg(feature = "petgraph")]
#[test]
fn petgraph_labels_follow_node_indices() {
    let edges = ring_of_cliques(4, 5)
        .into_iter()
        .map(|(u, v)| (u as u32, v as u32, 3u8));
    let graph = petgraph::graph::DiGraph::<(), u8>::from_edges(edges);
    let clustering =
        spectral_cluster::cluster_petgraph(&graph, |edge| f64::from(*edge.weight())).unwrap();
    assert_eq!(clustering.labels(), blocks(4, 5));
    assert_eq!(clustering.clusters()[0].volume, 66.0);
}

#[test]
fn bad_input_is_refused() {
    assert_eq!(
        Graph::from_edges(2, [(0, 1), (2, 0)]),
        Err(Error::VertexOutOfRange {
            edge: 1,
            vertex: 2,
            vertices: 2
        })
    );
    assert!(matches!(
        Graph::from_edges(usize::MAX, []),
        Err(Error::TooManyVertices { .. })
    ));
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        let graph = Graph::from_weighted_edges(2, [(0, 1, 1.0), (0, 1, weight)]);
        assert!(matches!(graph, Err(Error::InvalidWeight { edge: 1, .. })));
        let clustering = Clusterer::new()
            .max_conductance(weight)
            .cluster(&crate::graphs::path(2));
        assert!(matches!(clustering, Err(Error::InvalidConductance { .. })));
    }
    assert_eq!(
        Graph::from_weighted_edges(2, [(0, 1, f64::MAX)]),
        Err(Error::WeightOverflow)
    );
    for offsets in [&[][..], &[1, 1], &[0, 2, 1], &[0, 0]] {
        assert_eq!(
            Graph::from_csr(offsets, &[0], None),
            Err(Error::InvalidOffsets { entries: 1 })
        );
    }
    assert_eq!(
        Graph::from_csr(&[0, 1], &[0], Some(&[])),
        Err(Error::LengthMismatch {
            expected: 1,
            found: 0
        })
    );
}

#[test]
fn graphs_without_edges_are_fine() {
    assert!(cluster_edges(0, []).unwrap().clusters().is_empty());
    assert_eq!(cluster_edges(3, []).unwrap().labels(), [0, 1, 2]);
}
