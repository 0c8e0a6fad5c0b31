"""A master's columns, as callers write them and get them back."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import Any

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.selection import selected
from lagrange_mwis.graphs.weights import exact_value

_SIZES = 1e-100, 1e100  # Within these, no product or quotient of three numbers overflows.


class Column(Mapping[Any, float]):
    """A column with other coefficients than 1: a mapping by row that can be a key."""

    def __init__(self, coefficients: dict[Any, float]) -> None:
        self._coefficients = coefficients

    def __getitem__(self, row: Any) -> float:
        return self._coefficients[row]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._coefficients)

    def __len__(self) -> int:
        return len(self._coefficients)

    def __hash__(self) -> int:
        return hash(frozenset(self._coefficients.items()))

    def __repr__(self) -> str:
        return repr(self._coefficients)


def as_column(rows: Collection[Hashable], given: Any) -> frozenset[Any] | Column:
    """Check a collection of rows, or a mapping to coefficients. One of all ones becomes a set."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"A column must be a collection of rows or a mapping, not {given!r:.80}.")
    column: frozenset[Any] | Column
    if isinstance(given, frozenset):
        named = column = frozenset(given)
    elif isinstance(given, Mapping):
        named = frozenset(given)
        checked = ((row, number(given[row], f"The coefficient of {row!r}")) for row in given)
        values = {row: value for row, value in checked if value}
        column = Column(values) if set(values.values()) - {1} else frozenset(values)
    else:
        named = column = _distinct(selected(rows, given, "A column"))
    for row in named:
        if row not in rows:
            raise InputError(f"The column names {row!r}, which is not a row.")
    return column


def _distinct(rows: list[Any]) -> frozenset[Any]:
    try:
        distinct = frozenset(rows)
    except TypeError:
        raise InputError(f"A column must list the labels of rows, not {rows!r:.80}.") from None
    if len(distinct) < len(rows):
        ((row, count),) = Counter(rows).most_common(1)
        raise InputError(
            f"The column names {row!r} {count} times. Give coefficients as a mapping, such as "
            f"{{{row!r}: {count}}}."
        )
    return distinct


def number(value: object, what: str) -> float:
    """Check a cost, a demand or a coefficient. An integer stays one."""
    try:
        exact = exact_value(value)
        if exact and not _SIZES[0] <= max(exact, -exact) <= _SIZES[1]:
            raise InputError(f"it is outside {_SIZES[0]:g}..{_SIZES[1]:g} in size")
    except InputError as error:
        raise InputError(f"{what} is unusable: {error}.") from None
    return exact if isinstance(exact, int) else float(exact)
