"""Linear constraints on vertices, as callers write them."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from lagrange_mwis.core.arrays import Int64Array
from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.weights import exact_value
from lagrange_mwis.linear.program import Rows, safe_scale

Coefficients = Mapping[Any, Any] | Iterable[Hashable]

_SLACK = 1e-12  # relative; it lets 0.1 + 0.2 be at most 0.3


def rows_on_vertices(
    number: Mapping[Hashable, int], constraints: Iterable[tuple[Coefficients, Any, Any]]
) -> Rows:
    """Check (coefficients, lower, upper) triples, where `number` maps labels to vertices."""
    starts, vertices, values, sides = [0], [], [], []
    for coefficients, lower, upper in constraints:
        if isinstance(coefficients, str) or not isinstance(coefficients, Iterable):
            raise InputError(f"Expected a mapping from vertices to numbers, not {coefficients!r}.")
        terms = (
            coefficients.items()
            if hasattr(coefficients, "items")
            else ((v, 1) for v in coefficients)
        )
        for label, coefficient in terms:
            if not isinstance(label, Hashable) or label not in number:
                raise InputError(f"The constraint names {label!r}, which is not a vertex.")
            vertices.append(number[label])
            values.append(_number(coefficient, f"coefficient of vertex {label!r}"))
        starts.append(len(vertices))
        sides.append((_side(lower, "lower", -math.inf), _side(upper, "upper", math.inf)))
    matrix = sparse.csr_array(
        (np.array(values, np.float64), vertices, starts), (len(sides), len(number))
    )
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return Rows(matrix, *np.array(sides, np.float64).reshape(-1, 2).T.copy())


def scaled_for_solvers(row: Rows) -> tuple[Rows, float]:
    """Divide one row by a safe scale, which is returned too, and keep its sides within reach."""
    scale = safe_scale(row.matrix.data)
    reach = np.abs(row.matrix.data).sum() / scale + 1
    sides = (np.where(np.isinf(side), side, (side / scale).clip(-reach, reach)) for side in row[1:])
    return Rows(row.matrix * (1 / scale), *sides), scale


def satisfied(rows: Rows, vertices: Int64Array) -> bool:
    """Say whether a set meets all rows, to within the rounding of their coefficients."""
    chosen = np.zeros(rows.matrix.shape[1])
    chosen[vertices] = 1
    total, slack = rows.matrix @ chosen, _SLACK * (abs(rows.matrix) @ chosen)
    return bool(((rows.lower - slack <= total) & (total <= rows.upper + slack)).all())


def _side(value: Any, name: str, absent: float) -> float:
    return absent if value is None or value == absent else _number(value, f"{name} side")


def _number(value: Any, what: str) -> float:
    try:
        return float(exact_value(value))
    except (InputError, OverflowError) as error:
        raise InputError(f"The {what} is unusable: {error}.") from None
