"""Parts of equal size with few edges between them, by recursive spectral bisection.

Reference: H. D. Simon, Partitioning of unstructured problems for parallel processing (1991).
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array

_SMOOTHING_STEPS, _REFINING_STEPS = 60, 20


def bisected(graph: Graph, count: int, seed: int) -> Int64Array:
    """Return the part of each vertex, for a count of at most the number of vertices."""
    arcs = np.ones(2 * graph.m), graph.indices.copy(), graph.indptr.copy()
    adjacency = sparse.csr_array(arcs, shape=(graph.n, graph.n))
    return _parts(adjacency, count, np.random.default_rng(seed))


def _parts(adjacency: Any, count: int, random: np.random.Generator) -> Int64Array:
    part, half = np.zeros(adjacency.shape[0], np.int64), count // 2
    if half:
        low = _lowest(_fiedler_vector(adjacency), len(part) * half // count)
        low = _refined(adjacency, low, random)
        part[low] = _parts(adjacency[low][:, low], half, random)
        part[~low] = half + _parts(adjacency[~low][:, ~low], count - half, random)
    return part


def _fiedler_vector(adjacency: Any) -> AnyArray:
    """Approach it by power iteration. A breadth-first order is near it where that would be slow."""
    values = 1.0 * np.argsort(reverse_cuthill_mckee(adjacency, symmetric_mode=True))
    degrees = np.diff(adjacency.indptr) + 1
    for _ in range(_SMOOTHING_STEPS):
        deadlines.check()
        values = values + (adjacency @ values + values) / degrees
        values -= values.mean()
        values /= np.abs(values).max() or 1
    return np.asarray(values)


def _refined(adjacency: Any, side: BoolArray, random: np.random.Generator) -> BoolArray:
    """Let vertices follow their neighbours, keeping the sizes, and return the least cut seen."""
    best, least, size = side, np.inf, int(side.sum())
    for step in range(_REFINING_STEPS, 0, -1):
        deadlines.check()
        signs = np.where(side, -1.0, 1.0)
        pulls = adjacency @ signs
        if (cut := adjacency.nnz - signs @ pulls) < least:
            best, least = side, cut
        # A random reluctance to move keeps neighbours from swapping sides for ever.
        inertia = random.exponential(1 + 4 * step / _REFINING_STEPS, len(side))
        side = _lowest(pulls + signs * inertia, size)
    return best


def _lowest(values: AnyArray, count: int) -> BoolArray:
    flags = np.zeros(len(values), np.bool_)
    flags[np.argpartition(values, count)[:count]] = True
    return flags
