"""Rank inequalities of small subgraphs: x(S) is at most the size of S's largest independent set.

From each seed a dense neighbourhood of a few vertices is grown, and every subset of it is tried.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.linear.cuts.family import VIOLATION, Family, Found, record

_SIZE = 11


class _Subgraph(NamedTuple):
    vertices: Int32Array
    ranks: Int64Array  # with sums: by subset of these vertices, as a bit mask
    sums: AnyArray
    links: Int64Array  # by vertex of the graph: its neighbours in the subgraph, as a bit mask


def _find(graph: Graph, point: AnyArray, seeds: Int64Array, found: Found) -> None:
    ranks, links = np.zeros(2**_SIZE, np.int64), np.zeros(graph.n, np.int64)
    subgraph = _Subgraph(np.empty(_SIZE, np.int32), ranks, np.zeros(2**_SIZE), links)
    _separate(graph.indptr, graph.indices, point, seeds, found, subgraph)


@kernel
def _separate(
    indptr: Int64Array,
    indices: Int32Array,
    point: AnyArray,
    seeds: Int64Array,
    found: Found,
    subgraph: _Subgraph,
) -> None:
    vertices, ranks, sums, links = subgraph
    for seed in seeds:
        size, v, best, excess = 0, seed, 0, VIOLATION
        while v >= 0:
            for subset in range(1 << size):
                larger = subset | 1 << size
                ranks[larger] = max(ranks[subset], 1 + ranks[subset & ~links[v]])
                sums[larger] = sums[subset] + point[v]
                if sums[larger] - ranks[larger] > excess + VIOLATION * (best > 0):
                    best, excess = larger, sums[larger] - ranks[larger]
            for u in adjacency_list(indptr, indices, v):
                links[u] |= 1 << size
            vertices[size] = v
            size += 1
            v = _most_attached(indptr, indices, point, subgraph, size) if size < _SIZE else -1

        kept = 0
        for i in range(size):
            v = vertices[i]
            for u in adjacency_list(indptr, indices, v):
                links[u] = 0
            vertices[kept] = v
            kept += best >> i & 1
        if best:
            record(found, vertices[:kept], ranks[best])


@inlined
def _most_attached(
    indptr: Int64Array, indices: Int32Array, point: AnyArray, subgraph: _Subgraph, size: int
) -> int:
    """Return the outside vertex whose value times its inside neighbours' is highest, or -1."""
    inside, best, highest = subgraph.vertices[:size], -1, 0.0
    for v in inside:
        for u in adjacency_list(indptr, indices, v):
            score = point[u] * subgraph.sums[subgraph.links[u]]
            if score > highest:
                is_new = True
                for other in inside:
                    is_new &= other != u
                if is_new:
                    best, highest = u, score
    return best


rank = Family("rank", _find)
