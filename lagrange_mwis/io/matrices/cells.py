"""The cells of an adjacency matrix in a table, of which an empty one has a meaning too."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from lagrange_mwis.io.tables.rows import COMMENTS, Row, split
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.threshold import UNDEFINED
from lagrange_mwis.io.weight_text import is_weight

_PRESENT = ("true", "t", "yes", "y", "wahr", "vrai", "x", "*", "+", "✓", "✔", "●", "•", "\xd7")
_ABSENT = ("false", "f", "no", "n", "falsch", "faux", "", "-", ".", "·", "\u2013", "\u2014")
_MARKS = dict.fromkeys(_PRESENT, 1) | dict.fromkeys(_ABSENT, 0)
_PACKED = re.compile(r"[01]{3,}")  # a row without delimiters
_BRACKETS = re.compile(r"^\s*\[+|\]+,?\s*$")  # as Python and NumPy print a row


class Square(NamedTuple):
    """A square of cells, with its rows and its columns in the same order."""

    above: list[Row]  # titles, counts, weights, or the names of the columns alone
    rows: list[Row]
    labels: list[str] | None = None
    # The other columns and lines, each by its place, with its name and a cell for each vertex.
    spare: Mapping[str, tuple[str, list[tuple[int, str]]]] = {}
    is_doubly_labelled: bool = False
    is_triangle: bool = False


def is_entry(cell: str) -> bool:
    """Say whether a cell is a number, a truth value or a mark."""
    return cell.lower() in _MARKS or cell.lower() in UNDEFINED or is_weight(cell)


def is_binary(cells: Iterable[list[str]]) -> bool:
    """Say whether all are 0, 1, marks or truth values."""
    return all(value_of(cell) in (0, 1) for cell in set[str]().union(*cells))


def without_undefined_diagonal(rows: list[Row]) -> list[Row]:
    """Empty the cells that say that a vertex has no relation to itself."""
    return [
        Row(line, [*cells[:v], "", *cells[v + 1 :]] if cells[v].lower() in UNDEFINED else cells)
        for v, (line, cells) in enumerate(rows)
    ]


def value_of(cell: str) -> float:
    """Read an entry, or return NaN."""
    try:
        return _MARKS[cell.lower()] if cell.lower() in _MARKS else float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def are_totals(cells: list[str], rows: list[Row]) -> bool:
    """Say whether the cells are the rounded sums or means of the rows, or of the columns."""
    entries = np.nan_to_num([list(map(value_of, fields)) for _, fields in rows], posinf=0)
    n, values = len(rows), list(map(value_of, cells))
    return any(
        np.allclose(values, matrix.sum(axis) / count, rtol=0.01, atol=0.005)
        for matrix, size in ((entries, n), (entries - np.diag(entries.diagonal()), n - 1))
        for axis in (0, 1)
        for count in (1, max(size, 1))
    )


def cells_of(text: Text, delimiter: str) -> list[Row]:
    """Split the lines, and keep their empty cells."""
    rows: list[Row] = []
    for number, line in enumerate(text.data.decode().split("\n"), 1):
        is_corner = not rows and delimiter != " " and line.startswith(f"#{delimiter}")
        if is_corner or not line.lstrip().startswith(tuple(COMMENTS)):
            bare = _BRACKETS.sub("", line) if "]" in line else line
            cells = split(text, number, bare, delimiter, keeps_empty=True)
            if any(cells) or len(cells) > 1:
                rows.append(Row(number, cells))
    if not rows or len(rows[-1].fields) > 1:
        return rows
    above, packed = rows[: -len(rows[-1].fields[0])], rows[-len(rows[-1].fields[0]) :]
    if all(len(cells) == 1 and _PACKED.fullmatch(cells[0]) for _, cells in packed):
        return above + [Row(line, list(cells[0])) for line, cells in packed]
    return rows


def trimmed(rows: Iterable[Row]) -> list[Row]:
    """Drop the empty cells at the end of each row, and the rows that have no others."""
    kept = []
    for line, cells in rows:
        end = len(cells)
        while end and not cells[end - 1]:
            end -= 1
        if end:
            kept.append(Row(line, cells[:end]))
    return kept
