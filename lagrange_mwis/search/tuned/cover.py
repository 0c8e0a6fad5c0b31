"""Weighted clique covers, which bound the weight of an independent set.

An independent set meets a clique at most once. So if cliques carry charges, and those through
each vertex sum to at least its weight, no independent set weighs more than all charges together.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import (
    LANES,
    add_overlaps,
    lanes_with_at_most_one,
    lanes_with_none,
    new_tally,
    trailing_zeros,
)
from lagrange_mwis.kernels.jit import inlined, vectorised

# Graphs up to this size get all the reasoning. That takes time at least quadratic in the size, so
# larger ones get a plain partition into cliques until branching has shrunk them.
NARROW = 2048

# Each stored clique uses up one vertex's weight, so there are at most NARROW of them. The padding
# lets a scan read whole vectors, and keeps the rows of the table out of each other's cache sets.
COLUMNS = NARROW + LANES


class Cover(NamedTuple):
    """The cliques of one cover. They are stored by columns, so that a scan tests many at once."""

    table: Int64Array  # word k of clique c is table[k * COLUMNS + c]
    charges: Int64Array
    residual: Int64Array  # by vertex: the weight that no clique pays for yet
    clique: Int64Array  # the vertices of the clique being grown
    joinable: Bitset  # the vertices adjacent to all of that clique
    eligible: Bitset  # the vertices that the budget may still cover
    work: Int64Array  # one counter, in about nanoseconds


def new_cover(n: int, words: int) -> Cover:
    """Make room for covers of a graph of this size, and of its subgraphs."""
    table = np.zeros(min(words, NARROW // 64) * COLUMNS + LANES, np.int64)
    aligned = table[-table.ctypes.data // 8 % LANES :]
    sizes = (NARROW, n, n, words, words, 1)
    return Cover(aligned, *(np.zeros(size, np.int64) for size in sizes))


@inlined
def cliques_meeting(cover: Cover, block: int, count: int, s: Bitset, words: int, most: int) -> int:
    """Flag those of the cliques 64 * block .. 64 * block + 63 with at most `most` vertices in s.

    `most` is 0 or 1. The flags from clique number `count` on mean nothing.
    """
    flags = 0
    for lane in range(0, min(count - 64 * block, 64), LANES):
        overlaps = new_tally()
        for k in range(words):
            overlaps = add_overlaps(overlaps, cover.table, k * COLUMNS + 64 * block + lane, s[k])
        flags |= (lanes_with_at_most_one(overlaps) if most else lanes_with_none(overlaps)) << lane
    return flags


@inlined
def open_clique(cover: Cover, c: int, charge: int, words: int) -> None:
    """Make clique c empty, with this charge."""
    cover.charges[c] = charge
    for k in range(words):
        cover.table[k * COLUMNS + c] = 0


@inlined
def toggle(cover: Cover, c: int, v: int) -> None:
    """Put v into clique c, or take it out."""
    cover.table[(v >> 6) * COLUMNS + c] ^= 1 << (v & 63)


@vectorised
def evict(cover: Cover, count: int, vertices: Bitset, words: int) -> None:
    """Take these vertices out of all cliques."""
    for k in range(words):
        kept = ~vertices[k]
        for c in range(count):
            cover.table[k * COLUMNS + c] &= kept


@inlined
def _keep_common(target: Bitset, source: Bitset, rows: Int64Array, start: int, words: int) -> int:
    """Make the target source & rows[start:], and return its first vertex, or 64 * words."""
    first = 0
    for k in range(words - 1, -1, -1):
        target[k] = word = source[k] & rows[start + k]
        zeros = trailing_zeros(word)
        first = zeros + (first & -(zeros >> 6))  # No branch: this one could not be predicted.
    return first


@inlined
def _grow_clique(graph: BitGraph, cover: Cover, budget: int) -> int:
    """Grow a clique greedily from the eligible vertices, and return its size.

    A vertex that the budget can no longer pay for stops being eligible. The search so branches
    on heavy vertices, whose subproblems are the easiest to prune.
    """
    words, joinable, size = graph.words, cover.joinable, 0
    v = _keep_common(joinable, cover.eligible, cover.eligible, 0, words)
    while v < 64 * words:
        if cover.residual[v] <= budget:
            cover.clique[size] = v
            size += 1
            v = _keep_common(joinable, joinable, graph.rows, v * words, words)
        else:
            bitsets.discard(cover.eligible, v)
            v = _keep_common(joinable, joinable, cover.eligible, 0, words)
    return size


@inlined
def cover_greedily(
    graph: BitGraph, cover: Cover, uncovered: Bitset, budget: int
) -> tuple[int, int]:
    """Cover all that the budget allows, and take it out of `uncovered`.

    Each clique is charged its lightest residual weight, so that a heavy vertex is split among
    several. Returns the number of cliques stored, and the budget that is left.
    """
    words, count, visits = graph.words, 0, 0
    bitsets.copy_many(cover.residual, graph.weights, graph.n)
    bitsets.copy(cover.eligible, uncovered, words)
    while budget > 0:
        clique = cover.clique[: _grow_clique(graph, cover, budget)]
        if not len(clique):
            break
        if graph.n <= NARROW:
            charge = budget
            for v in clique:
                charge = min(charge, cover.residual[v])
            open_clique(cover, count, charge, words)
            for v in clique:
                toggle(cover, count, v)
                cover.residual[v] -= charge
                paid = (cover.residual[v] == 0) << (v & 63)
                cover.eligible[v >> 6] ^= paid
                uncovered[v >> 6] ^= paid
            count += 1
        else:
            charge = 0
            for v in clique:
                charge = max(charge, cover.residual[v])
                bitsets.discard(cover.eligible, v)
                bitsets.discard(uncovered, v)
        budget -= charge
        visits += len(clique) + 2
    cover.work[0] += visits * (words + 4)
    return count, budget


@inlined
def cover_equal_weights(graph: BitGraph, cover: Cover, uncovered: Bitset, cliques: int) -> int:
    """Cover with at most so many disjoint cliques, and return their number.

    When all weights are equal, no vertex is split and there are no residual weights to keep.
    """
    words, joinable = graph.words, cover.joinable
    for c in range(cliques):
        if bitsets.highest(uncovered, words) < 0:
            cliques = c
            break
        bitsets.copy(joinable, uncovered, words)
        for k in range(words):
            word, clique = joinable[k], 0
            while word:
                start = (64 * k + trailing_zeros(word)) * words
                clique |= word & -word
                word &= graph.rows[start + k]
                for later in range(k + 1, words):
                    joinable[later] &= graph.rows[start + later]
            cover.table[k * COLUMNS + c] = clique
            uncovered[k] ^= clique
        cover.charges[c] = graph.weights[0]
    cover.work[0] += cliques * 8 * (words + 1)
    return cliques
