"""The weighted degeneracy order: withdraw a vertex of the highest weighted degree, again and again.

A vertex's weighted degree is the weight of itself and its remaining neighbours.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import leading_zeros
from lagrange_mwis.kernels.jit import inlined, vectorised

INDEX_BITS = 16  # A key is a degree above a vertex number, so one maximum finds both.
_WEIGHT_BITS = 28  # the precision of weights in a key; it leaves room to sum 2**16 of them
_WITHDRAWN = -(2**62)


class WeightedDegrees(NamedTuple):
    """The weighted degree of each vertex."""

    keys: Int64Array  # negative once the vertex is withdrawn
    shares: Int64Array  # what a vertex adds to its neighbours' keys


def new_degrees(words: int) -> WeightedDegrees:
    """Make room for graphs of up to this many words."""
    return WeightedDegrees(*np.zeros((2, 64 * words), np.int64))


@inlined
def measure_degrees(graph: BitGraph, degrees: WeightedDegrees) -> int:
    """Start with the whole graph, and return its vertex of the highest degree."""
    keys, shares = degrees
    heaviest = first = 0
    for v in range(graph.n):
        heaviest = max(heaviest, graph.weights[v])
    excess = max(64 - leading_zeros(heaviest) - _WEIGHT_BITS, 0)
    for v in range(graph.n):
        shares[v] = graph.weights[v] >> excess << INDEX_BITS
        keys[v] = shares[v] + v
    keys[graph.n : 64 * graph.words] = _WITHDRAWN
    for v in range(graph.n):
        first = _add_to_neighbours(graph, v, keys, shares[v])
    return first


@inlined
def withdraw(graph: BitGraph, degrees: WeightedDegrees, v: int) -> int:
    """Take v out, and return the vertex of the highest degree among the rest."""
    degrees.keys[v] = _WITHDRAWN
    return _add_to_neighbours(graph, v, degrees.keys, -degrees.shares[v])


@vectorised
def _add_to_neighbours(graph: BitGraph, v: int, keys: Int64Array, amount: int) -> int:
    top = _WITHDRAWN
    for k in range(graph.words):
        word = graph.rows[v * graph.words + k]
        for bit in range(64):
            key = keys[64 * k + bit] + (amount if word & 1 << bit else 0)
            keys[64 * k + bit] = key
            top = max(top, key)
    return top & (1 << INDEX_BITS) - 1
