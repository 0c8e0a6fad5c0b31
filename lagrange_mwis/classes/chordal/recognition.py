"""A perfect elimination order, or a chordless cycle that shows that there is none."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.lexicographic import NONE, lexicographic_order
from lagrange_mwis.errors import InputError, spelled_cycle
from lagrange_mwis.graphs.graph import Graph, induced, neighbours_of
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list


class Recognition(NamedTuple):
    """The reverse of a lexicographic search, which is perfect just if the graph is chordal."""

    graph: Graph
    order: Int64Array
    flaw: tuple[int, int, int] | None  # a vertex, and two later neighbours that are not adjacent

    def perfect_order(self, kind: str = "chordal") -> Int64Array:
        """Return the order, in which each vertex's later neighbours form a clique, or refuse."""
        if self.flaw:
            cycle = spelled_cycle(self.graph.labels, _chordless_cycle(self.graph, *self.flaw))
            raise InputError(
                f'The graph is not {kind}: {cycle} is a chordless cycle. Use method="auto".'
            )
        return self.order


def recognise(graph: Graph) -> Recognition:
    """Test a graph in linear time (Rose, Tarjan and Lueker, 1976)."""
    order, parent = lexicographic_order(graph)
    order = order[::-1].copy()
    v, w = _find_flaw(graph.indptr, graph.indices, order, parent, np.full(graph.n, NONE, np.int32))
    return Recognition(graph, order, None if v == NONE else (v, int(parent[v]), w))


@kernel
def _find_flaw(
    indptr: Int64Array, indices: Int32Array, order: Int64Array, parent: Int32Array, met: Int32Array
) -> tuple[int, int]:
    """Find a vertex with a later neighbour that its parent, the first of them, does not meet."""
    for w in order:
        met[w] = w  # The vertices eliminated so far are those that have met any.
        for v in adjacency_list(indptr, indices, w):
            if met[v] != NONE:
                met[v] = w
        for v in adjacency_list(indptr, indices, w):
            if met[v] == w and met[parent[v]] != w:
                return int(v), int(w)
    return NONE, NONE


def _chordless_cycle(graph: Graph, v: int, u: int, w: int) -> list[int]:
    """Close u-v-w by a shortest path that avoids v's other neighbours.

    One exists, because v ends a lexicographic search of the vertices from v on.
    """
    from scipy.sparse import csgraph, csr_array

    allowed = np.ones(graph.n, np.bool_)
    allowed[neighbours_of(graph, v)] = allowed[v] = False
    allowed[[u, w]] = True
    kept = np.flatnonzero(allowed)
    rest, (start, end) = induced(graph, kept), np.searchsorted(kept, (u, w)).tolist()
    matrix = csr_array((np.ones(len(rest.indices)), rest.indices, rest.indptr), (rest.n, rest.n))
    path, before = [end], csgraph.breadth_first_order(matrix, start)[1]
    while path[-1] != start:
        path.append(before[path[-1]])
    return [v, *kept[path].tolist()]
