"""Columns, each an independent set within one part, and the heuristics that make them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import (
    AnyArray,
    BoolArray,
    Int32Array,
    Int64Array,
    offsets,
    ranges,
)
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list

_FIRST_WORK = 30_000_000  # arcs and vertices to go through for the first columns


class Columns(NamedTuple):
    """Nonempty sets of vertices, end to end."""

    starts: Int64Array
    members: Int64Array
    parts: Int64Array

    @classmethod
    def none(cls) -> "Columns":
        """Make an empty collection."""
        return cls(np.zeros(1, np.int64), *np.empty((2, 0), np.int64))

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.parts)

    def sums(self, weights: AnyArray) -> AnyArray:
        """Weigh each column."""
        return np.add.reduceat(weights[self.members], self.starts[:-1])

    def select(self, which: AnyArray) -> "Columns":
        """Keep the columns with these numbers."""
        lengths = self.starts[which + 1] - self.starts[which]
        members = self.members[ranges(self.starts[which], lengths)]
        return Columns(offsets(lengths), members, self.parts[which])

    def joined(self, other: "Columns") -> "Columns":
        """Put other columns after these."""
        return Columns(
            np.concatenate((self.starts, other.starts[1:] + self.starts[-1])),
            np.concatenate((self.members, other.members)),
            np.concatenate((self.parts, other.parts)),
        )

    def keys(self) -> list[bytes]:
        """Return for each column a value that only its copies share."""
        packed, ends = self.members.tobytes(), (8 * self.starts).tolist()
        return [packed[start:end] for start, end in pairwise(ends)]

    def distinct(self) -> "Columns":
        """Drop the copies."""
        last = {key: j for j, key in enumerate(self.keys())}
        return self.select(np.fromiter(last.values(), np.int64, len(last)))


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
        return Columns(starts, members, parts[starts[:-1]])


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
