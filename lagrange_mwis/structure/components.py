"""Connected components. SciPy has them too, but importing it would slow every short run."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph, LabelsAt, with_cliques_of
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array, offsets
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list, look_ahead


def component_numbers(graph: Graph) -> Int32Array:
    """Return the number of each vertex's component, counting from 0."""
    return _search(graph)[0]


def components_among(graph: Graph, flags: BoolArray) -> Int32Array:
    """Give the components of the flagged vertices numbers from 1, and all others 0."""
    return _search(graph, flags)[0]


def in_search_order(graph: Graph) -> tuple[Graph, Int64Array]:
    """Renumber a graph breadth first, to put neighbours close in memory. Returns the order too."""
    order = _search(graph)[1].astype(np.int64)
    place, indptr = np.empty(graph.n, np.int32), offsets(graph.degrees()[order])
    place[order] = np.arange(graph.n)
    indices = np.empty(len(graph.indices), np.int32)
    deadlines.check()
    _renumber(graph.indptr, graph.indices, order, place, indptr[:-1].copy(), indices)
    found = Graph(indptr, indices, graph.exact_weights[order], LabelsAt(graph.labels, order))
    return with_cliques_of(graph, found, place), order


def _search(graph: Graph, among: BoolArray | None = None) -> tuple[Int32Array, Int32Array]:
    numbers = np.full(graph.n, -1, np.int32) if among is None else -among.astype(np.int32)
    order, first = np.empty(graph.n, np.int32), int(among is not None)
    _flood(graph.indptr, graph.indices, numbers, order, first, deadlines.alarm())
    deadlines.check()
    return numbers, order


@kernel
def _flood(
    indptr: Int64Array,
    indices: Int32Array,
    numbers: Int32Array,
    queue: Int32Array,
    components: int,
    alarm: Int64Array,
) -> None:
    head = tail = 0
    for root in range(len(numbers)):
        if numbers[root] >= 0:
            continue
        numbers[root], queue[tail] = components, root
        tail += 1
        while head < tail < len(numbers):  # In a dense graph all are reached long before the end.
            if alarm[0]:
                return
            look_ahead(indptr, indices, queue[:tail], head, numbers)
            v = queue[head]
            head += 1
            for u in adjacency_list(indptr, indices, v):
                if numbers[u] < 0:
                    numbers[u], queue[tail] = components, u
                    tail += 1
        components += 1


@kernel
def _renumber(
    indptr: Int64Array,
    indices: Int32Array,
    order: Int64Array,
    place: Int32Array,
    ends: Int64Array,
    out: Int32Array,
) -> None:
    """Append each vertex to its neighbours' lists, which so come out sorted."""
    for new, v in enumerate(order):
        look_ahead(indptr, indices, order, new, place)
        for u in adjacency_list(indptr, indices, v):
            out[ends[place[u]]] = new
            ends[place[u]] += 1
