"""Covers built a clique at a time: the weighted greedy method, and method A (section III.E.1)."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.heuristics.best_in import most_promising
from lagrange_mwis.kernels import bitsets, deadlines
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined


class Growth(NamedTuple):
    """The scratch arrays of `cover_by_cliques`."""

    residual: Int64Array  # by vertex: the weight that no clique pays for yet
    listed: Int64Array
    eligible: Bitset  # the vertices that the budget may still cover
    clique: Bitset
    joinable: Bitset
    alarm: Int64Array


def new_growth(n: int, words: int) -> Growth:
    """Make room for a graph of this size."""
    residual, listed = np.zeros((2, n), np.int64)
    eligible, clique, joinable = np.zeros((3, words), np.int64)
    return Growth(residual, listed, eligible, clique, joinable, deadlines.alarm())


@inlined
def cover_by_cliques(
    graph: BitGraph,
    equal: bool,
    growth: Growth,
    uncovered: Bitset,
    budget: int,
    seeds: Bitset,
    seeded: bool,
) -> None:
    """Cover all that the budget allows, and take it out of `uncovered`.

    If `seeded`, this is method A: the cliques pass through the seeds, an independent set within
    the budget, until those are covered, and each grows from what is left of the one before.
    """
    residual, listed, eligible, clique, _, alarm = growth
    words, heaviest = graph.words, 0
    bitsets.copy(eligible, uncovered, words)
    bitsets.fill(clique, words, 0)
    for v in bitsets.members(eligible, words, listed):
        residual[v] = graph.weights[v]
        heaviest = max(heaviest, residual[v])
    while budget > 0 and not alarm[0]:
        if heaviest > budget:
            for v in bitsets.members(eligible, words, listed):
                if residual[v] > budget:
                    bitsets.discard(eligible, v)
        if bitsets.highest(eligible, words) < 0:
            break
        _begin_clique(growth, words, seeds, seeded)
        _grow_clique(graph, equal, growth)
        members, charge = bitsets.members(clique, words, listed), budget
        for v in members:
            charge = min(charge, residual[v])
        for v in members:
            residual[v] -= charge
            if residual[v] == 0:
                bitsets.discard(eligible, v)
                bitsets.discard(uncovered, v)
        budget -= charge


@inlined
def _begin_clique(growth: Growth, words: int, seeds: Bitset, seeded: bool) -> None:
    _, _, eligible, clique, waiting, _ = growth
    holds_seed = 0
    for k in range(words):
        clique[k] &= eligible[k] if seeded else 0
        waiting[k] = eligible[k] & seeds[k] if seeded else 0
        holds_seed |= clique[k] & seeds[k]
    seed = bitsets.highest(waiting, words)
    if seed >= 0 and not holds_seed:
        bitsets.fill(clique, words, 0)
        bitsets.add(clique, seed)


@inlined
def _grow_clique(graph: BitGraph, equal: bool, growth: Growth) -> None:
    """Make the clique maximal among the eligible vertices."""
    _, listed, eligible, clique, joinable, _ = growth
    bitsets.copy(joinable, eligible, graph.words)
    for v in bitsets.members(clique, graph.words, listed):
        bitsets.intersect(joinable, bitsets.row(graph, v), graph.words)
    while True:
        v = most_promising(graph, equal, joinable, True)
        if v < 0:
            break
        bitsets.add(clique, v)
        bitsets.intersect(joinable, bitsets.row(graph, v), graph.words)
