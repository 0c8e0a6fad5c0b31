"""The dual simplex method for small packing programs, as helpers of a kernel.

The program is to maximise w x within A x + s = b, s >= 0 and 0 <= x <= 1. Only the part of the
basis that is no identity is inverted: the basic variables, in the tight rows. That inverse is
dense, so a pivot is one pass over it, and going back to an earlier basis is one copy. The leaving
variable is chosen by steepest edge (Forrest and Goldfarb, 1992), the entering one by Harris's test.

Nothing rests on its accuracy. `safe_bound` holds for whatever duals it has reached.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, vectorised
from lagrange_mwis.linear.pool import EPSILON
from lagrange_mwis.linear.program import Matrix, Rows

_INFEASIBLE, _DUAL_SLACK, _LEAST_PIVOT, _ZERO = 1e-7, 1e-11, 1e-6, 1e-11
_NOISE = 1e-6  # of the largest weight


class _Lists(NamedTuple):
    """A sparse matrix, by rows or by columns."""

    starts: Int64Array
    places: Int32Array
    entries: AnyArray


class Basis(NamedTuple):
    """All that pivots and bounds change. Vectors list the n variables, and then the slacks."""

    block: AnyArray  # the memory of all but the inverse, which is only ever copied
    values: AnyArray
    costs: AnyArray  # reduced, and in units of the largest weight
    norms: AnyArray  # squared, of each basic variable's row in the whole inverse
    lower: AnyArray
    upper: AnyArray
    direction: AnyArray  # in which a variable may move; 0 if it is basic or fixed
    objective: AnyArray  # one number
    place: Int64Array  # in `basic` or `tight`, or else -1
    basic: Int64Array
    tight: Int64Array  # slacks
    size: Int64Array  # one number: how many of each there are
    inverse: AnyArray  # with a row for each tight slack


class DenseSimplex(NamedTuple):
    """A program, its basis, and room for a pivot."""

    by_row: _Lists
    by_column: _Lists  # Its places are slacks.
    weights: AnyArray
    sides: AnyArray
    unit: float
    basis: Basis
    row: AnyArray  # the leaving variable's row of the tableau, on the n variables
    column: AnyArray  # by variable: the entering column, or how the moves so far fill each row
    edges: AnyArray  # by variable: the product of its row of the inverse with the leaving one's
    short_row: AnyArray  # the same three, by place
    short_column: AnyArray
    short_edges: AnyArray
    listed: Int64Array
    work: Int64Array  # one counter, in about nanoseconds


def new_simplex(
    weights: Int64Array, rows: Rows, is_basic: BoolArray, point: AnyArray
) -> DenseSimplex:
    """Take up another solver's optimal basis. Raises `LinAlgError` if that is singular."""
    n, total, room = len(weights), len(is_basic), min(rows.matrix.shape) + 1
    block = np.zeros(7 * total + 2 * room + 2)
    *vectors, objective = np.split(block[: 6 * total + 1], total * np.arange(1, 7))
    numbers = np.split(block[6 * total + 1 :].view(np.int64), total + room * np.arange(3))
    basis = Basis(block, *vectors, objective, *numbers, np.empty((room, room)))  # type: ignore[arg-type, call-arg]
    basis.upper[:n], basis.upper[n:] = 1, np.inf
    basis.direction[:] = np.append(np.where(point > 0.5, -1, 1), np.ones(rows.size)) * ~is_basic
    _factorise(basis, weights / (unit := float(weights.max())), rows, 0.1 / n / unit)
    lists = _lists(rows.matrix, 0), _lists(rows.matrix.T.tocsr(), n)
    vectors = [np.zeros(n), *np.zeros((2, total)), *np.zeros((3, room))]
    counters = np.zeros(total, np.int64), np.zeros(1, np.int64)
    counters[1][0] = 300_000 + 30 * rows.matrix.nnz + int(basis.size[0]) ** 3 // 15
    return DenseSimplex(*lists, 1.0 * weights, rows.upper, unit, basis, *vectors, *counters)  # type: ignore[arg-type, call-arg]


def _factorise(basis: Basis, weights: AnyArray, rows: Rows, most_noise: float) -> None:
    """Work out all else from the directions. Noise in the costs breaks ties that would stall it."""
    n, direction = len(weights), basis.direction
    basic, tight = np.flatnonzero(direction[:n] == 0), np.flatnonzero(direction[n:])
    columns, size = rows.matrix[:, basic], len(basic)
    inverse = np.linalg.inv(columns[tight].toarray())
    basis.inverse[:size, :size], basis.size[0] = inverse.T, size
    basis.basic[:size], basis.tight[:size], basis.place[:] = basic, n + tight, -1
    basis.place[basic] = basis.place[n + tight] = np.arange(size)
    point = 1.0 * (direction[:n] < 0)
    point[basic] = inverse @ (rows.upper - rows.matrix @ point)[tight]
    basis.values[:] = np.append(point, rows.upper - rows.matrix @ point)
    basis.objective[0], duals = weights @ point, np.zeros(rows.size)
    duals[tight] = weights[basic] @ inverse
    noise = np.random.default_rng(0).random(len(direction)) * min(_NOISE, most_noise)
    losses = -direction * np.append(weights - duals @ rows.matrix, -duals)
    basis.costs[:] = -direction * (losses.clip(min=0) + noise)
    basis.norms[:] = 1
    basis.norms[basic] = np.square(inverse).sum(axis=1)
    basis.norms[n:] += np.square(columns.astype(np.float32) @ inverse.astype(np.float32)).sum(
        axis=1
    )


def _lists(matrix: Matrix, first: int) -> _Lists:
    places = (matrix.indices + first).astype(np.int32)
    return _Lists(matrix.indptr.astype(np.int64), places, matrix.data)


@inlined
def value(simplex: DenseSimplex) -> float:
    """Return the dual objective, which falls with each pivot. It is only an estimate."""
    return simplex.basis.objective[0] * simplex.unit  # type: ignore[no-any-return]


@inlined
def fix(simplex: DenseSimplex, v: int, level: float) -> None:
    """Fix a variable at 0 or 1. That counts from the next `settle` or `optimise`."""
    basis = simplex.basis
    basis.lower[v], basis.upper[v], basis.direction[v] = level, level, 0
    if basis.place[v] < 0 and abs(level - basis.values[v]) > 0.5:
        _move(simplex, v, level - basis.values[v])


@inlined
def settle(simplex: DenseSimplex) -> None:
    """Let the basic variables follow those that were fixed."""
    _solve_column(simplex)
    _expand(simplex, simplex.short_column, simplex.column)
    _step(simplex, 1.0)


@inlined
def optimise(simplex: DenseSimplex, cutoff: float, pivots: int) -> bool:
    """Pivot to the optimum or below the cutoff. Says whether so many pivots were enough."""
    basis = simplex.basis
    settle(simplex)
    for _ in range(pivots):
        leaving = _most_infeasible(basis)
        if leaving < 0 or value(simplex) < cutoff:
            return True
        excess = basis.values[leaving] - basis.lower[leaving]
        excess = excess if excess < 0 else basis.values[leaving] - basis.upper[leaving]
        _compute_row(simplex, leaving)
        entering, entry = _ratio_test(simplex, 1.0 if excess > 0 else -1.0)
        if entering < 0:
            return True
        _pivot(simplex, leaving, entering, entry, excess)
    return False


@inlined
def safe_bound(simplex: DenseSimplex, reduced: AnyArray) -> float:
    """Work out the reduced weights and their bound afresh, with a margin for every rounding."""
    basis, n, total, size = simplex.basis, len(simplex.weights), 0.0, 0.0
    for v in range(n):
        reduced[v], size = simplex.weights[v], size + simplex.weights[v]
    for slack in basis.tight[: basis.size[0]]:
        dual = -basis.costs[slack] * simplex.unit
        if 0 < dual < np.inf:
            total += dual * simplex.sides[slack - n]
            simplex.work[0] += _add_list(reduced, simplex.by_row, slack - n, -dual)
    size += total
    for v in range(n):
        size += simplex.weights[v] - reduced[v]
        total += reduced[v] * (basis.upper[v] if reduced[v] > 0 else basis.lower[v])
    simplex.work[0] += 3 * n
    return total + 2 * EPSILON * (n + basis.size[0] + 4) * size  # type: ignore[no-any-return]


@inlined
def store(simplex: DenseSimplex, stack: AnyArray, start: int, is_loading: bool) -> int:
    """Copy the basis to a stack or back, and return where it ends there."""
    basis, end = simplex.basis, start + len(simplex.basis.block)
    _copy(stack[start:end], basis.block, is_loading)
    size = basis.size[0]
    for r in range(size):
        _copy(stack[end : end + size], basis.inverse[r], is_loading)
        end += size
    simplex.work[0] += (end - start) // 6
    return end


@vectorised
def _copy(stored: AnyArray, live: AnyArray, is_loading: bool) -> None:
    if is_loading:
        for i in range(len(stored)):
            live[i] = stored[i]
    else:
        for i in range(len(stored)):
            stored[i] = live[i]


@inlined
def _most_infeasible(basis: Basis) -> int:
    """Choose among the basic variables. Errors in the inverse move the tight slacks too."""
    best, score = -1, 0.0
    for v in range(len(basis.values)):
        excess = max(basis.lower[v] - basis.values[v], basis.values[v] - basis.upper[v])
        if excess > _INFEASIBLE and excess * excess > score * basis.norms[v]:
            is_slack, has_place = basis.upper[v] > 1, basis.place[v] >= 0
            if is_slack != has_place:
                best, score = v, excess * excess / basis.norms[v]
    return best


@inlined
def _compute_row(simplex: DenseSimplex, leaving: int) -> None:
    """Express the leaving variable by the tight slacks, and then by the variables."""
    basis, n, count = simplex.basis, len(simplex.weights), 1
    factors, size = simplex.short_edges, simplex.basis.size[0]
    _clear(simplex.row)
    simplex.listed[0], factors[0] = basis.place[leaving], 1
    if leaving >= n:
        lists, count = simplex.by_row, 0
        for k in range(lists.starts[leaving - n], lists.starts[leaving - n + 1]):
            v = lists.places[k]
            simplex.listed[count], factors[count] = basis.place[v], -lists.entries[k]
            simplex.row[v], count = lists.entries[k], count + (basis.place[v] >= 0)
    for r in range(size):
        entry = 0.0
        for i in range(count):
            entry += factors[i] * basis.inverse[r, simplex.listed[i]]
        simplex.short_row[r] = entry if abs(entry) > _ZERO else 0
    for r in range(size):
        if simplex.short_row[r]:
            row = basis.tight[r] - n
            simplex.work[0] += _add_list(simplex.row, simplex.by_row, row, simplex.short_row[r])
    simplex.work[0] += size * count // 2


@inlined
def _ratio_test(simplex: DenseSimplex, sign: float) -> tuple[int, float]:
    """Of the variables whose costs change sign about first, choose that with the largest entry."""
    basis, n, count, limit = simplex.basis, len(simplex.weights), 0, np.inf
    for v in range(n):
        simplex.listed[count] = v
        count += sign * simplex.row[v] * basis.direction[v] > _LEAST_PIVOT
    for r in range(basis.size[0]):
        simplex.listed[count] = basis.tight[r]
        count += sign * simplex.short_row[r] > _LEAST_PIVOT
    for v in simplex.listed[:count]:
        limit = min(limit, (abs(basis.costs[v]) + _DUAL_SLACK) / abs(_entry(simplex, v)))
    entering, largest = -1, 0.0
    for v in simplex.listed[:count]:
        entry = _entry(simplex, v)
        if abs(basis.costs[v]) <= limit * abs(entry) and abs(entry) > abs(largest):
            entering, largest = v, entry
    return entering, largest


@inlined
def _entry(simplex: DenseSimplex, v: int) -> float:
    return simplex.row[v] if v < len(simplex.row) else simplex.short_row[simplex.basis.place[v]]  # type: ignore[no-any-return]


@inlined
def _pivot(simplex: DenseSimplex, leaving: int, entering: int, entry: float, excess: float) -> None:
    basis, n, size = simplex.basis, len(simplex.weights), simplex.basis.size[0]
    ratio, norm = basis.costs[entering] / entry, 1.0 * (leaving >= n)
    basis.objective[0] += ratio * excess
    _add_scaled(basis.costs, simplex.row, -ratio, n)
    if entering < n:
        _add_list(simplex.column, simplex.by_column, entering, 1.0)
    else:
        simplex.column[entering] = 1
    _solve_column(simplex)
    _clear(simplex.short_edges[:size])
    for r in range(size):
        factor = simplex.short_row[r]
        if factor:
            basis.costs[basis.tight[r]] -= ratio * factor
            _update_row(simplex, basis.inverse[r], factor, factor / entry, size)
            norm, simplex.work[0] = norm + factor * factor, simplex.work[0] + 10 + size // 4
    _expand(simplex, simplex.short_column, simplex.column)
    _expand(simplex, simplex.short_edges, simplex.edges)
    _update_norms(simplex, 1 / entry, norm)
    _step(simplex, excess / entry)
    _exchange(simplex, leaving, entering, entry)
    basis.values[entering] += excess / entry
    basis.values[leaving] = basis.upper[leaving] if excess > 0 else basis.lower[leaving]
    basis.costs[entering], basis.costs[leaving] = 0, -ratio
    basis.norms[entering], basis.direction[entering] = norm / (entry * entry), 0
    basis.direction[leaving] = (basis.lower[leaving] < basis.upper[leaving]) * -np.sign(excess)
    simplex.work[0] += 400 + 3 * len(basis.values) + 3 * n + 15 * size


@inlined
def _exchange(simplex: DenseSimplex, leaving: int, entering: int, entry: float) -> None:
    """Give the inverse a row or a column more, and take one away."""
    basis, n, size = simplex.basis, len(simplex.weights), simplex.basis.size[0]
    inverse, place, rows, columns = basis.inverse, basis.place, size, size
    if leaving >= n:
        for c in range(size):
            inverse[size, c] = -simplex.short_column[c] / entry
        basis.tight[size], place[leaving], simplex.short_row[size] = leaving, size, 1
        rows += 1
    if entering < n:
        for r in range(rows):
            inverse[r, size] = simplex.short_row[r] / entry
        basis.basic[size], place[entering] = entering, size
        columns += 1
    if leaving < n:
        columns -= 1
        for r in range(rows):
            inverse[r, place[leaving]] = inverse[r, columns]
        _remove(basis.basic, place, leaving, columns)
    if entering >= n:
        rows -= 1
        for c in range(columns):
            inverse[place[entering], c] = inverse[rows, c]
        _remove(basis.tight, place, entering, rows)
    basis.size[0] = rows


@inlined
def _remove(listed: Int64Array, place: Int64Array, v: int, last: int) -> None:
    listed[place[v]] = listed[last]
    place[listed[last]] = place[v]
    place[v] = -1


@inlined
def _move(simplex: DenseSimplex, v: int, distance: float) -> None:
    simplex.basis.values[v] += distance
    simplex.basis.objective[0] += distance * simplex.basis.costs[v]
    _add_list(simplex.column, simplex.by_column, v, distance)


@inlined
def _solve_column(simplex: DenseSimplex) -> None:
    """Multiply the tight rows of the column by the inverse."""
    basis, size = simplex.basis, simplex.basis.size[0]
    _clear(simplex.short_column[:size])
    for r in range(size):
        if simplex.column[basis.tight[r]]:
            _add_scaled(
                simplex.short_column, basis.inverse[r], simplex.column[basis.tight[r]], size
            )
            simplex.work[0] += size // 6


@inlined
def _expand(simplex: DenseSimplex, short: AnyArray, whole: AnyArray) -> None:
    """Add what a change of the basic variables does to them and to the slacks."""
    for c in range(simplex.basis.size[0]):
        if abs(short[c]) > _ZERO:
            v = simplex.basis.basic[c]
            whole[v] = short[c]
            simplex.work[0] += _add_list(whole, simplex.by_column, v, -short[c])


@inlined
def _add_list(target: AnyArray, lists: _Lists, i: int, factor: float) -> int:
    """Add a multiple of one row or column, and return the work."""
    start, end = lists.starts[i], lists.starts[i + 1]
    for k in range(start, end):
        target[lists.places[k]] += factor * lists.entries[k]
    return 6 + 2 * (end - start) // 3  # type: ignore[no-any-return]


@vectorised
def _step(simplex: DenseSimplex, length: float) -> None:
    values, column = simplex.basis.values, simplex.column
    for v in range(len(values)):
        values[v], column[v] = values[v] - length * column[v], 0


@vectorised
def _update_norms(simplex: DenseSimplex, scale: float, norm: float) -> None:
    norms, column, edges = simplex.basis.norms, simplex.column, simplex.edges
    for v in range(len(norms)):
        factor = scale * column[v]
        updated = norms[v] + factor * (factor * norm - 2 * edges[v])
        norms[v], edges[v] = updated if updated > 1e-4 else 1e-4, 0


@vectorised
def _update_row(
    simplex: DenseSimplex, row: AnyArray, factor: float, multiple: float, size: int
) -> None:
    edges, column = simplex.short_edges, simplex.short_column
    for c in range(size):
        edges[c] += factor * row[c]
        row[c] -= multiple * column[c]


@vectorised
def _add_scaled(target: AnyArray, source: AnyArray, factor: float, size: int) -> None:
    for i in range(size):
        target[i] += factor * source[i]


@vectorised
def _clear(vector: AnyArray) -> None:
    for i in range(len(vector)):
        vector[i] = 0
