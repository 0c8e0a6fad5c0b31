"""A graph's adjacency matrix, with a bitset for each row."""

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.capacity import require_memory
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph, add, row
from lagrange_mwis.kernels.jit import FEW_VERTICES, deferred_kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list

MAX_ROWS = 40_000  # 200 MB of rows


def require_bit_matrix(graph: Graph) -> None:
    """Refuse a graph that is too large for a search."""
    if graph.n > MAX_ROWS:
        raise InputError(
            f"The search holds its graph as a bit matrix, and {graph.n:,} vertices are more than "
            f"its limit of {MAX_ROWS:,}. "
            'To find just the optimum, use the method "auto".'
        )


def bit_graph(graph: Graph, order: Int64Array) -> BitGraph:
    """Build the bit matrix in which vertex i is the graph's vertex order[i]."""
    require_bit_matrix(graph)
    words = (graph.n + 63) // 64
    require_memory(8 * graph.n * words, "The search's bit matrix")
    rows = np.zeros(graph.n * words, np.int64)
    bits = BitGraph(graph.n, words, rows, graph.weights[order], np.arange(graph.n))
    _set_rows(bits, graph.indptr, graph.indices, np.argsort(order))
    return bits


@deferred_kernel(lambda bits, *_: bits.n <= FEW_VERTICES)
def _set_rows(bits: BitGraph, indptr: Int64Array, indices: Int32Array, place: Int64Array) -> None:
    for v in range(bits.n):
        neighbours = row(bits, place[v])
        for u in adjacency_list(indptr, indices, v):
            add(neighbours, place[u])
