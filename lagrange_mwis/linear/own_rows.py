"""The variables and rows that a caller adds to a model in bulk."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from lagrange_mwis.constraints.inequalities import Inequality
from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Matrix, Rows

_RANGE = 1e-8, 1e14  # Solvers drop smaller coefficients, and refuse larger ones.


@dataclass(frozen=True, eq=False)
class Variable:
    """An extra variable of one model. It stands in a row as a vertex's label does."""

    name: str
    column: int

    def __repr__(self) -> str:
        return self.name


def require_name(name: object) -> None:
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
    if lower is None and upper is None:
        raise InputError("Rows need a lower or an upper side.")
    matrix = (
        _of_matrix(given, layout) if hasattr(given, "shape") else _of_list(given, layout, number)
    )
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not ((sizes := np.abs(matrix.data)) >= _RANGE[0]).all() or not (sizes <= _RANGE[1]).all():
        raise InputError(f"Coefficients must be 0, or from {_RANGE[0]} to {_RANGE[1]} in size.")
    sides = _side("lower", lower, matrix, -np.inf), _side("upper", upper, matrix, np.inf)
    if (is_crossed := (sides[0] > sides[1]) | np.isposinf(sides[0]) | np.isneginf(sides[1])).any():
        raise InputError(f"Row {is_crossed.argmax()} is infeasible: no value is within its sides.")
    return Rows(matrix, *sides)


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


def _of_list(given: Any, layout: Layout, number: Mapping[Hashable, int]) -> Matrix:
    if isinstance(given, str | dict) or not isinstance(given, Iterable):
        raise InputError(f"Rows must be a matrix, or a list of rows, not {given!r:.80}.")
    starts, columns, values = [0], list[int](), list[float]()
    for row in given:
        terms = Inequality.of(number, row, None, None).terms
        columns += terms
        values += map(float, terms.values())
        starts.append(len(columns))
    arrays = np.array(values, np.float64), np.array(columns, np.int64), np.array(starts)
    matrix = sparse.csr_array(arrays, (len(starts) - 1, len(number)))
    on_vertices = layout.on_variables(Rows.at_most(matrix[:, : layout.n], 0)).matrix
    leading = on_vertices[:, : layout.size - len(layout.extras)]
    return sparse.csr_array(sparse.hstack((leading, matrix[:, layout.n :]), format="csr"))


def _side(name: str, given: Any, matrix: Matrix, absent: float) -> AnyArray:
    try:
        side = np.asarray(absent if given is None else given, np.float64)
        if not np.isnan(side).any():
            return np.array(np.broadcast_to(side, matrix.shape[0]))
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be one number, or one for each of the {matrix.shape[0]:,} rows.")
