"""Side constraints as rows of floats.

A MILP solver may wrongly accept or reject a set when a row's coefficients differ by many orders of
magnitude, or only in their last digits. So it gets a row of small integers that every allowed set
meets. If its answer breaks the true constraint, it gets a cover inequality too, and tries again.
"""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from lagrange_mwis.constraints.inequalities import Inequality
from lagrange_mwis.constraints.knapsack import IntegerRow, Knapsack
from lagrange_mwis.linear.program import Rows, stacked

_LARGEST = 2**14  # coefficient that a solver sees
_WIDEST = 2**48  # HiGHS refuses a coefficient of 1e15.


def relaxed_rows(knapsacks: Iterable[Knapsack], n: int) -> Rows:
    """Return rows of small integers, which are exact if the sizes allow it."""
    return integer_rows((knapsack.rounded(_LARGEST) for knapsack in knapsacks), n)


def integer_rows(rows: Iterable[IntegerRow], n: int) -> Rows:
    """Stack rows on n vertices."""
    each = (Rows.single(values, n, -math.inf, upper) for values, upper in rows)
    return stacked([Rows.none(n), *each])


def row_scale(inequality: Inequality, low: float, high: float) -> float:
    """Return 1 if the largest coefficient is in low..high, and else about that coefficient."""
    largest = float(max(map(abs, inequality.terms.values()), default=1))
    return 1.0 if low <= largest <= high else _power_below(largest)


def model_scale(inequality: Inequality) -> float:
    """Return the power of two that divides a side constraint in a model.

    Solvers' tolerances are absolute. So if `row_scale` would bring the row's finest detail near
    them, that detail becomes about 1 instead, as far as the largest coefficient allows.
    """
    scale = row_scale(inequality, 2**-4, 2**16)
    sizes = [abs(value) for value in inequality.terms.values() if value] or [Fraction(1)]
    numerators, denominators = zip(*(size.as_integer_ratio() for size in sizes), strict=True)
    step = Fraction(math.gcd(*numerators), math.lcm(*denominators))
    finest = step if scale > 1 and max(sizes) / step <= _WIDEST else min(sizes)
    if finest * _LARGEST >= scale:
        return scale
    return _power_below(float(max(finest, max(sizes) / _WIDEST)))


def is_too_wide(inequality: Inequality) -> bool:
    """Say whether a solver may overlook the smallest coefficient, however the row is scaled."""
    least = model_scale(inequality) / _LARGEST
    return any(0 < abs(value) < least for value in inequality.terms.values())


def _power_below(size: float) -> float:
    return math.ldexp(0.5, math.frexp(size)[1])


def float_row(inequality: Inequality, n: int, scale: float = 1) -> Rows:
    """Return the row as the caller wrote it, divided by the scale."""

    def side(value: Fraction | None, absent: float) -> float:
        return absent if value is None else float(value) / scale

    terms, lower, upper, _ = inequality
    values = {v: float(value) / scale for v, value in terms.items()}
    return Rows.single(values, n, side(lower, -math.inf), side(upper, math.inf))


def forgiving_row(inequality: Inequality, n: int, scale: float = 1) -> Rows:
    """Do the same, but widen it by what a constraint with rounded floats is forgiven."""
    (matrix, lower, upper), slack = float_row(inequality, n, scale), float(inequality.slack) / scale
    return Rows(matrix, lower - slack, upper + slack)


def within_reach(row: Rows) -> Rows:
    """Pull in any side that no point comes near, lest a solver take it for infinity."""
    reach = np.abs(row.matrix.data).sum() + 1
    lower, upper = (np.where(np.isinf(side), side, side.clip(-reach, reach)) for side in row[1:])
    return Rows(row.matrix, lower, upper)
