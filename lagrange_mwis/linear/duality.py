"""Safe bounds by weak duality, which holds for any duals (Neumaier and Shcherbina, 2004)."""

import math
from fractions import Fraction

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.linear.pool import EPSILON
from lagrange_mwis.linear.program import Program, Rows, entries

_PLAIN_BITS, _PLAIN_SIZE = 20, 2**32  # of a number that is taken to be exact
_DENOMINATOR = 10**6
_ROOM, _FARTHEST = 1e-9, 1e14  # a derived bound's margin, of its row's size; the largest of use


def loosened(program: Program) -> Rows:
    """Widen each row whose numbers may have been rounded, so that it holds in exact arithmetic."""
    matrix, lower, upper = program.rows
    sides, odd = np.nan_to_num([lower, upper], posinf=0, neginf=0), matrix.astype(np.float64)
    odd.data = _may_be_rounded(odd.data).astype(np.float64)
    is_rounded = (odd.sum(axis=1) > 0) | _may_be_rounded(sides).any(axis=0)
    reach = np.nan_to_num(np.abs(program.box()), posinf=1).max(axis=0)
    room = 8 * EPSILON * is_rounded * (abs(matrix) @ reach + np.abs(sides).max(axis=0))
    return Rows(matrix, lower - room, upper + room)


def boxed(program: Program) -> Program:
    """Replace infinite bounds by whole numbers that keep an optimum, where single rows show any."""
    rows, box, count = program.rows.halves()[0], program.box().copy(), math.inf
    rows.matrix.eliminate_zeros()
    while 0 < np.isinf(box).sum() < count:
        count = np.isinf(box).sum()
        box[1] = _ceilings(program.costs, rows, box)
        box[0] = -_ceilings(-program.costs, rows._replace(matrix=-rows.matrix), -box[::-1])
    return program._replace(ranges=box)


def _ceilings(costs: AnyArray, rows: Rows, box: AnyArray) -> AnyArray:
    """Find upper bounds under rows a x <= b, for the variables that have none.

    A row with a > 0 forbids high values. And a variable that gains nothing need not pass the value
    from which on all its rows with a < 0 hold, whatever the others are.
    """
    row = np.arange(rows.size).repeat(np.diff(rows.matrix.indptr))
    column, a = rows.matrix.indices, rows.matrix.data

    def meeting(terms: AnyArray) -> AnyArray:
        """Return for each entry where its row is tight, if the other entries have these terms."""
        is_open, finite = np.isinf(terms), np.nan_to_num(terms, posinf=0, neginf=0)
        others, sides = np.bincount(row, finite)[row] - finite, rows.upper[row]
        room = _ROOM * (np.bincount(row, np.abs(finite))[row] + np.abs(sides)) / np.abs(a)
        is_known = np.bincount(row, is_open)[row] == is_open
        return np.where(is_known, (sides - others) / a + room, np.inf)

    least, most = np.sort(a * box[:, column], axis=0)
    allowed, needed = np.full(len(costs), np.inf), np.where(costs > 0, np.inf, 0)
    np.minimum.at(allowed, column[a > 0], meeting(least)[a > 0])
    np.maximum.at(needed, column[a < 0], meeting(most)[a < 0])
    found = np.maximum(np.ceil(np.minimum(allowed, needed)), box[0])
    return np.asarray(np.where(np.isinf(box[1]) & (np.abs(found) <= _FARTHEST), found, box[1]))


def dual_bound(program: Program, duals: AnyArray) -> float:
    """Bound the program, perhaps by infinity. A margin covers every rounding, in its data too."""
    box, matrix = program.box(), program.rows.matrix
    duals, sides = _with_sides(program.rows, duals)
    reduced, lengths = program.costs - duals @ matrix, np.bincount(matrix.indices, None, len(box.T))
    error = EPSILON * (lengths + 4) * (np.abs(program.costs) + np.abs(duals) @ abs(matrix))
    # The true reduced cost is within that error, and a product is largest at a corner.
    with np.errstate(invalid="ignore"):
        corners = np.array([end * (reduced + sign * error) for end in box for sign in (-1, 1)])
    terms = np.append(np.where(np.isnan(corners), 0, corners).max(axis=0), duals * sides)
    if not np.isfinite(terms).all():
        return math.inf
    return math.fsum([*terms.tolist(), 2 * EPSILON * np.abs(terms).sum()])


def exact_bound(program: Program, duals: AnyArray) -> Fraction | float:
    """Bound a program whose costs are fractions, by the simple fractions nearest to the duals."""
    if not np.isfinite(duals).all():
        return math.inf
    duals, sides = _with_sides(loosened(program), duals)
    used, reduced, bound = np.flatnonzero(duals), list(program.costs), Fraction(0)
    for i, pairs in zip(used, entries(program.rows.matrix[used]), strict=True):
        dual = Fraction(duals[i]).limit_denominator(_DENOMINATOR)
        bound += dual * Fraction(sides[i])
        for j, value in pairs:
            reduced[j] -= dual * Fraction(value)
    for cost, lower, upper in zip(reduced, *program.box().tolist(), strict=True):
        if cost and math.isinf(end := upper if cost > 0 else lower):
            return math.inf
        bound += cost and cost * Fraction(end)
    return bound


def proves_infeasible(program: Program, ray: AnyArray | None) -> bool:
    """Check a solver's proof: by these duals, costs of 0 have a bound that is below 0."""
    if ray is None or not np.isfinite(ray).all():
        return False
    return dual_bound(program._replace(costs=np.zeros(len(program.costs))), ray) < 0


def _with_sides(rows: Rows, duals: AnyArray) -> tuple[AnyArray, AnyArray]:
    """Pair each dual with the side that it prices. Both are 0 if the row lacks that side."""
    sides = np.where(duals > 0, rows.upper, rows.lower)
    usable = np.isfinite(sides)
    return np.where(usable, duals, 0), np.where(usable, sides, 0)


def _may_be_rounded(values: AnyArray) -> BoolArray:
    sizes = np.abs(values).clip(max=_PLAIN_SIZE)
    return np.asarray((sizes == _PLAIN_SIZE) | (np.ldexp(sizes, _PLAIN_BITS) % 1 != 0))
