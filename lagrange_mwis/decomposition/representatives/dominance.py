"""The set T of vertices that need not be representatives (section 3.1 of the paper).

The bit matrix here is numbered against the order, as the covers prefer. So the vertices that u can
represent, its later anti-neighbours, are those with lower numbers.
"""

import numpy as np

from lagrange_mwis.kernels import bitsets, deadlines
from lagrange_mwis.kernels.arrays import Bitset, BoolArray, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.run import SLICE, Run


def dominated_vertices(graph: BitGraph, run: Run | None = None) -> BoolArray | None:
    """Flag each v that a neighbour outside T, at least as heavy, can replace in all its sets.

    Returns None if the run stops first.
    """
    dominated, done = np.zeros(graph.n, np.bool_), 0
    scratch = np.empty(graph.words, np.int64), np.empty(graph.n, np.int64)
    while done < graph.n:
        if run and run.stopped:
            return None
        deadlines.check()
        done = _extend(graph, dominated, *scratch, done)
    return dominated


@inlined
def represented_by(graph: BitGraph, u: int, out: Bitset) -> None:
    """Write the vertices of G+(u)."""
    bitsets.fill(out, graph.words, u)
    bitsets.subtract(out, out, bitsets.row(graph, u), graph.words)


@kernel
def _extend(graph: BitGraph, dominated: BoolArray, rivals: Bitset, out: Int64Array, v: int) -> int:
    """Decide from vertex v on for one slice, and return the vertex to go on from."""
    words, work = graph.words, 0
    while v < graph.n and work < SLICE:
        represented_by(graph, v, rivals)
        later = bitsets.members(rivals, words, out)
        bitsets.copy(rivals, bitsets.row(graph, v), words)
        for x in later:
            bitsets.subtract(rivals, rivals, bitsets.row(graph, x), words)
        earliest = later[-1] if len(later) else -1
        for u in bitsets.members(rivals, words, out):
            if u > earliest and graph.weights[u] >= graph.weights[v] and not dominated[u]:
                dominated[v] = True
                break
        work += (len(later) + 10) * words
        v += 1
    return v
