"""A degeneracy order, in which each vertex has few later neighbours.

A clique lies among the later neighbours of its first vertex. That splits the cliques of a sparse
graph among many small subgraphs, so that its complement is never needed.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array, offsets
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list


class Oriented(NamedTuple):
    """The order, and the later neighbours of each vertex by increasing number."""

    order: Int64Array
    indptr: Int64Array
    later: Int32Array

    def totals(self, values: AnyArray) -> AnyArray:
        """Sum a value over each vertex and its later neighbours. Overflows on the way cancel."""
        sums = np.concatenate(([0], np.cumsum(values[self.later])))
        return np.asarray(values + np.diff(sums[self.indptr]))


def by_degeneracy(graph: Graph) -> Oriented:
    """Withdraw a vertex of the lowest degree, again and again."""
    degrees = graph.degrees()
    order = np.argsort(degrees, kind="stable")
    rank = np.empty(graph.n, np.int64)
    rank[order] = np.arange(graph.n)
    _peel(graph.indptr, graph.indices, degrees, offsets(np.bincount(degrees)), order, rank)
    is_later = rank.repeat(graph.degrees()) < rank[graph.indices]
    return Oriented(order, offsets(is_later)[graph.indptr], graph.indices[is_later])


@kernel
def _peel(
    indptr: Int64Array,
    indices: Int32Array,
    degrees: Int64Array,
    firsts: Int64Array,
    order: Int64Array,
    rank: Int64Array,
) -> None:
    """Turn an order by degree into a degeneracy order (Batagelj and Zaversnik, 2003)."""
    for place in range(len(order)):
        v = order[place]
        for u in adjacency_list(indptr, indices, v):
            if degrees[u] > degrees[v]:
                first = firsts[degrees[u]]
                other = order[first]
                order[first], order[rank[u]] = u, other
                rank[other], rank[u] = rank[u], first
                firsts[degrees[u]] += 1
                degrees[u] -= 1
