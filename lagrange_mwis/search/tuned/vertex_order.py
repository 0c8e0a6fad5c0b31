"""The weighted degeneracy order: withdraw a vertex of the highest weighted degree, again and again.

A vertex's weighted degree is the weight of itself and its remaining neighbours.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import add_where, leading_zeros
from lagrange_mwis.kernels.jit import inlined


class WeightedDegrees(NamedTuple):
    """The weighted degree of each vertex.

    A key is a degree above a vertex number, so one maximum finds both. Weights lose their last
    bits if their total would not fit there.
    """

    keys: AnyArray  # negative once the vertex is withdrawn
    shares: AnyArray  # what a vertex adds to its neighbours' keys


def new_degrees(words: int, integer: type = np.int64) -> WeightedDegrees:
    """Make room for graphs of up to this many words. Narrow integers are faster, and coarser."""
    return WeightedDegrees(*np.zeros((2, 64 * words), integer))


@inlined
def index_bits(graph: BitGraph) -> int:
    """Count the bits of a key that hold the vertex number."""
    return 64 - leading_zeros(64 * graph.words - 1)


@inlined
def measure_degrees(graph: BitGraph, degrees: WeightedDegrees) -> int:
    """Start with the whole graph, and return its vertex of the highest degree."""
    keys, shares = degrees
    total = 0
    for v in range(graph.n):
        total += graph.weights[v]
    excess = max(64 - leading_zeros(total) + index_bits(graph) - _key_bits(degrees), 0)
    for v in range(graph.n):
        shares[v] = graph.weights[v] >> excess << index_bits(graph)
        keys[v] = shares[v] + v
    keys[graph.n : 64 * graph.words] = -1 << _key_bits(degrees)
    for v in range(graph.n):
        _add_to_neighbours(graph, v, keys, shares[v])
    return _add_to_neighbours(graph, 0, keys, 0)


@inlined
def withdraw(graph: BitGraph, degrees: WeightedDegrees, v: int) -> int:
    """Take v out, and return the vertex of the highest degree among the rest."""
    degrees.keys[v] = -1 << _key_bits(degrees)
    return _add_to_neighbours(graph, v, degrees.keys, -degrees.shares[v])


@inlined
def _key_bits(degrees: WeightedDegrees) -> int:
    return 8 * degrees.keys.itemsize - 2


@inlined
def _add_to_neighbours(graph: BitGraph, v: int, keys: AnyArray, amount: int) -> int:
    """Return the vertex of the highest key afterwards."""
    top = 0
    for k in range(graph.words):
        top = max(top, add_where(keys, 64 * k, graph.rows[v * graph.words + k], amount))
    return top & (1 << index_bits(graph)) - 1
