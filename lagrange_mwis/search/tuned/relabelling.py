"""Subgraphs renumbered into fewer words, and into the order that gives good covers."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import AnyArray, Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import items_meeting
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.search.tuned.cover import NARROW
from lagrange_mwis.search.tuned.vertex_order import (
    WeightedDegrees,
    measure_degrees,
    new_degrees,
    withdraw,
)


class Relabeller(NamedTuple):
    """The scratch arrays of `relabel`."""

    vertices: Int64Array
    columns: AnyArray  # the rows of 64 of these vertices, in pieces of 16 bits
    degrees: WeightedDegrees
    rows: Int64Array  # with weights and origin: the subgraph before it is reordered
    weights: Int64Array
    origin: Int64Array
    keeps_order: bool


def new_relabeller(words: int, keeps_order: bool) -> Relabeller:
    """Make room for relabelling the narrow subgraphs of a graph of this many words."""
    n = min(64 * words, NARROW)
    vertices, rows, weights, origin = (np.zeros(size, np.int64) for size in (n, n * n // 64, n, n))
    columns, degrees = np.zeros(4 * 64 * words, np.int16), new_degrees(n // 64, np.int32)
    return Relabeller(vertices, columns, degrees, rows, weights, origin, keeps_order)


@inlined
def relabel(source: BitGraph, vertices: Bitset, target: BitGraph, scratch: Relabeller) -> None:
    """Write the subgraph on these vertices into the target, in weighted degeneracy order.

    Covers then start from the vertices that are hardest to cover, and branching from those whose
    subproblems are smallest.
    """
    plain = BitGraph(target.n, target.words, scratch.rows, scratch.weights, scratch.origin)
    _induce(source, bitsets.members(vertices, source.words, scratch.vertices), plain, scratch)
    v = measure_degrees(plain, scratch.degrees)
    for place in range(plain.n - 1, -1, -1):
        scratch.vertices[place] = place if scratch.keeps_order else v
        if not scratch.keeps_order:
            v = withdraw(plain, scratch.degrees, v)
    _induce(plain, scratch.vertices[: plain.n], target, scratch)


@inlined
def _induce(source: BitGraph, vertices: Int64Array, target: BitGraph, scratch: Relabeller) -> None:
    """Make the target the subgraph whose vertex i is the source's vertices[i]."""
    for i, v in enumerate(vertices):
        target.weights[i], target.origin[i] = source.weights[v], source.origin[v]
    for k in range(target.words):
        block = vertices[64 * k : 64 * k + 64]
        for j, u in enumerate(block):
            for word in range(source.words):
                bits = source.rows[u * source.words + word]
                for piece in range(4):
                    scratch.columns[64 * (4 * word + piece) + j] = bits >> 16 * piece
        # The matrix is symmetric, so word k of v's row is made of v's bit in the block's rows.
        for i, v in enumerate(vertices):
            adjacent = items_meeting(scratch.columns, 64 * (v >> 4), 1 << (v & 15))
            target.rows[i * target.words + k] = adjacent & bitsets.first_bits(len(block))
