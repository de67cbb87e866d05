"""Clustering the graphs of each library."""

import math
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

from ._clustering import Cluster, Clustering
from ._native import Graph
from ._optional import is_instance


def cluster(
    graph: Any,
    *,
    preset: Literal["auto", "paper"] = "auto",
    max_conductance: float | None = None,
    seed: int = 0,
    weight: str | None = "weight",
) -> Clustering:
    """Clusters a graph, with no cluster count. One seed gives one answer.

    Direction is ignored, and loops are dropped. A repeated edge counts once if no edge has a
    weight; otherwise its weights add up, and an edge without one weighs 1.

    Args:
        graph: A NetworkX graph; a square SciPy sparse matrix A, standing for (A + A.T) / 2; or
            edges `(u, v)` or `(u, v, weight)` in an iterable, NumPy array or DataFrame.
        preset: "auto" keeps the cuts that shorten the graph's description, in near-linear
            time. "paper" is CutGrabClose, which cuts while the conductance is below 1/500.
        max_conductance: Leaves a piece whole unless its cut's conductance is below this.
        seed: Seeds the search.
        weight: The edge attribute that holds a NetworkX graph's weights. None ignores them.

    Raises:
        TypeError: The graph, an edge or a weight is of the wrong type.
        ValueError: A vertex is null, a weight is negative or not finite, a matrix is not
            square, or a setting is out of range.
    """
    if is_instance(graph, "scipy.sparse", "sparray", "spmatrix"):
        vertices, numbered = _from_matrix(graph)
    elif is_instance(graph, "networkx", "Graph"):
        vertices, numbered = _from_edges(_networkx_edges(graph, weight), graph.nodes)
    else:
        vertices, numbered = _from_edges(_rows(graph), ())
    labels, measures, converged = numbered.cluster(preset, max_conductance, seed)

    by_vertex = dict(zip(vertices, labels, strict=True))
    members: list[list[Hashable]] = [[] for _ in measures]
    for vertex, label in by_vertex.items():
        members[label].append(vertex)
    clusters = (Cluster(tuple(members[i]), *each) for i, each in enumerate(measures))
    return Clustering(by_vertex, tuple(clusters), converged)


def _from_matrix(matrix: Any) -> tuple[Sequence[Hashable], Graph]:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, not {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"weights must be real numbers, not {matrix.dtype}")
    csr = matrix.tocsr()
    offsets, columns = csr.indptr.astype("uintp"), csr.indices.astype("uintp")
    graph = Graph.from_csr(offsets, columns, csr.data.astype("float64"))
    return range(matrix.shape[0]), graph


def _networkx_edges(graph: Any, weight: str | None) -> Iterable[Any]:
    for u, v, attributes in graph.edges(data=True):
        yield (u, v, attributes[weight]) if weight in attributes else (u, v)


def _rows(edges: Any) -> Any:
    if isinstance(edges, str | bytes | Mapping):
        raise TypeError(f"expected a graph or its edges, not {type(edges).__name__}")
    if is_instance(edges, "pandas", "DataFrame"):
        return edges.itertuples(index=False, name=None)
    if is_instance(edges, "polars", "DataFrame"):
        return edges.iter_rows()
    return edges.tolist() if is_instance(edges, "numpy", "ndarray") else edges


def _from_edges(
    edges: Iterable[Any], known: Iterable[Hashable]
) -> tuple[Sequence[Hashable], Graph]:
    numbers = {vertex: number for number, vertex in enumerate(known)}
    ends, weights, weighted = array("Q"), array("d"), False
    for position, edge in enumerate(edges):
        try:
            u, v, *weight = _checked(edge)
            ends.append(numbers.setdefault(u, len(numbers)))
            ends.append(numbers.setdefault(v, len(numbers)))
            weights.append(weight[0] if weight else 1)
            weighted |= bool(weight)
        except (TypeError, ValueError) as error:
            error.add_note(f"at edge {position}")
            raise
    if any(map(_is_null, numbers)):
        raise ValueError("a vertex is None or NaN")
    # An empty array's buffer may be unaligned, which the native module refuses.
    graph = Graph.from_edges(len(numbers), ends or None, weights if weighted else None)
    return list(numbers), graph


def _checked(edge: Any) -> Any:
    if isinstance(edge, str | bytes | Mapping):
        raise TypeError(f"an edge must be a tuple, not {type(edge).__name__}")
    if len(edge) not in (2, 3):
        raise ValueError(f"an edge is (u, v) or (u, v, weight), not {len(edge)} values")
    return edge


def _is_null(vertex: Any) -> bool:
    is_nan = isinstance(vertex, float) and math.isnan(vertex)
    return vertex is None or is_nan or type(vertex).__name__ in ("NAType", "NaTType")
