import itertools
import multiprocessing

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

from expander_sketch import cluster

GRAPH = nx.ring_of_cliques(4, 12)
EDGES = list(GRAPH.edges)
CLIQUES = {frozenset(range(first, first + 12)) for first in range(0, 48, 12)}
MATRIX = nx.to_scipy_sparse_array(GRAPH, nodelist=range(48))
FORMS = {
    "edges": EDGES,
    "generator": ((v, u, 2.5) for u, v in EDGES),
    "numpy": np.array(EDGES),
    "pandas": pd.DataFrame(EDGES),
    "polars": pl.DataFrame(EDGES, orient="row"),
    "networkx": GRAPH,
    "directed": nx.MultiDiGraph(GRAPH),
    "csr": MATRIX,
    "triangle": sparse.coo_matrix(sparse.triu(MATRIX), dtype=bool),
}


def parts(clustering):
    return {frozenset(each.vertices) for each in clustering.clusters}


@pytest.mark.parametrize("graph", FORMS.values(), ids=FORMS.keys())
def test_every_form_of_graph_gives_the_cliques(graph):
    clustering = cluster(graph)
    assert parts(clustering) == CLIQUES
    for label, each in enumerate(clustering.clusters):
        assert {clustering.labels[vertex] for vertex in each.vertices} == {label}
        assert each.conductance == pytest.approx(nx.conductance(GRAPH, each.vertices))


def test_names_weights_and_isolated_vertices_are_kept():
    graph = nx.Graph()
    graph.add_node("alone")
    for u, v in itertools.combinations(itertools.product("ab", range(12)), 2):
        graph.add_edge(u, v, strength=1000 if u[0] == v[0] else 1)
    sizes = [each.size for each in cluster(graph, weight="strength").clusters]
    assert sizes == [12, 12, 1]
    frame = cluster(graph, weight=None).to_pandas()
    assert frame["vertex"].tolist() == list(graph)
    assert frame["cluster"].tolist() == [1] + [0] * 24


def test_settings_reach_the_clusterer():
    assert len(cluster(EDGES, preset="paper").clusters) == 1
    assert parts(cluster(EDGES, preset="paper", max_conductance=0.1, seed=3)) == CLIQUES


def test_graphs_without_edges():
    assert cluster([]).labels == {}
    assert cluster(nx.empty_graph(2)).labels == {0: 0, 1: 1}
    assert cluster(sparse.csr_array((2, 2))).labels == {0: 0, 1: 1}


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_cluster():
    edges = list(nx.ring_of_cliques(40, 50).edges)
    expected = cluster(edges)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(cluster, [edges]).get(60) == expected


@pytest.mark.parametrize(
    ("graph", "settings", "error"),
    [
        (5, {}, TypeError),
        (["ab", "bc"], {}, TypeError),
        ({(0, 1): 5}, {}, TypeError),
        ([(0, [1])], {}, TypeError),
        ([(0, 1, "heavy")], {}, TypeError),
        ([(0, 1, 2, 3)], {}, ValueError),
        ([(0, None)], {}, ValueError),
        (np.array([[0, np.nan]]), {}, ValueError),
        ([(0, 1, -1)], {}, ValueError),
        ([(0, 1, float("nan"))], {}, ValueError),
        (sparse.csr_array((2, 3)), {}, ValueError),
        (MATRIX * 1j, {}, TypeError),
        (-MATRIX, {}, ValueError),
        (EDGES, {"preset": "best"}, ValueError),
        (EDGES, {"max_conductance": 2}, ValueError),
        (EDGES, {"seed": -1}, ValueError),
    ],
)
def test_bad_graphs_are_refused(graph, settings, error):
    with pytest.raises(error):
        cluster(graph, **settings)
