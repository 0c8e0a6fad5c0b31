"""From the graph types that callers hold to `Graph`."""

import sys
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.capacity import require_vertex_count
from lagrange_mwis.graphs.edges import listed_edges, unanswered_arc
from lagrange_mwis.graphs.frames import adjacency_of, is_adjacency, is_frame, keyed
from lagrange_mwis.graphs.graph import Graph, WeightsLike, labelled_graph
from lagrange_mwis.kernels.arrays import AnyArray

OWN_WEIGHTS = "weight"

_Attributes = Callable[[], list[Any]]  # lists a mapping for each vertex


def as_graph(source: Any, weights: str | WeightsLike = OWN_WEIGHTS) -> Graph:
    """Convert a `Graph`, a graph of another library, an adjacency matrix or dict, or a frame."""
    attribute, weights = None, keyed(weights)
    if isinstance(source, Graph):
        graph = source
    elif library := next((entry for entry in _LIBRARIES if _is_of(source, *entry[:2])), None):
        graph, attribute = library[2](source)
    elif is_frame(source):
        graph = _from_frame(source, None if isinstance(weights, str) else weights)
    elif isinstance(source, Mapping):
        edges, vertices = listed_edges(source, weights if isinstance(weights, dict) else ())
        graph = Graph.from_edges(edges, labels=vertices)
    elif isinstance(source, np.ndarray) or _is_of(source, "scipy.sparse", "sparray spmatrix"):
        graph = labelled_graph(matrix_edges(source), range(source.shape[0]))
    else:
        raise InputError(
            "Expected a Graph, a graph of NetworkX, igraph or rustworkx, an adjacency matrix or "
            f"dict, or a pandas frame, not {type(source).__name__}. Use read for a file, "
            "Graph.from_edges for edges, and the solve or to_graph of an Intervals."
        )
    if not isinstance(weights, str):
        return graph.with_weights(weights)
    if attribute is not None:
        return graph.with_weights(_weights_named(weights, graph, attribute()))
    if weights != OWN_WEIGHTS:
        raise InputError(
            f"weights={weights!r} names a vertex attribute, which only the graphs of NetworkX, "
            "igraph and rustworkx have. Pass a mapping, an array, or None for all ones."
        )
    return graph


def _is_of(source: object, module: str, classes: str) -> bool:
    """Test for a library's classes. A caller who holds one has imported it, so we never need to."""
    library = sys.modules.get(module)
    return isinstance(source, tuple(getattr(library, name, ()) for name in classes.split()))


def _require_undirected(is_directed: bool, way_out: str) -> None:
    if is_directed:
        raise InputError(f"The graph is directed. If its arcs are conflicts, use {way_out}.")


def _from_networkx(source: Any) -> tuple[Graph, _Attributes]:
    _require_undirected(source.is_directed(), "to_undirected()")
    graph = labelled_graph(networkx_edges(source), tuple(source))
    return graph, lambda: [data for _, data in source.nodes(data=True)]


def _from_igraph(source: Any) -> tuple[Graph, _Attributes]:
    """Label the vertices by their names, if they have distinct ones, and else by their indices."""
    _require_undirected(source.is_directed(), "as_undirected()")
    labels: Sequence[Hashable] = range(source.vcount())
    if "name" in source.vs.attributes():
        if len(set(names := tuple(source.vs["name"]))) == len(labels):
            labels = names
        else:
            warnings.warn("Vertex names repeat, so the indices are the labels.", stacklevel=4)

    def attributes() -> list[Any]:
        return [{k: x for k, x in v.attributes().items() if x is not None} for v in source.vs]

    edges = np.array(source.get_edgelist(), np.int64).reshape(-1, 2)
    return labelled_graph(edges, labels), attributes


def _from_rustworkx(source: Any) -> tuple[Graph, _Attributes]:
    """Label the vertices by their indices, which have gaps where vertices were removed."""
    _require_undirected(_is_of(source, "rustworkx", "PyDiGraph"), "to_undirected()")
    labels = tuple(source.node_indices())

    def attributes() -> list[Any]:
        payloads = source.nodes()
        if any(
            isinstance(data, Real) and data != v for v, data in zip(labels, payloads, strict=True)
        ):
            warnings.warn(
                "The vertices' payloads are numbers, and are not used. Pass weights=graph.nodes() "
                "if they are weights, and weights=None if they are not.",
                stacklevel=4,
            )
        return [data if isinstance(data, Mapping) else {} for data in payloads]

    edges = np.searchsorted(labels, np.array(list(source.edge_list()), np.int64).reshape(-1, 2))
    return labelled_graph(edges, labels), attributes


_LIBRARIES = (
    ("networkx", "Graph", _from_networkx),
    ("igraph", "Graph", _from_igraph),
    ("rustworkx", "PyGraph PyDiGraph", _from_rustworkx),
)


def _from_frame(frame: Any, weights: WeightsLike) -> Graph:
    """Read a table's integers as labels, unless the weights come in the order of 0..n-1."""
    if is_adjacency(frame):
        matrix, labels = adjacency_of(frame)
        return labelled_graph(matrix_edges(matrix), labels)
    if hasattr(weights, "items"):
        return Graph.from_edges(frame, weights, labels=True)
    return Graph.from_edges(frame, weights, labels=weights is None)


def networkx_edges(source: Any) -> AnyArray:
    """List the edges of a NetworkX graph, with its vertices numbered in its own order."""
    number = {label: v for v, label in enumerate(source)}
    ends = np.fromiter(map(number.__getitem__, chain.from_iterable(source.edges())), np.int64)
    return ends.reshape(-1, 2)


def _weights_named(name: str, graph: Graph, attributes: list[Any]) -> dict[Any, Any] | None:
    pairs = zip(graph.labels, attributes, strict=True)
    values = {label: data[name] for label, data in pairs if name in data}
    if not values and name != OWN_WEIGHTS and graph.n:
        raise unknown("vertex attribute", name, sorted({str(key) for d in attributes for key in d}))
    return values or None


def matrix_edges(matrix: Any) -> AnyArray:
    """Read each nonzero entry of a symmetric or triangular matrix as an edge."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"An adjacency matrix must be square, and this one has the shape {matrix.shape}. "
            "Use Graph.from_edges for an array of edges."
        )
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")
    require_vertex_count(matrix.shape[0])
    if isinstance(matrix, np.ndarray):
        entries = matrix
    else:
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        entries = matrix.data
    if not np.isfinite(entries).all():
        raise InputError("The adjacency matrix holds NaN or infinity.")
    tails, heads = matrix.nonzero()
    if (tails < heads).any() and (tails > heads).any():
        if arc := unanswered_arc(tails, heads):
            u, v = arc
            raise InputError(
                "The adjacency matrix is neither symmetric nor triangular: only one of the entries "
                f"({u}, {v}) and ({v}, {u}) is nonzero."
            )
        tails, heads = tails[tails <= heads], heads[tails <= heads]
    return np.column_stack((tails, heads))
