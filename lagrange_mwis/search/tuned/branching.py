"""Balas and Yu's rule: cover what a budget allows, and branch only on the other vertices.

No independent set among the covered vertices weighs more than the budget, so any heavier one
holds an uncovered vertex. Each vertex that is squeezed into the cover saves a whole subtree.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import trailing_zeros
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.search.tuned.conflicts import Trail, new_trail, only_vertex, pay_by_conflicts
from lagrange_mwis.search.tuned.cover import (
    COLUMNS,
    Cover,
    cliques_meeting,
    cover_equal_weights,
    cover_greedily,
    evict,
    new_cover,
    open_clique,
    toggle,
)
from lagrange_mwis.search.tuned.ledger import Ledger

# After this many vertices have failed to fit, the later ones rarely do.
_PATIENCE, _PATIENCE_IF_EQUAL = 3, 5
_NODE_WORK = 10_000_000  # the most that one node spends on fitting, so that slices stay short


class Brancher(NamedTuple):
    """The scratch arrays of `find_branches`."""

    cover: Cover
    trail: Trail
    pending: Int64Array  # the vertices that the greedy cover left out
    hosts: Int64Array  # the cliques that one of them can join
    apart: Bitset  # the non-neighbours of a vertex that might move
    saved_charges: Int64Array
    saved_live: Bitset


def new_brancher(n: int, words: int, ledger: Ledger | None = None) -> Brancher:
    """Make room for branching in a graph of this size, and in its subgraphs."""
    scratch = (np.zeros(size, np.int64) for size in (n, n, words, n, words))
    return Brancher(new_cover(n, words), new_trail(words, ledger), *scratch)


@inlined
def cover_bound(graph: BitGraph, cover: Cover, vertices: Bitset) -> int:
    """Bound the weight of an independent set of these vertices. The bitset is emptied."""
    return TOTAL_LIMIT - cover_greedily(graph, cover, vertices, TOTAL_LIMIT)[1]


@inlined
def find_branches(
    graph: BitGraph, equal: bool, brancher: Brancher, uncovered: Bitset, budget: int
) -> None:
    """Reduce `uncovered` from a node's candidates to the vertices that it must branch on."""
    # Each common width gets a copy of the code in which the loops over words are unrolled.
    if graph.words == 1:
        cover_and_fit(_of_width(graph, 1), equal, brancher, uncovered, budget)
    elif graph.words == 2:
        cover_and_fit(_of_width(graph, 2), equal, brancher, uncovered, budget)
    elif graph.words == 3:
        cover_and_fit(_of_width(graph, 3), equal, brancher, uncovered, budget)
    elif graph.words == 4:
        cover_and_fit(_of_width(graph, 4), equal, brancher, uncovered, budget)
    else:
        cover_and_fit(graph, equal, brancher, uncovered, budget)


@inlined
def _of_width(graph: BitGraph, words: int) -> BitGraph:
    return BitGraph(graph.n, words, graph.rows, graph.weights, graph.origin)


@inlined
def cover_and_fit(
    graph: BitGraph, equal: bool, brancher: Brancher, uncovered: Bitset, budget: int
) -> int:
    """Do what `find_branches` does, for any width, and return the number of cliques."""
    cover, words = brancher.cover, graph.words
    if equal:
        count = cover_equal_weights(graph, cover, uncovered, budget // graph.weights[0])
        budget = 0
    else:
        count, budget = cover_greedily(graph, cover, uncovered, budget)
    pending = bitsets.members(uncovered, words, brancher.pending)
    if count == 0 or len(pending) == 0:
        return count

    # Vertices that were paid for in part leave their cliques and are fitted afresh, since small
    # cliques propagate best.
    if not equal:
        evict(cover, count, uncovered, words)
    bitsets.fill(brancher.trail.live, words, count)

    failures, give_up = 0, cover.work[0] + _NODE_WORK
    for v in pending:
        fitted, count, budget = _fit(graph, equal, brancher, count, budget, v)
        if fitted:
            bitsets.discard(uncovered, v)
        else:
            failures += 1
        if failures == (_PATIENCE_IF_EQUAL if equal else _PATIENCE) or cover.work[0] > give_up:
            break
    return count


@inlined
def _fit(
    graph: BitGraph, equal: bool, brancher: Brancher, count: int, budget: int, v: int
) -> tuple[bool, int, int]:
    """Try to pay for v: by cliques that it can join, by the budget, and then by conflicts.

    Returns whether that worked, and the new count of cliques and budget. A failure changes nothing.
    """
    cover, trail, words = brancher.cover, brancher.trail, graph.words
    for k in range(words):
        trail.possible[k] = ~graph.rows[v * words + k]
    hosts, unpaid = _find_hosts(brancher, count, words, graph.weights[v])

    if unpaid > budget:
        if equal and _recolour(graph, brancher, count, v):
            return True, count, budget
        bitsets.copy(brancher.saved_live, trail.live, words)
        bitsets.copy_many(brancher.saved_charges, cover.charges, 0 if equal else count)
        for c in hosts:
            bitsets.discard(trail.live, c)
        if not pay_by_conflicts(graph, cover, count, trail, v, unpaid - budget):
            bitsets.copy(trail.live, brancher.saved_live, words)
            bitsets.copy_many(cover.charges, brancher.saved_charges, 0 if equal else count)
            return False, count, budget
        for c in hosts:
            bitsets.add(trail.live, c)
        unpaid = budget

    if unpaid != 0:
        open_clique(cover, count, abs(unpaid), words)
        bitsets.add(trail.live, count)
        if unpaid > 0:
            toggle(cover, count, v)
            budget -= unpaid
        else:  # The last host has charge to spare. A copy without v keeps it, and stays small.
            cover.charges[hosts[-1]] += unpaid
            for k in range(words):
                cover.table[k * COLUMNS + count] = cover.table[k * COLUMNS + hosts[-1]]
        count += 1
    for c in hosts:
        toggle(cover, c, v)
    return True, count, budget


@inlined
def _find_hosts(brancher: Brancher, count: int, words: int, unpaid: int) -> tuple[Int64Array, int]:
    """List cliques that the trail's vertex can join, until they pay for it. Returns the rest."""
    cover, trail, found = brancher.cover, brancher.trail, 0
    cover.work[0] += 40 + count * words // 4
    for block in range(bitsets.words_for(count)):
        hosts = cliques_meeting(cover, block, count, trail.possible, words, 0) & trail.live[block]
        while hosts and unpaid > 0:
            brancher.hosts[found] = c = 64 * block + trailing_zeros(hosts)
            unpaid -= cover.charges[c]
            found += 1
            hosts &= hosts - 1
    return brancher.hosts[:found], unpaid


@inlined
def _recolour(graph: BitGraph, brancher: Brancher, count: int, v: int) -> bool:
    """Put v in a clique by moving its one non-neighbour there to another. For equal weights."""
    cover, trail, words = brancher.cover, brancher.trail, graph.words
    for block in range(bitsets.words_for(count)):
        near = cliques_meeting(cover, block, count, trail.possible, words, 1) & trail.live[block]
        while near:
            c = 64 * block + trailing_zeros(near)
            near &= near - 1
            u = only_vertex(cover, c, trail.possible, 0, words)
            for k in range(words):
                brancher.apart[k] = ~graph.rows[u * words + k]
            cover.work[0] += 20 + count * words // 8
            for other in range(bitsets.words_for(count)):
                free = cliques_meeting(cover, other, count, brancher.apart, words, 0)
                if free := free & trail.live[other]:
                    toggle(cover, c, u)
                    toggle(cover, 64 * other + trailing_zeros(free), u)
                    toggle(cover, c, v)
                    return True
    return False
