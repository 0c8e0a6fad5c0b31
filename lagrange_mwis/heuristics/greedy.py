"""Maximal independent sets, taken in a given order."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import FEW_VERTICES, deferred_kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list

_LARGE = 100_000  # vertices; from here on, keeping ties in order would take most of the time


def greedy_set(graph: Graph, preference: AnyArray | None = None) -> Int64Array:
    """Take vertices by falling preference, and among equals by weight for each neighbour lost."""
    deadlines.check()
    merit = graph.weights / (graph.degrees() + 1)
    if preference is None:
        order = np.argsort(-merit, stable=graph.n < _LARGE)
    else:
        order = np.lexsort((-merit, -preference))
    free = np.ones(graph.n, np.bool_)
    _take_in_order(graph.indptr, graph.indices, order, free)
    return np.flatnonzero(free)


@deferred_kernel(lambda indptr, *_: len(indptr) <= FEW_VERTICES + 1)
def _take_in_order(
    indptr: Int64Array, indices: Int32Array, order: Int64Array, free: BoolArray
) -> None:
    for v in order:
        if free[v]:
            for u in adjacency_list(indptr, indices, v):
                free[u] = False
