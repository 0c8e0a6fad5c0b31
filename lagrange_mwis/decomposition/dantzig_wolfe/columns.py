"""Columns, each an independent set within one part, and the heuristics that make them."""

import numpy as np

from lagrange_mwis.decomposition.columns.pool import Columns as Columns
from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array, offsets
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list

_FIRST_WORK = 30_000_000  # arcs and vertices to go through for the first columns


class ColumnMaker:
    """Greedy sets in all parts at once, in the graph without its linking edges."""

    def __init__(self, partition: Partition) -> None:
        graph, self._part = partition.graph, partition.part
        self._indptr = offsets(partition.inside)[graph.indptr]
        self._indices = graph.indices[partition.inside]
        self._indptr.flags.writeable = self._indices.flags.writeable = False
        self._by_part = np.concatenate(partition.members)
        self._rank = np.concatenate([np.arange(len(part)) for part in partition.members])

    def greedy(self, weights: AnyArray, count: int, maximal: bool) -> Columns:
        """Begin with each of a part's `count` heaviest vertices, and go on by falling weight."""
        ranked = np.lexsort((-weights, self._part))
        first = (self._rank < count) & (weights[ranked] > 0)
        sets = np.zeros((min(count, int(self._rank.max()) + 1), len(weights)), np.bool_)
        sets[self._rank[first], ranked[first]] = True
        return self.completed(sets, weights, maximal)

    def completed(self, sets: BoolArray, weights: AnyArray, maximal: bool) -> Columns:
        """Extend sets by falling weight: to maximal ones, or only while that gains."""
        order = np.argsort(-weights, kind="stable")
        if not maximal:
            order = order[: np.count_nonzero(weights > 0)]
        _extend(self._indptr, self._indices, order, sets, np.empty(len(weights), np.bool_))
        return self.split(sets)

    def split(self, sets: BoolArray) -> Columns:
        """Cut sets of the whole graph, one to a row, into their pieces in each part."""
        rows, places = sets[:, self._by_part].nonzero()
        members = self._by_part[places]
        parts = self._part[members]
        begins = np.ones(len(members) + 1, np.bool_)
        begins[1:-1] = (rows[1:] != rows[:-1]) | (parts[1:] != parts[:-1])
        starts = begins.nonzero()[0]
        return Columns(starts, members, np.ones(len(members)), parts[starts[:-1]])


def sets_through_each_vertex(graph: Graph) -> BoolArray:
    """Find a maximal set through each vertex (section II.G), or on a large graph through some."""
    order = np.argsort(-graph.weights / (graph.degrees() + 1), kind="stable")
    count = max(min(graph.n, _FIRST_WORK // (8 * graph.n + graph.m)), 1)
    sets = np.zeros((count, graph.n), np.bool_)
    sets[np.arange(count), order[:count]] = True
    _extend(graph.indptr, graph.indices, order, sets, np.empty(graph.n, np.bool_))
    return sets


@kernel
def _extend(
    indptr: Int64Array, indices: Int32Array, order: Int64Array, sets: BoolArray, barred: BoolArray
) -> None:
    for chosen in sets:
        for v in range(len(barred)):
            barred[v] = chosen[v]
        for v in range(len(barred)):
            if chosen[v]:
                for u in adjacency_list(indptr, indices, v):
                    barred[u] = True
        for v in order:
            if not barred[v]:
                chosen[v] = True
                for u in adjacency_list(indptr, indices, v):
                    barred[u] = True
