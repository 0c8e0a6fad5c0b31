"""How local a graph is: in a map or a mesh, few of a ball's edges leave it."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph

LOCAL = 0.3  # Maps, meshes and point sets have less leakage, and graphs from formulas more.
_BALLS, _SIZE = 5, 500  # A ball holds no more than a quarter of the graph, either.


def leakage(graph: Graph) -> float:
    """Return the median share of the arcs that leave a ball. It is near 3/4 in a random graph."""
    size = max(min(graph.n // 4, _SIZE), 1)
    centres = np.linspace(0, graph.n - 1, _BALLS, dtype=np.int64)
    return float(np.median([_leakage_at(graph, centre, size) for centre in centres.tolist()]))


def _leakage_at(graph: Graph, centre: int, size: int) -> float:
    inside, layer = np.zeros(graph.n, np.bool_), np.array([centre])
    while len(layer):
        inside[layer], size = True, size - len(layer)
        near = graph.neighbours(layer)
        layer = np.unique(near[~inside[near]])[:size]
    heads = graph.neighbours(np.flatnonzero(inside))
    return int(np.count_nonzero(~inside[heads])) / max(len(heads), 1)
