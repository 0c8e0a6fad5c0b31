"""A condition such as `KINSHIP>0.0884`, which says which rows of a table are edges."""

import operator
import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from lagrange_mwis.errors import InputError
from lagrange_mwis.io.weight_text import Weight, parse_weight

_COMPARISONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}
_CONDITION = re.compile(rf"([^<>=!]+)({'|'.join(_COMPARISONS)})([^<>=!]+)")
_ABSOLUTE = re.compile(r"abs\((.+)\)")
_WORD = re.compile(r"[\w./-]+")
UNDEFINED = ("na", "n/a", "#n/a", "nan", "-nan", "+nan", "<na>")
_MISSING = ("", ".", "null", "none", *UNDEFINED)


class Threshold(NamedTuple):
    """A comparison of one column with a constant."""

    column: str
    comparison: str
    limit: Decimal | Weight | str
    is_absolute: bool

    @classmethod
    def of(cls, condition: object) -> "Threshold":
        """Parse a condition. No part of it is ever evaluated."""
        if isinstance(condition, str) and (found := _CONDITION.fullmatch(condition)):
            column, comparison, value = map(str.strip, found.groups())
            absolute = _ABSOLUTE.fullmatch(column)
            column, value = (absolute[1] if absolute else column).strip("\"' "), value.strip("\"'")
            limit = _number(value)
            is_equality = _COMPARISONS[comparison] in (operator.eq, operator.ne)
            if limit is None and is_equality and not absolute and _WORD.fullmatch(value):
                return cls(column, comparison, value, is_absolute=False)
            if limit is not None:
                return cls(column, comparison, limit, bool(absolute))
        raise InputError(
            "--edge-if takes a column, one of < <= > >= == != and a number, as in "
            f'"KINSHIP>0.0884", not {condition!r}. In a shell, put it in quotes.'
        )

    def passes(self, cell: str) -> bool | None:
        """Compare a cell exactly, or return None if its value is missing."""
        compare = _COMPARISONS[self.comparison]
        if isinstance(self.limit, str):
            return bool(compare(cell, self.limit))
        if cell.lower() in _MISSING:
            return None
        if (value := _number(cell)) is None:
            raise InputError(f"--edge-if needs a plain number, not {cell[:40]!r}")
        if self.is_absolute:
            value = value.copy_abs() if isinstance(value, Decimal) else max(value, -value)
        return bool(compare(value, self.limit))


def all_pass(outcomes: Iterable[bool | None]) -> bool | None:
    """Combine the outcomes of several conditions. A missing value matters only if none fails."""
    seen = set(outcomes)
    return False if False in seen else None if None in seen else True


def _number(token: str) -> Decimal | Weight | None:
    try:
        return None if (value := Decimal(token)).is_nan() else value
    except InvalidOperation:
        pass
    try:  # A comma after a leading zero, or before other than three digits, marks decimals.
        return parse_weight(token)
    except InputError:
        return None
