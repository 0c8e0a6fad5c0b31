"""Unit propagation on a clique cover, as in MaxSAT solvers.

Suppose that an independent set holds v and meets every clique. If v leaves some clique only one
vertex, the set holds that vertex too, and so on. If a clique is left empty, then v and the k
cliques that led there are in conflict: a set meets at most k of these k + 1. So the k cliques can
pay for v at no cost to the bound, each with a part of its charge that it cannot use again.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import trailing_zeros
from lagrange_mwis.kernels.jit import inlined, view
from lagrange_mwis.search.tuned.cover import COLUMNS, NARROW, Cover, cliques_meeting
from lagrange_mwis.search.tuned.ledger import Ledger, enter


class Trail(NamedTuple):
    """The steps of a propagation."""

    possible: Int64Array  # at [s * words:], the vertices that the set may hold after s steps
    reasons: Int64Array  # reasons[s] is the clique that was down to one vertex at step s
    live: Bitset  # the cliques that have charge to give
    unused: Bitset  # the live cliques that this propagation has not yet drawn on
    blamed: Bitset  # the vertices of a conflict's cliques
    conflict: Int64Array  # a conflict's steps, latest first
    ledger: Ledger | None


def new_trail(words: int, ledger: Ledger | None) -> Trail:
    """Make room for propagations in graphs of up to this many words."""
    words = min(words, NARROW // 64)
    sizes = ((64 * words + 2) * words, 64 * words + 1, words, words, words, 64 * words)
    return Trail._make([*(np.zeros(size, np.int64) for size in sizes), ledger])


@inlined
def only_vertex(cover: Cover, c: int, s: Int64Array, start: int, words: int) -> int:
    """Return the one vertex that clique c has in the bitset s[start:], or -1 if it has none."""
    vertex = -1
    for k in range(words):
        word = cover.table[k * COLUMNS + c] & s[start + k]
        vertex = 64 * k + trailing_zeros(word) if word else vertex
    return vertex


@inlined
def _propagate(
    graph: BitGraph, cover: Cover, count: int, trail: Trail, steps: int
) -> tuple[int, int]:
    """Extend a trail until a clique is empty. Returns the steps, and that clique or -1."""
    words, possible, blocks = graph.words, trail.possible, bitsets.words_for(count)
    bitsets.copy(trail.unused, trail.live, blocks)
    for step in range(steps):
        bitsets.discard(trail.unused, trail.reasons[step])
    scanned = -1
    while scanned < steps:
        scanned = steps
        cover.work[0] += 20 + count * words // 8
        for block in range(blocks):
            short = cliques_meeting(cover, block, count, possible[steps * words :], words, 1)
            short &= trail.unused[block]
            trail.unused[block] ^= short
            while short:
                c = 64 * block + trailing_zeros(short)
                short &= short - 1
                forced = only_vertex(cover, c, possible, steps * words, words)
                if forced < 0:
                    return steps, c
                lost = 0
                for k in range(words):
                    before, neighbours = possible[steps * words + k], graph.rows[forced * words + k]
                    possible[(steps + 1) * words + k] = before & ~neighbours
                    lost |= before & neighbours
                trail.reasons[steps] = c
                steps += lost != 0
    return steps, -1


@view
def _explain(cover: Cover, trail: Trail, words: int, steps: int, emptied: int) -> Int64Array:
    """Return the steps that it took to empty this clique."""
    size = 0
    for k in range(words):
        trail.blamed[k] = cover.table[k * COLUMNS + emptied]
    for step in range(steps - 1, -1, -1):
        removed = 0
        for k in range(words):
            lost = trail.possible[step * words + k] ^ trail.possible[(step + 1) * words + k]
            removed |= lost & trail.blamed[k]
        if removed:
            trail.conflict[size] = step
            size += 1
            for k in range(words):
                trail.blamed[k] |= cover.table[k * COLUMNS + trail.reasons[step]]
    return trail.conflict[:size]


@inlined
def _spend(cover: Cover, trail: Trail, c: int, amount: int) -> bool:
    """Take from a clique's charge, and say whether that was the last of it."""
    cover.charges[c] -= amount
    spent = cover.charges[c] == 0
    trail.live[c >> 6] ^= spent << (c & 63)
    return bool(spent)


@inlined
def pay_by_conflicts(
    graph: BitGraph, cover: Cover, count: int, trail: Trail, v: int, unpaid: int
) -> bool:
    """Try to pay `unpaid` for v, whose non-neighbours begin the trail.

    Charges are spent even if they do not suffice.
    """
    steps = 0
    while unpaid > 0:
        steps, emptied = _propagate(graph, cover, count, trail, steps)
        if emptied < 0:
            return False
        conflict = _explain(cover, trail, graph.words, steps, emptied)
        amount = min(unpaid, cover.charges[emptied])
        for step in conflict:
            amount = min(amount, cover.charges[trail.reasons[step]])
        for i in range(len(conflict) - 1, -1, -1):
            enter(trail.ledger, cover, trail.reasons[conflict[i]], graph.words, v, 0)
        enter(trail.ledger, cover, emptied, graph.words, v, amount)
        _spend(cover, trail, emptied, amount)
        for step in conflict:
            if _spend(cover, trail, trail.reasons[step], amount):
                steps = step  # What followed from a spent clique no longer follows.
        unpaid -= amount
    return True
