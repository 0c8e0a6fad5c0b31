"""Local cuts, which follow no template (Applegate, Bixby, Chvátal and Cook, 2001).

On a ball of fractional vertices, is the point a mix of independent sets? Column generation covers
it with as little of them as possible. If that takes more than 1, the duals give a violated row.
They are scaled to small integers, and the vertices beside the ball are lifted in. The right side is
then the heaviest set by those integers, so no rounding can make a cut invalid.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.linear.cuts.balls import Ball, grow, is_fractional, new_ball, shrink
from lagrange_mwis.linear.cuts.covering import EXCESS, Cover, cover_point, new_cover
from lagrange_mwis.linear.cuts.diagram import Diagram, build, heaviest, new_diagram
from lagrange_mwis.linear.cuts.family import Family, Found, record_weighted

SIZE = 40  # fractional vertices in a ball, unless the caller says otherwise
_LIFTED = 3  # times that, the most vertices in a cut
_NODES = 2**13  # of a diagram
_LARGEST = 100  # coefficient
_ZERO = 1e-7


class _Cut(NamedTuple):
    """The coefficients of the ball's members, and room to weigh sets by them."""

    coefficients: Int64Array
    masked: Int64Array
    values: Int64Array  # by node of the diagram


def with_balls_of(size: int) -> Family:
    """Return the family of balls with so many vertices."""
    return Family("local", partial(_find, size=size))


def _find(graph: Graph, point: AnyArray, seeds: Int64Array, found: Found, size: int = SIZE) -> None:
    room = _LIFTED * size
    cut = _Cut(*np.zeros((2, room), np.int64), np.zeros(_NODES, np.int64))  # type: ignore[call-arg]
    ball, diagram = new_ball(graph, point, room), new_diagram(room, _NODES)
    _separate(seeds, size, found, ball, diagram, new_cover(_NODES), cut)


@kernel
def _separate(
    seeds: Int64Array,
    most: int,
    found: Found,
    ball: Ball,
    diagram: Diagram,
    cover: Cover,
    cut: _Cut,
) -> None:
    for seed in seeds:
        if found.is_done[seed] or not is_fractional(ball, seed):
            continue
        size = grow(ball, seed, most)
        while True:
            root = build(diagram, ball, size)
            if root:
                break
            found.work[0] += 40 * _NODES
            most = size = shrink(ball, size, 3 * size // 4)
        pivots = cover_point(cover, diagram, root, ball, size)
        found.work[0] += 400 * size + 30 * root + abs(pivots) * (root // 2 + 6 * size)
        for v in ball.members[: (size + 1) // 2]:
            found.is_done[v] = True
        if pivots > 0 and _round_duals(cut, cover.duals, diagram, root, ball, size):
            size = _record_lifted(found, cut, cover, diagram, root, ball, size)
        shrink(ball, size, 0)


@inlined
def _round_duals(
    cut: _Cut, duals: AnyArray, diagram: Diagram, root: int, ball: Ball, size: int
) -> bool:
    """Take the least multiple that is whole, or else round. Say whether that is still violated."""
    largest = _ZERO
    for v in range(size):
        largest = max(largest, duals[v])
    for top in range(1, _LARGEST + 1):
        error = 0.0
        for v in range(size):
            share = duals[v] / largest
            scaled = top * share if 0 < share <= 1 else 0.0  # even if it is not a number
            cut.coefficients[v] = int(scaled + 0.5)
            error = max(error, abs(scaled - cut.coefficients[v]))
        if error < 0.03:
            break
    value = 0.0
    for v in range(size):
        value += cut.coefficients[v] * ball.point[ball.members[v]]
    upper = heaviest(diagram, root, cut.coefficients, cut.values)
    return bool(value > (1 + EXCESS / 2) * upper)


@inlined
def _record_lifted(
    found: Found, cut: _Cut, cover: Cover, diagram: Diagram, root: int, ball: Ball, size: int
) -> int:
    """Give each vertex nearby, in turn, the largest coefficient that keeps the right side.

    Returns the number of members that the ball then has.
    """
    coefficients, upper = cut.coefficients, cut.values[root]
    count = _add_liftable(cut, cover, ball, size)
    support = total = _drop_zeros(cut, ball, size, count)
    for member in range(total):
        support -= coefficients[member] == 0
    while True:
        root = build(diagram, ball, total)
        if root or total == support:
            break
        found.work[0] += 40 * _NODES
        total = shrink(ball, total, support + (total - support) // 2)
    if not root:
        return total
    for member in range(support, total):
        for other in range(total):
            cut.masked[other] = coefficients[other]
        for v in adjacency_list(ball.indptr, ball.indices, ball.members[member]):
            if ball.place[v] >= 0:
                cut.masked[ball.place[v]] = 0
        rest = heaviest(diagram, root, cut.masked, cut.values)
        coefficients[member] = max(upper - rest, 0)
    found.work[0] += root * (45 + 3 * (total - support))
    upper = int(heaviest(diagram, root, coefficients, cut.values))
    record_weighted(found, ball.members[:total], coefficients, upper, ball.point)
    for v in ball.members[:support]:
        found.is_done[v] = True
    return total


@inlined
def _add_liftable(cut: _Cut, cover: Cover, ball: Ball, size: int) -> int:
    """List in the frontier the vertices that meet each set of the basis, as only those can gain."""
    frontier, count, kept = ball.frontier, 0, 0
    for member in range(size):
        if cut.coefficients[member]:
            for v in adjacency_list(ball.indptr, ball.indices, ball.members[member]):
                is_in_cut = ball.place[v] >= 0 and cut.coefficients[ball.place[v]] > 0
                if not (is_in_cut or ball.pull[v]):
                    frontier[count], ball.pull[v], count = v, 1, count + 1
    for v in frontier[:count]:
        ball.pull[v], near, meets_all = 0, 0, True
        for u in adjacency_list(ball.indptr, ball.indices, v):
            if ball.place[u] >= 0 and cut.coefficients[ball.place[u]]:
                near |= 1 << (ball.place[u] & 63)
        for members in cover.sets[:size]:
            meets_all &= members & near != 0
        if meets_all:  # The highest values come first.
            place, kept = kept, kept + 1
            while place and ball.point[frontier[place - 1]] < ball.point[v]:
                frontier[place], place = frontier[place - 1], place - 1
            frontier[place] = v
    return kept


@inlined
def _drop_zeros(cut: _Cut, ball: Ball, size: int, liftable: int) -> int:
    """Make the ball the cut's vertices, and then the liftable ones. Count them all."""
    shrink(ball, size, 0)
    total = 0
    for i in range(size + liftable):
        is_kept = i >= size or cut.coefficients[i] > 0
        if is_kept and total < len(ball.members):
            v = ball.members[i] if i < size else ball.frontier[i - size]
            cut.coefficients[total] = cut.coefficients[i] if i < size else 0
            ball.members[total], ball.place[v], total = v, total, total + 1
    return total


local = Family("local", _find)
