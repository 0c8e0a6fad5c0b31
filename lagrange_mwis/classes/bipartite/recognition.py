"""The two sides of a graph, by breadth-first search."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError, spelled_cycle
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list

_UNSEEN = -1


class Sides(NamedTuple):
    """A two-colouring, as far as it got."""

    graph: Graph
    left: BoolArray
    parent: Int32Array  # in the search; a root is its own
    order: Int32Array  # of the search
    flaw: tuple[int, int] | None  # an edge within one side

    def proper(self) -> BoolArray:
        """Flag the left side, or refuse the graph."""
        if not self.flaw:
            return self.left
        first, second = ([end] for end in self.flaw)  # Both are equally deep.
        while first[-1] != second[-1]:
            for path in (first, second):
                path.append(int(self.parent[path[-1]]))
        cycle = spelled_cycle(self.graph.labels, first + second[-2::-1])
        raise InputError(f'The graph is not bipartite: {cycle} is an odd cycle. Use method="auto".')


def two_colour(graph: Graph) -> Sides:
    """Colour a graph in linear time, or stop at the first odd cycle."""
    left, parent = np.zeros(graph.n, np.bool_), np.full(graph.n, _UNSEEN, np.int32)
    u, v = _colour(graph.indptr, graph.indices, left, parent, order := np.empty(graph.n, np.int32))
    return Sides(graph, left, parent, order, None if u == _UNSEEN else (u, v))


@kernel
def _colour(
    indptr: Int64Array, indices: Int32Array, left: BoolArray, parent: Int32Array, queue: Int32Array
) -> tuple[int, int]:
    head = tail = 0
    for root in range(len(left)):
        if parent[root] == _UNSEEN:
            parent[root], left[root], queue[tail] = root, True, root
            tail += 1
        while head < tail:
            v = queue[head]
            head += 1
            for u in adjacency_list(indptr, indices, v):
                if parent[u] == _UNSEEN:
                    parent[u], left[u], queue[tail] = v, not left[v], u
                    tail += 1
                elif left[u] == left[v]:
                    return int(u), int(v)
    return _UNSEEN, _UNSEEN
