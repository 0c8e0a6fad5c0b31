"""One node of a published search: cover it, and list the vertices to branch on."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.heuristics.best_in import neighbours_weight, take_greedily, weight_of
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.search.published import rules
from lagrange_mwis.search.published.chordal_cover import Complement, cover_chordally, new_complement
from lagrange_mwis.search.published.clique_assignment import (
    Assignment,
    cover_by_clique_degree,
    new_assignment,
)
from lagrange_mwis.search.published.greedy_covers import Growth, cover_by_cliques, new_growth

_B_GENERATIONS = 3
_CHORDAL_COVERS = (rules.CHORDAL, rules.MODIFIED_CHORDAL, rules.BALAS_XUE)

# Babel's method takes time in proportion to the vertices times their total weight. Past this
# product, or this total, its unit grows until a vertex has about _FEW_COPIES.
_BABEL_PRODUCT, _BABEL_TOTAL, _FEW_COPIES = 2**26, 2**20, 64


class Expansion(NamedTuple):
    """The node in hand, and the scratch arrays of every cover."""

    cover: int
    equal: bool  # whether all weights are the same
    unit: int  # the charge of each clique in Babel's method, and else 0
    growth: Growth
    assignment: Assignment
    complement: Complement
    candidates: Bitset
    uncovered: Bitset
    found: Bitset  # an independent set of candidates that the last cover came across
    best: Bitset  # the heaviest of these, if it is above the budget
    free: Bitset
    branches: Int64Array  # x_1, x_2, ...: each child excludes the earlier ones
    bounds: Int64Array  # on the weight that each child can add to the node's


def new_expansion(graph: BitGraph, cover: int) -> Expansion:
    """Make room for one rule on one graph."""
    n, words, weights = graph.n, graph.words, graph.weights
    unit, cliques = 0, n
    if cover == rules.BABEL:
        total, room = int(weights.sum()), min(_BABEL_PRODUCT // n, _BABEL_TOTAL)
        unit = 1 if total <= room else total // min(_FEW_COPIES * n, room) + 1
        cliques += total // unit
    return Expansion(
        cover,
        bool((weights == weights[0]).all()),
        unit,
        new_growth(n, words),
        new_assignment(n, words, cliques),
        new_complement(n if cover in _CHORDAL_COVERS else 0),
        *(np.zeros(size, np.int64) for size in (words, words, words, words, words, n, n)),
    )


@inlined
def expand(graph: BitGraph, node: Expansion, depth: int, budget: int) -> tuple[int, int, int]:
    """Cover the candidates, and again for as long as that eliminates some.

    Returns the number of branches, the budget as raised by `node.best`, and the work done.
    """
    words, cover, work = graph.words, node.cover, 0
    hybrid = cover == rules.METHOD_AB
    if hybrid:
        cover = rules.METHOD_B if depth < _B_GENERATIONS else rules.METHOD_A
    by_degree = cover == rules.METHOD_B or cover == rules.BABEL
    while True:
        size = bitsets.size(node.candidates, words)
        bitsets.copy(node.uncovered, node.candidates, words)
        bitsets.fill(node.found, words, 0)
        work += 100 + size * size * (words + 2) // 4
        if by_degree:
            cover_by_clique_degree(
                graph, node.assignment, node.candidates, node.unit, node.free, node.found
            )
            work += size * node.assignment.size[0]
            budget = _keep_if_heavier(graph, node, budget)
            if (hybrid and depth > 0) or not _eliminate_by_degree(graph, node, budget):
                return _branch_by_reach(graph, node, budget), budget, work
        else:
            budget = _cover_within_budget(graph, node, cover, budget)
            if not (hybrid and _eliminate_common_neighbours(graph, node)):
                return _branch_by_neighbours(graph, node, budget), budget, work


@inlined
def _keep_if_heavier(graph: BitGraph, node: Expansion, budget: int) -> int:
    weight = weight_of(graph, node.equal, node.found)
    if weight > budget:
        bitsets.copy(node.best, node.found, graph.words)
    return max(weight, budget)


@inlined
def _cover_within_budget(graph: BitGraph, node: Expansion, cover: int, budget: int) -> int:
    """Reduce `uncovered` to the branches, and return the budget as raised by any set found."""
    if cover == rules.BALAS_XUE:
        cover = rules.CHORDAL if budget <= 0 else rules.GREEDY
    spent = 0
    if weight_of(graph, node.equal, node.candidates) <= budget:
        bitsets.fill(node.uncovered, graph.words, 0)
        return budget
    if cover == rules.CHORDAL or cover == rules.MODIFIED_CHORDAL:
        spent = cover_chordally(
            graph, node.complement, node.assignment, node.candidates, node.uncovered, node.found
        )
    elif cover == rules.METHOD_A:
        bitsets.copy(node.free, node.candidates, graph.words)
        take_greedily(graph, node.equal, node.free, node.found)
    budget = _keep_if_heavier(graph, node, budget)
    if cover == rules.SINGLETONS:
        _cover_first_vertices(graph, node, budget)
    elif cover != rules.CHORDAL:
        seeded, left = cover == rules.METHOD_A, budget - spent
        cover_by_cliques(graph, node.equal, node.growth, node.uncovered, left, node.found, seeded)
    return budget


@inlined
def _cover_first_vertices(graph: BitGraph, node: Expansion, budget: int) -> None:
    for v in bitsets.members(node.candidates, graph.words, node.branches):
        budget -= graph.weights[v]
        if budget < 0:
            break
        bitsets.discard(node.uncovered, v)


@inlined
def _eliminate_by_degree(graph: BitGraph, node: Expansion, budget: int) -> bool:
    """Drop each vertex that the budget covers with all its non-neighbours. Says if any was."""
    dropped = False
    for v in bitsets.members(node.candidates, graph.words, node.branches):
        if node.assignment.blocked[v] <= budget:
            bitsets.discard(node.candidates, v)
            dropped = True
    return dropped


@inlined
def _eliminate_common_neighbours(graph: BitGraph, node: Expansion) -> bool:
    """Drop each vertex that every child would exclude. Says if any was."""
    branches = bitsets.members(node.uncovered, graph.words, node.branches)
    bitsets.copy(node.free, node.candidates, graph.words)
    for v in branches:
        bitsets.intersect(node.free, bitsets.row(graph, v), graph.words)
    if len(branches) == 0 or bitsets.highest(node.free, graph.words) < 0:
        return False
    bitsets.subtract(node.candidates, node.candidates, node.free, graph.words)
    return True


@inlined
def _insert_by_rising_key(node: Expansion, count: int, v: int, key: int) -> None:
    """Put v among the first branches, whose keys are kept in `bounds` for now."""
    while count > 0 and node.bounds[count - 1] > key:
        node.branches[count], node.bounds[count] = node.branches[count - 1], node.bounds[count - 1]
        count -= 1
    node.branches[count], node.bounds[count] = v, key


@inlined
def _branch_by_reach(graph: BitGraph, node: Expansion, budget: int) -> int:
    """Branch on the vertices assigned beyond the budget, the furthest first."""
    count = 0
    for v in bitsets.members(node.candidates, graph.words, node.growth.listed):
        if node.assignment.reach[v] > budget:
            _insert_by_rising_key(node, count, v, -node.assignment.reach[v])
            count += 1
    for i in range(count):
        node.bounds[i] = -node.bounds[i]
    return count


@inlined
def _branch_by_neighbours(graph: BitGraph, node: Expansion, budget: int) -> int:
    """Branch on the uncovered vertices, by the rising weight of their neighbours."""
    uncovered = bitsets.members(node.uncovered, graph.words, node.growth.listed)
    if node.growth.alarm[0]:
        return 0
    for i, v in enumerate(uncovered):
        if node.cover == rules.SINGLETONS:  # Carraghan and Pardalos keep the root's order.
            node.branches[len(uncovered) - 1 - i] = v
        else:
            key = neighbours_weight(graph, node.equal, v, node.candidates)
            _insert_by_rising_key(node, i, v, key)
    for i in range(len(uncovered) - 1, -1, -1):
        budget += graph.weights[node.branches[i]]
        node.bounds[i] = budget
    return len(uncovered)
