"""Subgraphs renumbered into fewer words, and into the order that gives good covers."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import (
    LANES,
    add_overlaps,
    lanes_with_none,
    new_tally,
)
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
    columns: Int64Array  # the rows of 64 of these vertices, word by word
    degrees: WeightedDegrees
    rows: Int64Array  # with weights and origin: the subgraph before it is reordered
    weights: Int64Array
    origin: Int64Array
    keeps_order: bool


def new_relabeller(words: int, keeps_order: bool) -> Relabeller:
    """Make room for relabelling the narrow subgraphs of a graph of this many words."""
    n = min(64 * words, NARROW)
    sizes = n, 64 * words, n * n // 64, n, n
    vertices, columns, rows, weights, origin = (np.zeros(size, np.int64) for size in sizes)
    return Relabeller(vertices, columns, new_degrees(n // 64), rows, weights, origin, keeps_order)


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
                scratch.columns[64 * word + j] = source.rows[u * source.words + word]
        # The matrix is symmetric, so word k of v's row is made of v's bit in the block's rows.
        for i, v in enumerate(vertices):
            apart = 0
            for lane in range(0, 64, LANES):
                hits = add_overlaps(new_tally(), scratch.columns, (v & -64) + lane, 1 << (v & 63))
                apart |= lanes_with_none(hits) << lane
            target.rows[i * target.words + k] = ~apart & bitsets.first_bits(len(block))
