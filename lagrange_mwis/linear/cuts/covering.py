"""The least amount of independent sets that covers a point on a ball, by column generation.

It is the simplex method with a dense inverse in single precision. Its duals only suggest a cut, so
their errors can do no harm.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.instructions import FLOATS, add_multiple
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.linear.cuts.balls import Ball
from lagrange_mwis.linear.cuts.diagram import Diagram, heaviest, list_heaviest

MOST = 128  # members
EXCESS = 2e-3  # A cover of up to 1 and this much counts as a mix.
_PIVOTS = 30  # for each member, at most
_ZERO, _TIE = 2e-4, 1e-5
_DISTRUST = 0.05  # the share of the basis's own duals in the prices
_COLUMN, _MIX = MOST * MOST, MOST * MOST + MOST  # where these rows begin, below the inverse


class Cover(NamedTuple):
    """A basis. Each of its columns is an independent set, or the surplus of one member."""

    table: AnyArray  # Row v is the mix of the columns that gives member v alone.
    sets: Int64Array  # by column: bit v % 64 for each member v, and all bits for a surplus
    duals: AnyArray
    prices: AnyArray
    centre: AnyArray
    entering: Int32Array
    values: AnyArray  # by node of the diagram


def new_cover(nodes: int) -> Cover:
    """Make room for diagrams with so many nodes."""
    return Cover(  # type: ignore[call-arg]
        np.zeros(_MIX + MOST, np.float32),
        np.zeros(MOST, np.int64),
        *np.zeros((3, MOST), np.float32),
        np.zeros(MOST, np.int32),
        np.zeros(nodes, np.float32),
    )


@inlined
def cover_point(cover: Cover, diagram: Diagram, root: int, ball: Ball, size: int) -> int:
    """Pivot from the singletons. Returns the number of pivots, negated if the point is a mix."""
    table, duals, total = cover.table, cover.duals, 0.0
    for v in range(size):
        _clear_row(table, MOST * v, size)
    _clear_row(table, _MIX, size)
    for v in range(size):
        table[MOST * v + v], duals[v], cover.sets[v] = 1, 1, 1 << (v & 63)
        # Ties would stall it, so each value is lowered by a little of its own.
        table[_MIX + v] = ball.point[ball.members[v]] * (1 - 1e-5 * (1 + v * 37 % 101))
        total += table[_MIX + v]
    centre, prices, least, distrust = cover.centre, cover.prices, 0.0, _DISTRUST
    for v in range(size):
        centre[v] = 0
    for pivots in range(1, _PIVOTS * size):
        if total <= 1 + EXCESS:
            return -pivots
        lowest, pull = 0, np.float32(max(1 - distrust, 0))
        for v in range(size):
            lowest = v if duals[v] < duals[lowest] else lowest
            prices[v] = duals[v] + pull * (centre[v] - duals[v]) + np.float32(_TIE)
        if duals[lowest] < -_ZERO:
            cover.entering[0], count, sign, gain = lowest, 1, -1, -duals[lowest]
        else:
            most, value = heaviest(diagram, root, prices, cover.values), 0.0
            for v in range(size):
                value += prices[v] * ball.point[ball.members[v]]
            if value > least * most:
                least = value / most
                for v in range(size):
                    centre[v] = prices[v] / most
            count, sign, gain = (
                list_heaviest(diagram, root, cover.values, cover.entering),
                1,
                np.float32(-1),
            )
            for v in cover.entering[:count]:
                gain += duals[v]
            if gain <= 5 * _ZERO:
                if not pull:
                    break
                distrust *= 4
                continue
        distrust = _DISTRUST
        total -= gain * _pivot(cover, size, count, sign, gain)
    return pivots


@inlined
def _pivot(cover: Cover, size: int, count: int, sign: int, gain: float) -> float:
    """Bring the entering column into the basis, and return its share of the mix."""
    table, leaving, speed, members = cover.table, 0, np.float32(0), 0
    _clear_row(table, _COLUMN, size)
    for v in cover.entering[:count]:
        _add_row(table, _COLUMN, MOST * v, sign, size)
        members |= 1 << (v & 63)
    for i in range(size):
        inverse_step = (table[_COLUMN + i] - np.float32(_ZERO)) / (
            abs(table[_MIX + i]) + np.float32(1e-7)
        )
        leaving, speed = (i, inverse_step) if inverse_step > speed else (leaving, speed)
    if not speed:  # Only rounding can leave no column to go.
        return 0
    scale, cover.sets[leaving] = 1 / table[_COLUMN + leaving], members if sign > 0 else -1
    table[_COLUMN + leaving] -= 1
    for v in range(size):
        factor = table[MOST * v + leaving] * scale
        cover.duals[v] -= gain * factor
        _add_row(table, MOST * v, _COLUMN, -factor, size)
    share = table[_MIX + leaving] * scale
    _add_row(table, _MIX, _COLUMN, -share, size)
    return share  # type: ignore[no-any-return]


@inlined
def _add_row(table: AnyArray, target: int, source: int, factor: float, size: int) -> None:
    for k in range(0, size, FLOATS):
        add_multiple(table, target + k, source + k, factor)


@inlined
def _clear_row(table: AnyArray, row: int, size: int) -> None:
    _add_row(table, row, row, -1, size)
