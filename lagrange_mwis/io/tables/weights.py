"""The entries of a file of weights, however it is laid out."""

import re
from typing import NamedTuple

from lagrange_mwis.io.tables.columns import LABEL, WEIGHT, chosen_column, places_of
from lagrange_mwis.io.tables.rows import COMMENTS, TITLE_ROWS, Row, delimiter_of, rows_of
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import Weight, decimal_mark_of, is_weight

_SPACED_DECIMAL = re.compile(r"[^,]+\s-?\d+,\d+")


class Entry(NamedTuple):
    """One vertex's weight."""

    line: int
    name: str  # empty if the file has no labels
    weight: Weight


def entries_of(text: Text) -> tuple[list[Row], list[Entry]]:
    """Return the rows that were taken for titles and a heading, and the entries below them."""
    delimiter = _delimiter(text)
    rows = list(rows_of(text, text.content(COMMENTS), delimiter))
    wanted = text.options.weight_column
    named = (
        place
        for place, row in enumerate(rows[:TITLE_ROWS], 1)
        if wanted and not is_weight(wanted) and places_of(wanted, row.fields)
    )
    heading = rows[: next(named, 0) or int(text.has_heading) or _heading_rows(rows)]
    body = rows[len(heading) :]
    label, weight, width = _columns(text, heading[-1] if heading else None, body)
    for line, fields in body:
        if not (max(label or 0, weight) < len(fields) <= width) or not fields[label or 0]:
            raise text.unexpected(
                line, "one weight" if label is None else "a vertex and its weight"
            )
    mark = _decimal_mark(text, [fields[weight] for _, fields in body], delimiter)
    entries = [
        Entry(
            line,
            "" if label is None else fields[label],
            text.weight(line, fields[weight], mark),
        )
        for line, fields in body
    ]
    if not body:
        raise text.error(None, "the file holds no weight")
    return heading, entries


def _columns(text: Text, heading: Row | None, body: list[Row]) -> tuple[int | None, int, int]:
    """Return the column of the labels, that of the weights, and how many there are."""
    names = heading.fields if heading else []
    label = next((c for c, name in enumerate(names) if LABEL.fullmatch(name)), None)
    named = [c for c, name in enumerate(names) if WEIGHT.fullmatch(name)]
    named = [c for c in named if "weight" in names[c].lower()] or named
    if chosen := text.options.weight_column:
        names = names or [str(c + 1) for c in range(len(body[0].fields) if body else 0)]
        if not 0 <= (column := chosen_column(text, chosen, names)) < len(names):
            raise text.error(None, f"there is no column {chosen}")
        named, label = [column], None if label == column else label
    width = max(len(body[0].fields) if body else 1, len(names) * bool(named and label is not None))
    if width == 1 and heading and label == len(names) - 1:
        raise text.error(heading.line, f"the last column must hold the weights, not {names[-1]!r}")
    if width <= 2:
        is_swapped = width == len(names) == 2 and (label == 1 or (label is None and named == [0]))
        return (1, 0, 2) if is_swapped else (0, 1, 2) if width == 2 else (None, 0, 1)
    if len(named) != 1 or len(names) != width:
        wanted = 'a vertex and its weight, a column named "weight", or --weights FILE:COLUMN'
        raise text.unexpected(body[0].line if body else 0, wanted)
    if label is None:
        label = next((c for c, name in enumerate(names) if name and c != named[0]), 0)
    text.warn(f"Ignored all but the columns {names[label]!r} and {names[named[0]]!r}.")
    return label, named[0], width


def _decimal_mark(text: Text, tokens: list[str], delimiter: str) -> str | None:
    mark = decimal_mark_of(tokens)
    if mark or delimiter != ";":
        return mark
    # Semicolons part fields where the comma marks decimals. Then a point may group thousands.
    if any("," in token for token in tokens):
        return ","
    if point := next((token for token in tokens if "." in token), None):
        text.warn(f"The point in weights such as {point} was read as a decimal mark.")
    return None


def _delimiter(text: Text) -> str:
    """Find the delimiter, which a decimal comma is not if a heading or a whole weight lacks it."""
    delimiter, lines = delimiter_of(text), [line for _, line in text.sample(COMMENTS)]
    with_comma = [line for line in lines if "," in line]
    without = [line.split() for line in lines if "," not in line]
    is_one_name = lines and not LABEL.fullmatch(lines[0].rpartition(",")[2].strip())
    if (
        delimiter == ","
        and is_one_name
        and WEIGHT.fullmatch(lines[0])
        and all(map(is_weight, lines[1:]))
    ):
        wholes = [line.partition(",")[0] for line in lines[1:]]
        if len(set(wholes)) == len(wholes) == len(with_comma):
            raise text.error(
                text.sample(COMMENTS)[0][0],
                "the commas below could mark decimals or part two columns; use decimal points, "
                "or name both columns",
            )
        return " "
    if delimiter != "," or not all(map(_SPACED_DECIMAL.fullmatch, with_comma)):
        return delimiter
    is_pair = (len(f) == 2 and (is_weight(f[1]) or LABEL.fullmatch(f[0])) for f in without)
    return " " if any(is_pair) or is_weight(with_comma[0].split()[0]) else delimiter


def _heading_rows(rows: list[Row]) -> int:
    """Count the rows of titles and column names."""
    top = [fields for _, fields in rows[:TITLE_ROWS]]
    for place, fields in enumerate(top):
        if (
            len(fields) > 1
            and any(map(WEIGHT.fullmatch, fields))
            and not any(map(is_weight, fields))
        ):
            return place + 1
    width = len(rows[-1].fields) if rows else 0

    def is_data(fields: list[str]) -> bool:
        if len(fields) < width == 2 and is_weight(fields[0]) and fields[0] == str(len(rows) - 1):
            return False  # It counts the others.
        if len(fields) > 1 and (not fields[0] or LABEL.fullmatch(fields[0])):
            return False
        return is_weight(fields[0]) or (
            any(map(str.isdecimal, fields[-1])) and len(fields) == width
        )

    return next((place for place, fields in enumerate(top) if is_data(fields)), min(len(rows), 1))
