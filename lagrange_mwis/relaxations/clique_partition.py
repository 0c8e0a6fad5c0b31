"""A clique-cover bound in linear time, for graphs of any size."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.kernels.jit import FEW_VERTICES, deferred_kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list, look_ahead


def clique_charges(graph: Graph) -> Int64Array:
    """Partition the graph into cliques, and charge each to its heaviest vertex.

    The charges of a component's vertices sum to a bound for that component.
    """
    return np.where(clique_leaders(graph) == np.arange(graph.n), graph.weights, 0)


def clique_leaders(graph: Graph) -> Int64Array:
    """Partition the graph into cliques, and return the heaviest vertex of each vertex's clique.

    Once the run is overdue, each vertex that is left is a clique of its own.
    """
    deadlines.check()
    heaviest_first = np.argsort(-graph.weights, kind="stable")
    leader = np.full(graph.n, graph.n, np.int32)
    sizes, hits = np.zeros((2, graph.n + 1), np.int32)
    _partition(graph.indptr, graph.indices, heaviest_first, leader, sizes, hits, deadlines.alarm())
    return np.where(leader == graph.n, np.arange(graph.n), leader)


@deferred_kernel(lambda indptr, *_: len(indptr) <= FEW_VERTICES + 1)
def _partition(
    indptr: Int64Array,
    indices: Int32Array,
    order: Int64Array,
    leader: Int32Array,
    sizes: Int32Array,
    hits: Int32Array,
    alarm: Int64Array,
) -> None:
    """Put each vertex in a clique that it is wholly adjacent to, or make it lead a new one."""
    unplaced = len(order)
    for place, v in enumerate(order):
        if alarm[0]:
            return
        look_ahead(indptr, indices, order, place, leader)
        neighbours, home = adjacency_list(indptr, indices, v), v
        for u in neighbours:
            clique = leader[u]
            if clique != unplaced:
                hits[clique] += 1
                if hits[clique] == sizes[clique]:
                    home = clique
                    break
        for u in neighbours:
            hits[leader[u]] = 0
        leader[v] = home
        sizes[home] += 1
