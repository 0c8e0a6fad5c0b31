"""Linear constraints on vertices, as callers write them."""

import math
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.weights import exact_value
from lagrange_mwis.linear.program import Rows

Coefficients = Mapping[Any, Any] | Iterable[Hashable]

_SLACK = Fraction(1, 10**12)  # relative; it lets three floats of 1/3 sum to 1
_SHORT = 15  # A float of at most this many digits is taken for the exact decimal.


class Inequality(NamedTuple):
    """lower <= Σ terms[v] x[v] <= upper, in exact numbers. An absent side is None."""

    terms: dict[int, Fraction]
    lower: Fraction | None
    upper: Fraction | None
    slack: Fraction  # how far a set may pass a side, because some of the numbers were rounded

    @classmethod
    def of(
        cls, number: Mapping[Hashable, int], coefficients: Coefficients, lower: Any, upper: Any
    ) -> "Inequality":
        """Check a caller's constraint. `number` maps labels to vertices."""
        if isinstance(coefficients, str) or not isinstance(coefficients, Iterable):
            raise InputError(f"Expected a mapping from vertices to numbers, not {coefficients!r}.")
        is_mapping = hasattr(coefficients, "items")
        pairs = list(coefficients.items() if is_mapping else ((v, 1) for v in coefficients))  # type: ignore[union-attr]
        terms = {}
        for label, coefficient in pairs:
            if not isinstance(label, Hashable) or label not in number:
                raise InputError(f"The constraint names {label!r}, which is not a vertex.")
            if number[label] in terms:
                raise InputError(
                    f"The constraint names {label!r} twice. Give coefficients as a mapping."
                )
            terms[number[label]] = _exact(coefficient, f"coefficient of vertex {label!r}")
        rounded = any(map(_is_rounded, (lower, upper, *(value for _, value in pairs))))
        return cls(
            {v: value for v, value in terms.items() if value},
            None if lower is None or lower == -math.inf else _exact(lower, "lower side"),
            None if upper is None or upper == math.inf else _exact(upper, "upper side"),
            _SLACK * sum(map(abs, terms.values())) * rounded,
        )

    def scale(self, low: float, high: float) -> float:
        """Return 1 if the largest coefficient is in low..high, and else about that coefficient."""
        largest = float(max(map(abs, self.terms.values()), default=1))
        return 1.0 if low <= largest <= high else math.ldexp(0.5, math.frexp(largest)[1])

    def row(self, n: int, scale: float = 1) -> Rows:
        """Return the row in floats, divided by the scale."""

        def side(value: Fraction | None, absent: float) -> float:
            return absent if value is None else float(value) / scale

        values = {v: float(value) / scale for v, value in self.terms.items()}
        return Rows.single(values, n, side(self.lower, -math.inf), side(self.upper, math.inf))


def within_reach(row: Rows) -> Rows:
    """Pull in any side that no point comes near, lest a solver take it for infinity."""
    reach = np.abs(row.matrix.data).sum() + 1
    lower, upper = (np.where(np.isinf(side), side, side.clip(-reach, reach)) for side in row[1:])
    return Rows(row.matrix, lower, upper)


def _is_rounded(value: Any) -> bool:
    is_float = isinstance(value, float | np.floating)
    return is_float and len(Decimal(repr(float(value))).as_tuple().digits) > _SHORT


def _exact(value: Any, what: str) -> Fraction:
    try:
        exact = Fraction(exact_value(value))
        if exact and not 1e-300 < abs(exact) < 1e300:
            raise InputError("it is outside 1e-300..1e300 in size")
    except InputError as error:
        raise InputError(f"The {what} is unusable: {error}.") from None
    return exact
