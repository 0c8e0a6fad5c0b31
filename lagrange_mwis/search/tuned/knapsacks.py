"""A search under knapsack constraints, prepared for many weightings and branching decisions.

It always branches on the last candidate, and so puts last the vertices that rule out the most. What
may follow a vertex then comes before it, and a table of the knapsack's optima over the first
vertices bounds every node. A clique cover may prune it too. Sizes in a table are rounded down,
which only adds sets.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.best_in import weight_of
from lagrange_mwis.heuristics.repair import Loads
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import leading_zeros
from lagrange_mwis.kernels.jit import inlined, kernel, vectorised
from lagrange_mwis.runs.prepared import UNFINISHED, Priced
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.search.tuned.cover import Cover, cover_greedily, new_cover
from lagrange_mwis.structure.bit_matrix import bit_graph

_CELLS = 2**17  # of all tables together, which are filled for each weighting
_COVER_TRIALS, _COVER_REWARD = 16, 2  # Covers go on while about one in two prunes,
_COVER_SAMPLE = 64  # and else are tried at one node in so many.


class Restriction(NamedTuple):
    """The branching decisions of one call, on vertex numbers."""

    leader: Int64Array  # by vertex: one of those that are chosen together with it, for all of them
    apart: Int64Array  # pairs that are not both chosen
    included: Int64Array
    excluded: Int64Array


class _Space(NamedTuple):
    """The memory of a search. In `graph` and `sizes`, a leader stands for its whole group."""

    cover: Cover
    plain_rows: Int64Array
    plain_sizes: Int64Array
    place: Int64Array  # by vertex of the caller's graph: its number here
    graph: BitGraph
    sizes: Int64Array  # by vertex and knapsack
    shifts: Int64Array  # by knapsack: the bits that its table drops from a size
    fitting: Int64Array  # by room in the first table: the vertices that may fit
    tables: Int64Array  # [k, i, r]: the most that the first i candidates weigh within room r
    rank: Int64Array  # by vertex: the number of candidates before it
    rooms: Int64Array  # by depth and knapsack
    candidates: Int64Array  # by depth
    chosen: Int64Array  # by depth
    totals: Int64Array  # by depth
    best: Bitset
    spare: Bitset  # the vertices that are free and do no harm
    uncovered: Bitset


class KnapsackSearch:
    """It takes loads of at least 0, and one thread at a time."""

    def __init__(self, graph: Graph, loads: Loads) -> None:
        order = _by_rivals(graph, loads)
        bits, sizes = bit_graph(graph.with_weights(None), order), loads.by_vertex[order]
        (n, count), words = sizes.shape, bits.words
        width = max(_CELLS // max(sizes.size, 64), 1)
        shifts = np.array([int(room // width).bit_length() for room in loads.capacities])
        width = int((loads.capacities >> shifts).max()) + 1
        coarse = np.full(64 * words, width)
        coarse[:n] = sizes[:, 0] >> shifts[0]
        fitting = np.packbits(coarse <= np.arange(width)[:, None], 1, "little").view(np.int64)
        shapes = (count, n + 1, width), n, (n + 2, count), (n + 2, words), (n + 2, words), n + 2
        self._space = _Space(
            new_cover(n, words),
            *(bits.rows.copy(), sizes.copy(), np.argsort(order), bits, sizes, shifts, fitting),
            *(np.zeros(shape, np.int64) for shape in (*shapes, words, words, words)),
        )
        self._capacities, self._found = loads.capacities, np.zeros(n, np.int64)

    def attempt(
        self, weights: Int64Array, floor: int, restriction: Restriction, fills: bool = False
    ) -> Priced | None:
        """Look for a heaviest set above the floor, and perhaps fill it up with weightless vertices.

        Returns None after one slice of work, or if the included vertices are no solution.
        """
        size, bound, nodes = _attempt(
            self._space, self._capacities, weights, floor, restriction, fills, self._found
        )
        return None if size == UNFINISHED else Priced(self._found[:size].copy(), bound, nodes)


def _by_rivals(graph: Graph, loads: Loads) -> Int64Array:
    """Order the vertices by how many they cannot be chosen with, for an edge or a first load."""
    sizes = loads.by_vertex[:, 0]
    are_rivals = sizes[:, None] + sizes > loads.capacities[0]
    are_rivals[np.arange(graph.n).repeat(graph.degrees()), graph.indices] = True
    return np.lexsort((sizes, are_rivals.sum(axis=1)))


@kernel
def _attempt(
    space: _Space,
    capacities: Int64Array,
    weights: Int64Array,
    floor: int,
    restriction: Restriction,
    fills: bool,
    found: Int64Array,
) -> tuple[int, int, int]:
    bitsets.copy_many(space.rooms[0], capacities, len(capacities))
    _merge(space, weights, restriction)
    if not _fix(space, restriction):
        return UNFINISHED, 0, 0
    _tabulate(space)
    bound, nodes = _search(space, floor)
    if space.cover.work[0] > SLICE:
        return UNFINISHED, 0, 0
    if fills:
        _fill(space)
    size = 0
    for v in range(len(found)):
        found[size] = v
        size += bitsets.contains(space.best, space.place[restriction.leader[v]])
    return size, bound, nodes


@inlined
def _merge(space: _Space, weights: Int64Array, restriction: Restriction) -> None:
    """Give each leader the weight, sizes and conflicts of its group, and make it spare."""
    graph, place, leader = space.graph, space.place, restriction.leader
    bitsets.copy_many(graph.rows, space.plain_rows, len(graph.rows))
    bitsets.fill(space.spare, graph.words, graph.n)
    for v in range(graph.n):
        graph.weights[place[v]] = weights[v]
        bitsets.copy(space.sizes[v], space.plain_sizes[v], len(space.shifts))
    for v in range(graph.n):
        if leader[v] != v:
            member, head = place[v], place[leader[v]]
            bitsets.discard(space.spare, member)
            graph.weights[head] += weights[v]
            for k in range(len(space.shifts)):
                space.sizes[head, k] += space.sizes[member, k]
            for u in bitsets.members(bitsets.row(graph, member), graph.words, space.rank):
                _join(graph, head, u)
    for pair in restriction.apart:
        _join(graph, place[leader[pair[0]]], place[leader[pair[1]]])
    for v in range(graph.n):
        if bitsets.contains(bitsets.row(graph, v), v):
            bitsets.discard(space.spare, v)


@inlined
def _join(graph: BitGraph, u: int, v: int) -> None:
    bitsets.add(bitsets.row(graph, u), v)
    bitsets.add(bitsets.row(graph, v), u)


@inlined
def _fix(space: _Space, restriction: Restriction) -> bool:
    """Make the root, whose set is the included vertices. Returns whether that is a solution."""
    graph, place, leader = space.graph, space.place, restriction.leader
    for v in restriction.excluded:
        bitsets.discard(space.spare, place[leader[v]])
    bitsets.fill(space.best, graph.words, 0)
    for v in restriction.included:
        head = place[leader[v]]
        if not (bitsets.contains(space.best, head) or _take(space, head)):
            return False
    bitsets.copy(space.chosen[0], space.best, graph.words)
    space.totals[0] = weight_of(graph, False, space.best)
    bitsets.fill(space.candidates[0], graph.words, 0)
    for v in bitsets.members(space.spare, graph.words, space.rank):
        if graph.weights[v] > 0:
            bitsets.add(space.candidates[0], v)
        elif graph.weights[v] < 0:
            bitsets.discard(space.spare, v)
    return True


@inlined
def _fits(space: _Space, depth: int, v: int) -> bool:
    """Write the rooms that v leaves at the next depth, and say whether it fits."""
    fits = True
    for k in range(len(space.shifts)):
        space.rooms[depth + 1, k] = space.rooms[depth, k] - space.sizes[v, k]
        fits &= space.rooms[depth + 1, k] >= 0
    return fits


@inlined
def _take(space: _Space, v: int) -> bool:
    """Add v to the best set if it is spare, and fits the root's rooms."""
    if not (bitsets.contains(space.spare, v) and _fits(space, 0, v)):
        return False
    bitsets.copy(space.rooms[0], space.rooms[1], len(space.shifts))
    bitsets.add(space.best, v)
    bitsets.discard(space.spare, v)
    bitsets.subtract(space.spare, space.spare, bitsets.row(space.graph, v), space.graph.words)
    return True


@inlined
def _fill(space: _Space) -> None:
    """Charge the best set to the root's rooms, and add the spare vertices that fit."""
    for v in bitsets.members(space.best, space.graph.words, space.rank):
        _take(space, v)
    for v in range(space.graph.n - 1, -1, -1):
        _take(space, v)


@inlined
def _tabulate(space: _Space) -> None:
    count = 0
    for v in range(space.graph.n):
        space.rank[v] = count
        if bitsets.contains(space.candidates[0], v):
            for k in range(len(space.shifts)):
                table, size = space.tables[k], space.sizes[v, k] >> space.shifts[k]
                _add_item(table[count], table[count + 1], size, space.graph.weights[v])
            count += 1


@vectorised
def _add_item(before: Int64Array, after: Int64Array, size: int, weight: int) -> None:
    size = min(size, len(before))
    bitsets.copy_many(after, before, size)
    without, target = before[size:], after[size:]
    for room in range(len(target)):
        target[room] = max(without[room], before[room] + weight)


@inlined
def _most(space: _Space, depth: int, count: int) -> int:
    """Bound what the first candidates can add within the rooms at a depth."""
    most = space.tables[0, count, space.rooms[depth, 0] >> space.shifts[0]]
    for k in range(1, len(space.shifts)):
        most = min(most, space.tables[k, count, space.rooms[depth, k] >> space.shifts[k]])
    return int(most)


@inlined
def _next_branch(space: _Space, depth: int, budget: int) -> int:
    """Strike out candidates, up to the first that may gain more than the budget, or else -1."""
    table, candidates, shift = space.tables[0], space.candidates[depth], space.shifts[0]
    room, struck = space.rooms[depth, 0], 0
    for k in range(space.graph.words - 1, -1, -1):
        word = candidates[k]
        while word:
            v = 64 * k + 63 - leading_zeros(word)
            word ^= 1 << (v & 63)
            struck += 1
            rank, left = space.rank[v], max(room - space.sizes[v, 0], 0)
            is_hopeless = table[rank + 1, room >> shift] <= budget
            if is_hopeless or space.graph.weights[v] + table[rank, left >> shift] > budget:
                candidates[k] = word
                space.cover.work[0] += 3 * struck
                return -1 if is_hopeless else v
        candidates[k] = 0
    space.cover.work[0] += 3 * struck
    return -1


@inlined
def _search(space: _Space, floor: int) -> tuple[int, int]:
    """Return the optimum, or the floor if that is higher, and the number of nodes."""
    graph, work, totals = space.graph, space.cover.work, space.totals
    best, depth, nodes, work[0] = max(floor, totals[0]), 0, 1, 0
    credit = _COVER_TRIALS
    while depth >= 0 and work[0] <= SLICE:
        work[0] += 20 + 4 * graph.words + 4 * len(space.shifts)
        v = _next_branch(space, depth, best - totals[depth])
        if v < 0:
            depth -= 1
            continue
        total = totals[depth + 1] = totals[depth] + graph.weights[v]
        if not _fits(space, depth, v) or total + _most(space, depth + 1, space.rank[v]) <= best:
            continue
        nodes += 1
        _push(space, depth, v)
        if total > best:
            best = total
            bitsets.copy(space.best, space.chosen[depth + 1], graph.words)
        if bitsets.highest(space.candidates[depth + 1], graph.words) < 0:
            continue
        if credit > 0 or nodes % _COVER_SAMPLE == 0:
            credit = max(credit - 1, 0)
            bitsets.copy(space.uncovered, space.candidates[depth + 1], graph.words)
            cover_greedily(graph, space.cover, space.uncovered, best - total)
            if bitsets.highest(space.uncovered, graph.words) < 0:
                credit += _COVER_REWARD
                continue
        depth += 1
    return best, nodes


@inlined
def _push(space: _Space, depth: int, v: int) -> None:
    """Write the child that holds v at the next depth, where its rooms already are."""
    graph, child = space.graph, space.candidates[depth + 1]
    bitsets.copy(space.chosen[depth + 1], space.chosen[depth], graph.words)
    bitsets.add(space.chosen[depth + 1], v)
    bitsets.copy(child, space.fitting[space.rooms[depth + 1, 0] >> space.shifts[0]], graph.words)
    bitsets.intersect(child, space.candidates[depth], graph.words)
    bitsets.subtract(child, child, bitsets.row(graph, v), graph.words)
