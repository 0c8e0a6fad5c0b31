"""Linear constraints on vertices, as callers write them."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.selection import check_for_coefficients, selected
from lagrange_mwis.graphs.weights import exact_value

Coefficients = Mapping[Any, Any] | Iterable[Hashable]

_SLACK = Fraction(1, 10**12)  # relative; it lets three floats of 1/3 sum to 1
_HUGE = 10**300
_CUT_FIELDS = ("coefficients", "upper")
_SHORT = 15  # A float of at most this many digits is taken for the exact decimal.


@dataclass(frozen=True)
class Constraint:
    """The side constraint lower <= Σ coefficients[v] x[v] <= upper, which `solve` keeps exactly.

    x[v] is 1 if the vertex labelled v is in the solution. A plain collection of vertices gives each
    the coefficient 1.

    Attributes
    ----------
    coefficients
        A mapping from labels to numbers, or a collection of labels. Other vertices have 0.
    lower, upper
        The least and the most that the sum may be. None leaves that side open.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> budget = lm.Constraint({"a": 3, "c": 2}, upper=4)
    >>> lm.solve(nx.path_graph("abc"), {"a": 2, "b": 3, "c": 2}, constraints=[budget]).vertices
    frozenset({'b'})
    """

    coefficients: Coefficients
    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        if isinstance(self.coefficients, Graph):
            object.__setattr__(self, "coefficients", dict.fromkeys(self.coefficients.labels, 1))
        if isinstance(self.coefficients, Iterator):  # It could be used only once.
            object.__setattr__(self, "coefficients", tuple(self.coefficients))
        lower, upper = Inequality.of({}, (), self.lower, self.upper)[1:3]
        if lower is None and upper is None:
            raise InputError("A constraint needs a lower or an upper side.")
        if lower is not None and upper is not None and lower > upper:
            raise InputError(f"The constraint is infeasible: {self.lower} is above {self.upper}.")


class Inequality(NamedTuple):
    """lower <= Σ terms[v] x[v] <= upper, in exact numbers. An absent side is None."""

    terms: dict[int, Any]  # each a Fraction, or an int, which is much faster
    lower: Fraction | None
    upper: Fraction | None
    slack: Fraction  # how far a set may pass a side, because some of the numbers were rounded

    @classmethod
    def of(
        cls,
        number: Mapping[Hashable, int],
        coefficients: Coefficients,
        lower: Any,
        upper: Any,
        is_cut: bool = False,
    ) -> "Inequality":
        """Check a caller's constraint. `number` maps labels to vertices, in their order.

        A cut may list all the vertices, as an odd cycle does, and not be suspected of a mistake.
        """
        if isinstance(coefficients, str) or not isinstance(coefficients, Iterable):
            raise InputError(f"Expected a mapping from vertices to numbers, not {coefficients!r}.")
        if not is_cut or isinstance(coefficients, np.ndarray):
            check_for_coefficients(number, coefficients, stacklevel=4)
        if hasattr(coefficients, "items"):
            labels, values = list(coefficients.keys()), [value for _, value in coefficients.items()]  # type: ignore[union-attr]
        else:
            values = [1] * len(labels := selected(number, coefficients, "A constraint"))
        vertices, rounded = _numbers(number, labels), any(map(_is_rounded, (lower, upper)))
        if not (set(map(type, values)) <= {int} and max(map(abs, values), default=0) < _HUGE):
            rounded |= any(map(_is_rounded, values))
            names = (f"coefficient of vertex {label!r}" for label in labels)
            values = list(map(_exact, values, names))
        return cls(
            dict(compress(zip(vertices, values, strict=True), values)),
            None if lower is None or lower == -math.inf else _exact(lower, "lower side"),
            None if upper is None or upper == math.inf else _exact(upper, "upper side"),
            _SLACK * (sum(map(abs, values)) if rounded else 0),
        )


def as_inequalities(number: Mapping[Hashable, int], given: Any, source: str) -> list[Inequality]:
    """Check None, one `Constraint` or `Cut`, or several. `source` says where they came from."""

    def is_one(item: object) -> bool:
        return isinstance(item, Constraint) or getattr(item, "_fields", ()) == _CUT_FIELDS

    is_many = isinstance(given, Iterable) and not (is_one(given) or hasattr(given, "items"))
    found = []
    for item in given if is_many else [] if given is None else [given]:
        if not is_one(item):
            raise InputError(
                f"{source} must give Constraint(coefficients, lower, upper)s, not {item!r:.80}."
            )
        lower = getattr(item, "lower", None)
        found.append(Inequality.of(number, item.coefficients, lower, item.upper, source == "lazy"))
    return found


def _numbers(number: Mapping[Hashable, int], labels: list[Any]) -> list[int]:
    """Look up labels, which must be different vertices."""
    with suppress(KeyError, TypeError):
        if len(set(vertices := [number[label] for label in labels])) == len(labels):
            return vertices
    seen = set()
    for label in labels:
        if not isinstance(label, Hashable) or label not in number:
            raise InputError(f"The constraint names {label!r}, which is not a vertex.")
        if label in seen:
            break
        seen.add(label)
    raise InputError(f"The constraint names {label!r} twice. Give coefficients as a mapping.")


def _is_rounded(value: Any) -> bool:
    is_float = isinstance(value, float | np.floating)
    return is_float and len(Decimal(repr(float(value))).normalize().as_tuple().digits) > _SHORT


def _exact(value: Any, what: str) -> Fraction:
    try:
        exact = Fraction(exact_value(value))
        size, unit = abs(exact.numerator), exact.denominator
        if size and not (unit < size * _HUGE and size < unit * _HUGE):
            raise InputError("it is outside 1e-300..1e300 in size")
    except InputError as error:
        raise InputError(f"The {what} is unusable: {error}.") from None
    return exact
