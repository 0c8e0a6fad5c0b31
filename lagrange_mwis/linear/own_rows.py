"""The variables and rows that a caller adds to a model in bulk."""

import re
import secrets
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from lagrange_mwis.constraints.inequalities import Constraint, Inequality
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.weights import exact_value
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.cuts.family import Cut
from lagrange_mwis.linear.layout import Layout, Variable
from lagrange_mwis.linear.program import Matrix, Rows

_RANGE = 1e-8, 1e14  # Solvers drop smaller coefficients, and refuse larger ones.


def as_variables(
    name: str, columns: range, integer: bool, lower: Any, upper: Any, weight: Any
) -> list[Variable]:
    """Check new variables. Each bound, and the weight, is one number or has one for each."""
    _require_name(name)
    count, key = len(columns), secrets.randbits(62)
    low = _each("lower", lower, -np.inf, count, "variables")
    high = _each("upper", upper, np.inf, count, "variables")
    if integer:
        low, high = np.ceil(low), np.floor(high)
    if (is_crossed := _are_crossed(low, high)).any():
        raise InputError(f"Variable {is_crossed.argmax()} has no value within its bounds.")
    if any(_RANGE[1] < abs(bound) < np.inf for bound in (*low, *high)):
        raise InputError(f"A bound must be None, or at most {_RANGE[1]} in size.")
    try:
        weights = list(map(exact_value, np.broadcast_to(np.asarray(weight, object), count)))
        np.array(weights, np.float64)
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"weight must be one finite number, or one for each of the {count:,} variables."
        ) from error
    terms = zip(columns, low.tolist(), high.tolist(), weights, strict=True)
    return [Variable(f"{name}{j}", j, least, most, Fraction(w), key) for j, least, most, w in terms]


def _require_name(name: object) -> None:
    """Refuse a name that a file could not hold."""
    pattern = r"[A-DF-Za-df-z]([A-Za-z0-9]{0,38}[A-Za-z])?"  # Its number will follow.
    if not isinstance(name, str) or not re.fullmatch(pattern, name):
        raise InputError(
            "A name must be letters and digits that neither begin with e nor end in a digit, "
            f"unlike {name!r}."
        )


def as_rows(
    given: Any, lower: Any, upper: Any, layout: Layout, number: Mapping[Hashable, int]
) -> Rows:
    """Check a matrix on the variables, or a list of rows on vertices and extra variables.

    `number` has the vertices' numbers, and counts on from there for the extra variables.
    """
    if hasattr(given, "shape"):
        matrix, stated = _of_matrix(given, layout), dict[int, Inequality]()
    else:
        matrix, stated = _of_list(given, layout, number)
    count, has_sides = matrix.shape[0], lower is not None or upper is not None
    if len(stated) < count and not has_sides:
        raise InputError("Rows need a lower or an upper side.")
    if stated and has_sides:
        raise InputError("A Cut or a Constraint has its own sides. Leave out lower and upper.")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not ((sizes := np.abs(matrix.data)) >= _RANGE[0]).all() or not (sizes <= _RANGE[1]).all():
        raise InputError(f"Coefficients must be 0, or from {_RANGE[0]} to {_RANGE[1]} in size.")
    if stated:
        lower = [-np.inf if row.lower is None else row.lower for row in stated.values()]
        upper = [np.inf if row.upper is None else row.upper for row in stated.values()]
    sides = _each("lower", lower, -np.inf, count), _each("upper", upper, np.inf, count)
    if (is_crossed := _are_crossed(*sides)).any():
        raise InputError(f"Row {is_crossed.argmax()} is infeasible: no value is within its sides.")
    return Rows(matrix, *sides)


def as_point(given: Any, names: list[str]) -> AnyArray:
    """Check a value for each variable, in their order or by name. An absent name stands for 0."""
    if hasattr(given, "items"):
        by_name = dict(given.items())
        for odd in sorted(map(repr, by_name.keys() - names))[:1]:
            raise InputError(f"The values name {odd}, which is not in variable_names.")
        given = [by_name.get(name, 0) for name in names]
    try:
        point = np.array(list(given), np.float64)
        if point.shape == (len(names),) and np.isfinite(point).all():
            return point
    except (TypeError, ValueError):
        pass
    raise InputError(f"Expected a finite value for each of the {len(names):,} variables.")


def as_exact(rows: Rows, n: int) -> list[Inequality]:
    """Restate rows on the vertices alone as side constraints."""
    number: dict[Hashable, int] = {v: v for v in range(n)}
    matrix, lower, upper = rows
    pieces = (np.split(array, matrix.indptr[1:-1]) for array in (matrix.indices, matrix.data))
    terms = (dict(zip(v.tolist(), a.tolist(), strict=True)) for v, a in zip(*pieces, strict=True))
    return [Inequality.of(number, *row) for row in zip(terms, lower, upper, strict=False)]


def _of_matrix(given: Any, layout: Layout) -> Matrix:
    if len(given.shape) != 2 or given.shape[1] != layout.size:
        raise InputError(
            f"A matrix of rows needs a column for each of the {layout.size:,} variables, and this "
            f"has the shape {given.shape}."
        )
    try:
        return sparse.csr_array(given, dtype=np.float64, copy=True)
    except (TypeError, ValueError) as error:
        raise InputError(f"A matrix of rows must hold numbers ({error}).") from None


def _of_list(
    given: Any, layout: Layout, number: Mapping[Hashable, int]
) -> tuple[Matrix, dict[int, Inequality]]:
    """Return the matrix, and by their numbers the rows that state their own sides."""
    if isinstance(given, Cut | Constraint):
        given = [given]
    if isinstance(given, str | dict) or not isinstance(given, Iterable):
        raise InputError(f"Rows must be a matrix, or a list of rows, not {given!r:.80}.")
    starts, columns, values, stated = [0], list[int](), list[float](), {}
    for i, row in enumerate(given):
        if isinstance(row, Cut | Constraint):
            sides = getattr(row, "lower", None), row.upper
            stated[i] = Inequality.of(number, row.coefficients, *sides, isinstance(row, Cut))
        terms = (stated.get(i) or Inequality.of(number, row, None, None)).terms
        columns += terms
        values += map(float, terms.values())
        starts.append(len(columns))
    arrays = np.array(values, np.float64), np.array(columns, np.int64), np.array(starts)
    matrix = sparse.csr_array(arrays, (len(starts) - 1, len(number)))
    return layout.on_variables(Rows.at_most(matrix, 0)).matrix, stated


def _each(name: str, given: Any, absent: float, count: int, kind: str = "rows") -> AnyArray:
    try:
        side = np.asarray(absent if given is None else given, np.float64)
        if not np.isnan(side).any():
            return np.array(np.broadcast_to(side, count))
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must be one number, or one for each of the {count:,} {kind}.")


def _are_crossed(lower: AnyArray, upper: AnyArray) -> AnyArray:
    return np.asarray((lower > upper) | np.isposinf(lower) | np.isneginf(upper))
