"""From the graph types that callers hold to `Graph`."""

import sys
from itertools import chain
from typing import Any

import numpy as np

from lagrange_mwis.core.capacity import require_vertex_count
from lagrange_mwis.core.edges import unanswered_arc
from lagrange_mwis.core.errors import InputError, unknown
from lagrange_mwis.core.graph import Graph, WeightsLike, labelled_graph
from lagrange_mwis.kernels.arrays import AnyArray

OWN_WEIGHTS = "weight"


def as_graph(source: Any, weights: str | WeightsLike = OWN_WEIGHTS) -> Graph:
    """Convert a `Graph`, a NetworkX graph, or a SciPy or NumPy adjacency matrix."""
    # A caller who holds one of these has imported its library, so we never need to.
    networkx, sparse = sys.modules.get("networkx"), sys.modules.get("scipy.sparse")
    if isinstance(source, Graph):
        graph = source
    elif networkx and isinstance(source, networkx.Graph):
        graph = _from_networkx(source)
        if isinstance(weights, str):
            weights = _attribute(source, weights)
    elif isinstance(source, np.ndarray) or (sparse and sparse.issparse(source)):
        graph = labelled_graph(matrix_edges(source), range(source.shape[0]))
    else:
        raise InputError(
            "Expected a Graph, a NetworkX graph, or a SciPy or NumPy adjacency matrix, not "
            f"{type(source).__name__}. Use read for a file, "
            "Graph.from_edges for edges, and the solve or to_graph of an Intervals."
        )
    if not isinstance(weights, str):
        return graph.with_weights(weights)
    if weights != OWN_WEIGHTS:
        raise InputError(
            f"weights={weights!r} names a vertex attribute, which only NetworkX graphs have. "
            "Pass a mapping, an array, or None for all ones."
        )
    return graph


def _from_networkx(source: Any) -> Graph:
    if source.is_directed():
        raise InputError("The graph is directed. If its arcs are conflicts, use to_undirected().")
    return labelled_graph(networkx_edges(source), tuple(source))


def networkx_edges(source: Any) -> AnyArray:
    """List the edges of a NetworkX graph, with its vertices numbered in its own order."""
    number = {label: v for v, label in enumerate(source)}
    ends = np.fromiter(map(number.__getitem__, chain.from_iterable(source.edges())), np.int64)
    return ends.reshape(-1, 2)


def _attribute(source: Any, name: str) -> dict[Any, Any] | None:
    values = {label: data[name] for label, data in source.nodes(data=True) if name in data}
    if not values and name != OWN_WEIGHTS and len(source):
        present = {str(key) for _, data in source.nodes(data=True) for key in data}
        raise unknown("vertex attribute", name, sorted(present))
    return values or None


def matrix_edges(matrix: Any, first: int = 0) -> AnyArray:
    """Read each nonzero entry of a symmetric or triangular matrix as an edge.

    Messages number the rows from `first`.
    """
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
            u, v = (first + end for end in arc)
            raise InputError(
                "The adjacency matrix is neither symmetric nor triangular: only one of the entries "
                f"({u}, {v}) and ({v}, {u}) is nonzero."
            )
        tails, heads = tails[tails <= heads], heads[tails <= heads]
    return np.column_stack((tails, heads))
