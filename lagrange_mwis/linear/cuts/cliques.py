"""Clique inequalities: x(C) <= 1. The search for them is greedy, as exact separation is NP-hard."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.linear.cuts.family import VIOLATION, Family, Found, record
from lagrange_mwis.relaxations.cliques import best_candidate, keep_neighbours, start_clique


def _find(graph: Graph, point: AnyArray, seeds: Int64Array, found: Found) -> None:
    _grow(graph.indptr, graph.indices, point, seeds, found, *np.empty((2, graph.n), np.int32))


@kernel
def _grow(
    indptr: Int64Array,
    indices: Int32Array,
    point: AnyArray,
    seeds: Int64Array,
    found: Found,
    candidates: Int32Array,
    members: Int32Array,
) -> None:
    """Grow a maximal clique from each seed, highest values first."""
    for seed in seeds:
        members[0], size, total = seed, 1, point[seed]
        count = start_clique(indptr, indices, seed, candidates)
        while count:
            members[size] = v = best_candidate(candidates, count, point)
            if point[v] <= 0 and total <= 1 + VIOLATION:
                break
            size += 1
            total += point[v]
            count = keep_neighbours(indptr, indices, v, candidates, count)
        if total > 1 + VIOLATION:
            record(found, members[:size], 1)


clique = Family("clique", _find)
