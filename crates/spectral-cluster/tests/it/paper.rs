use spectral_cluster::{Clusterer, Graph, Preset};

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
        let clusterer = Clusterer::new().preset(Preset::Paper).max_conductance(0.19);
        let expected: Vec<usize> = (0..24).map(|v| v / 12).collect();
        assert_eq!(clusterer.cluster(&graph).unwrap().labels(), expected);
    }
}
