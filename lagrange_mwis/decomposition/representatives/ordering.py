"""The order of the representatives (section 4.1 of the paper)."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import kernel, vectorised
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.search.tuned.vertex_order import (
    WeightedDegrees,
    index_bits,
    measure_degrees,
    new_degrees,
    withdraw,
)
from lagrange_mwis.structure.bit_matrix import bit_graph


def representatives_order(graph: Graph, run: Run | None = None) -> Int64Array | None:
    """Order the vertices, or return None if the run stops first.

    Next comes always the vertex with the heaviest closed neighbourhood among those left, which
    for unit weights is the paper's maximum degree. Ties follow Tomita and Kameda: the vertex goes
    first whose anti-neighbours themselves have the fewest anti-neighbours.
    """
    bits = bit_graph(graph, np.arange(graph.n))
    bits = bits._replace(weights=bits.weights.clip(min=1))  # Side constraints keep any weight.
    order, degrees, placed = np.empty(graph.n, np.int64), new_degrees(bits.words), 0
    while placed < graph.n:
        if run and run.stopped:
            return None
        placed = _extend_order(bits, degrees, order, placed)
    return order


@kernel
def _extend_order(graph: BitGraph, degrees: WeightedDegrees, order: Int64Array, placed: int) -> int:
    """Place vertices for one slice, and return how many are placed now."""
    work = 0
    while placed < graph.n and work < SLICE:
        if placed:
            most = withdraw(graph, degrees, order[placed - 1])
        else:
            most = measure_degrees(graph, degrees)
        order[placed], tied = _break_tie(graph, degrees, most)
        placed += 1
        work += (tied + 2) * graph.n // 4
    return placed


@vectorised
def _break_tie(graph: BitGraph, degrees: WeightedDegrees, most: int) -> tuple[int, int]:
    """Choose among the vertices of this one's weighted degree. Also returns their number."""
    keys, tied = degrees.keys, 0
    least_key = keys[most] - most
    for v in range(graph.n):
        tied += keys[v] >= least_key
    if tied == 1:
        return most, 0

    # Anti-neighbours are few where degrees is high, so the rule asks for the highest total
    # degrees outside a vertex's neighbourhood, and so for the lowest inside it.
    chosen, lowest, shift = -1, 0, index_bits(graph)
    for v in range(graph.n):
        if keys[v] >= least_key:
            inside = 0
            for k in range(graph.words):
                word = graph.rows[v * graph.words + k]
                if not word:
                    continue
                for bit in range(64):
                    inside += max(keys[64 * k + bit], 0) >> shift if word & 1 << bit else 0
            if chosen < 0 or inside < lowest:
                chosen, lowest = v, inside
    return chosen, tied
