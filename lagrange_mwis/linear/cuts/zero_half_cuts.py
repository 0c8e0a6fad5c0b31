"""{0, ½}-cuts: half the sum of some rows, rounded down (Caprara and Fischetti, 1996).

If the right sides have an odd sum, the cut is violated when the rows' slacks and the values of the
vertices with an odd coefficient add up to less than 1. Elimination modulo 2 looks for such sums
(Koster, Zymolka and Kutschka, 2009), within one ball of fractional vertices at a time.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.instructions import trailing_zeros
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.linear.cuts.balls import FRACTIONAL, Ball, grow, is_fractional, new_ball, shrink
from lagrange_mwis.linear.cuts.family import Family, Found, record_weighted
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.stab import clique_rows

_COLUMN_WORDS, _ROW_WORDS = 4, 8  # The last bit of the columns is the parity of the right side.
_SIZE, _ROWS = 64 * _COLUMN_WORDS - 1, 64 * _ROW_WORDS
_SLACK, _COST = 0.1, 0.9  # the most of a row that is used, and of a sum that gives a cut
_CUTS_PER_VERTEX = 1 / 12


class _Tight(NamedTuple):
    """Rows with little slack, and those that hold each vertex."""

    starts: Int64Array
    members: Int32Array
    coefficients: Int64Array
    upper: Int64Array
    slack: AnyArray
    holder_starts: Int64Array
    holders: Int32Array


class _System(NamedTuple):
    """The rows that meet a ball, as they are added to each other."""

    rows: Int32Array
    # For each: its odd columns, the parity of its right side, and the rows whose sum it is.
    bits: Int64Array
    costs: AnyArray  # for each: at least the slack of that sum, or infinity once it is used up
    is_pivot: AnyArray
    columns: Int32Array  # the members by falling value
    met_by: Int32Array  # by tight row: the last seed whose ball it met
    sums: Int64Array  # by vertex, and 0 between two uses
    coefficients: Int64Array


def from_rows(rows: Rows, point: AnyArray) -> Family:
    """Return the family that adds up these rows at this point. They must be in integers."""
    return Family("zero-half", partial(_find, tight=_tight(rows, point)))


def _tight(rows: Rows, point: AnyArray) -> _Tight:
    slack = (rows.upper - rows.matrix @ point).clip(min=0)
    is_open = (point > FRACTIONAL) & (point < 1 - FRACTIONAL)
    kept = np.flatnonzero((slack < _SLACK) & (rows.matrix @ is_open > 0))
    by_vertex = (matrix := rows.matrix[kept]).tocsc()
    return _Tight(
        matrix.indptr.astype(np.int64),
        matrix.indices.astype(np.int32),
        matrix.data.astype(np.int64),
        rows.upper[kept].astype(np.int64),
        slack[kept],
        by_vertex.indptr.astype(np.int64),
        by_vertex.indices.astype(np.int32),
    )


def _find(
    graph: Graph,
    point: AnyArray,
    seeds: Int64Array,
    found: Found,
    tight: _Tight | None = None,
) -> None:
    tight = tight or _tight(clique_rows(graph), point)
    system = _System(
        np.zeros(_ROWS, np.int32),
        np.zeros((_ROWS, _COLUMN_WORDS + _ROW_WORDS), np.int64),
        np.zeros(_ROWS),
        np.zeros(_ROWS, np.bool_),
        np.zeros(_SIZE, np.int32),
        np.full(len(tight.upper), -1, np.int32),
        *np.zeros((2, graph.n), np.int64),
    )
    _separate(seeds, found, new_ball(graph, point, _SIZE), tight, system)


@kernel
def _separate(seeds: Int64Array, found: Found, ball: Ball, tight: _Tight, system: _System) -> None:
    for seed in seeds:
        if found.is_done[seed] or not is_fractional(ball, seed):
            continue
        size = grow(ball, seed, _SIZE)
        count = _load(system, tight, ball, size)
        most = found.total[0] + 1 + int(_CUTS_PER_VERTEX * size)
        for i in range(size):
            found.is_done[ball.members[i]] |= 2 * i <= size or size < _SIZE
            place = i
            while place and _value(ball, system.columns[place - 1]) < _value(ball, i):
                system.columns[place], place = system.columns[place - 1], place - 1
            system.columns[place] = i
        for column in system.columns[:size]:
            if found.total[0] < most:
                _eliminate(system, count, column, found, tight, ball)
        found.work[0] += size * (1500 + 6 * count)
        shrink(ball, size, 0)


@inlined
def _value(ball: Ball, member: int) -> float:
    return ball.point[ball.members[member]]  # type: ignore[no-any-return]


@inlined
def _load(system: _System, tight: _Tight, ball: Ball, size: int) -> int:
    """Gather the rows. An odd coefficient outside the ball is rounded to the nearer bound."""
    count = 0
    for v in ball.members[:size]:
        for row in tight.holders[tight.holder_starts[v] : tight.holder_starts[v + 1]]:
            if system.met_by[row] == ball.members[0] or count == _ROWS:
                continue
            system.met_by[row], bits = ball.members[0], system.bits[count]
            bitsets.fill(bits, len(bits), 0)
            cost, parity = tight.slack[row], tight.upper[row]
            for k in range(tight.starts[row], tight.starts[row + 1]):
                u = tight.members[k]
                if tight.coefficients[k] & 1 and ball.place[u] >= 0:
                    bitsets.add(bits, ball.place[u])
                elif tight.coefficients[k] & 1:
                    cost += min(ball.point[u], 1 - ball.point[u])
                    parity += ball.point[u] > 0.5
            if parity & 1:
                bitsets.add(bits, _SIZE)
            bitsets.add(bits, _SIZE + 1 + count)
            system.rows[count], system.is_pivot[count] = row, False
            system.costs[count] = cost + 1e-4  # Of two sums, that of fewer rows wins.
            count += cost < _COST
    return count


@inlined
def _eliminate(
    system: _System, count: int, column: int, found: Found, tight: _Tight, ball: Ball
) -> None:
    """Add the cheapest row that has this column to all others that have it."""
    bits, costs, pivot = system.bits, system.costs, -1
    for i in range(count):
        is_eligible = bitsets.contains(bits[i], column) and not system.is_pivot[i]
        if is_eligible and costs[i] < _COST and (pivot < 0 or costs[i] < costs[pivot]):
            pivot = i
    if pivot < 0:
        return
    system.is_pivot[pivot] = True
    for i in range(count):
        if bitsets.contains(bits[i], column) and not system.is_pivot[i] and costs[i] < _COST:
            for k in range(_COLUMN_WORDS + _ROW_WORDS):
                bits[i, k] ^= bits[pivot, k]
            costs[i] += costs[pivot]
            if bitsets.contains(bits[i], _SIZE) and _is_violated(bits[i], costs[i], ball):
                _record_sum(system, bits[i], found, tight, ball)
                costs[i] = np.inf


@inlined
def _is_violated(bits: Int64Array, cost: float, ball: Ball) -> bool:
    for k in range(_COLUMN_WORDS):
        word = bits[k]
        while word and cost < _COST:
            member = 64 * k + trailing_zeros(word)
            word ^= 1 << (member & 63)
            cost += _value(ball, member) if member < _SIZE else 0
    return cost < _COST


@inlined
def _record_sum(system: _System, bits: Int64Array, found: Found, tight: _Tight, ball: Ball) -> None:
    """Add up the rows in integers, with x <= 1 where that is tight, and halve them."""
    sums, vertices, count, upper = system.sums, ball.frontier, 0, 0
    for k in range(_ROW_WORDS):
        word = bits[_COLUMN_WORDS + k]
        while word:
            bit = trailing_zeros(word)
            row, word = system.rows[64 * k + bit], word ^ 1 << bit
            upper += tight.upper[row]
            for entry in range(tight.starts[row], tight.starts[row + 1]):
                v = tight.members[entry]
                if sums[v] == 0:
                    vertices[count], count = v, count + 1
                sums[v] += tight.coefficients[entry]
    for i, v in enumerate(vertices[:count]):
        rounds_up = sums[v] & 1 and ball.place[v] < 0 and ball.point[v] > 0.5
        system.coefficients[i], sums[v] = (sums[v] + rounds_up) >> 1, 0
        upper += rounds_up
    found.work[0] += 100 * count
    record_weighted(found, vertices[:count], system.coefficients, upper >> 1, ball.point)


zero_half = Family("zero-half", _find)
