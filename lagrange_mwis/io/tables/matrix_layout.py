"""Where a square matrix lies in a table, and which labels it has."""

import re
from collections.abc import Iterator
from itertools import islice

from lagrange_mwis.errors import InputError
from lagrange_mwis.io.labels import counts_up
from lagrange_mwis.io.tables.matrix_cells import (
    Square,
    cells_of,
    is_entry,
    trimmed,
    value_of,
    without_undefined_diagonal,
)
from lagrange_mwis.io.tables.rows import COMMENTS, TITLE_ROWS, Row
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import is_weight

_WEIGHT = re.compile(r"(vertex[ _]?|node[ _]?)?weights?", re.IGNORECASE)
_ABOVE = TITLE_ROWS + 3  # the most rows of titles, counts and names


def squares_of(text: Text) -> Iterator[Square]:
    """Yield the square of cells that the file ends in, for each delimiter that shows one."""
    last = text.data[text.data.rfind(b"\n", 0, -2) + 1 :].decode(errors="ignore")
    lines = [line for _, line in islice(text.content(COMMENTS), _ABOVE)] + [last]
    for delimiter in "\t;,| ":
        widest = max(_gaps(line, delimiter) for line in lines)
        most = 2 * (widest + 1) + _ABOVE  # Each weight may have a line of its own.
        if not widest or next(islice(text.content(COMMENTS), most, None), None):
            continue
        try:
            table = cells_of(text, delimiter)
        except InputError:  # The quotes go with another delimiter.
            continue
        if square := _under_heading(text, table, delimiter) or _at_end(table):
            yield square._replace(rows=without_undefined_diagonal(square.rows))
            if square.is_doubly_labelled:
                return


def _gaps(line: str, delimiter: str) -> int:
    """Bound the gaps between a line's cells. A row of digits may have no delimiter."""
    return line.count(delimiter) if delimiter != " " else len(line.split()) - 1 or len(line)


def _under_heading(text: Text, table: list[Row], delimiter: str) -> Square | None:
    """Find a heading that names the rows below it, in any order."""
    rows = trimmed(table)
    for place, (_, heading) in enumerate(rows[:_ABOVE]):
        below = rows[place + 1 :]
        body = [row for row in below if not _WEIGHT.fullmatch(row.fields[0])]
        labels = [fields[0] for _, fields in body]
        names = heading[-len(labels) - any(map(_WEIGHT.fullmatch, heading[1:])) :]
        if len(labels) < 2 or len(heading) > len(names) + 1:
            continue
        columns = _columns(labels, names, has_empty_corner=not heading[0])
        if columns is None or not _holds_entries(heading, body, len(names)):
            continue
        _require_whole_rows(text, table, body, len(names), delimiter)
        cells = {line: dict(zip(names, fields[1:], strict=False)) for line, fields in below}
        square = [Row(line, [cells[line].get(name, "") for name in columns]) for line, _ in body]
        # The weights are in a column of that name, or in a row.
        places = [(line, name) for name in filter(_WEIGHT.fullmatch, names) for line, _ in body]
        places = places or [
            (row.line, name) for row in below if row not in body for name in columns
        ]
        weights = [(line, cells[line].get(name, "")) for line, name in places]
        if columns in (labels, list(map(_as_in_r, labels))):
            return Square(rows[:place], square, labels, weights, is_doubly_labelled=True)
        return Square(rows[:place], square, columns, weights)
    return None


def _columns(labels: list[str], names: list[str], has_empty_corner: bool) -> list[str] | None:
    """Find the name of each row's column. pandas may have numbered the rows instead."""
    names = [name for name in names if not _WEIGHT.fullmatch(name)]
    if not len(labels) == len(names) == len(set(names)):
        return None
    for spelling in (labels, list(map(_as_in_r, labels))):
        if set(spelling) == set(names):
            return spelling
    return names if has_empty_corner and counts_up(labels) else None


def _as_in_r(name: str) -> str:
    """Change a name as R does when it heads a column."""
    return "X" * name[:1].isdigit() + re.sub(r"[^\w.]", ".", name)


def _holds_entries(heading: list[str], body: list[Row], width: int) -> bool:
    """Tell entries from the vertices of a list whose first row happens to name all the others."""
    if all(map(is_weight, heading)):
        labels = {fields[0] for _, fields in body}
        is_full = all(len(fields) == width + 1 for _, fields in body)
        is_list = all(labels.union(heading).issuperset(fields) for _, fields in body)
        return (
            is_full
            and len(body) > 2
            and not (is_list and len(body[0].fields) == len(set(body[0].fields)))
        )
    has_entries = not heading[0] or any(len(fields) > 2 for _, fields in body)
    return has_entries and 2 * sum(all(map(is_entry, fields[1:])) for _, fields in body) > len(body)


def _require_whole_rows(
    text: Text, table: list[Row], body: list[Row], width: int, delimiter: str
) -> None:
    """Refuse a row that has lost cells, unless it ends at the diagonal or at its last mark."""
    is_lower = {len(row.fields) - v for v, row in enumerate(body)} in ({1}, {2})
    written = {line: len(cells) for line, cells in table}
    for line, (_, *cells) in body:
        is_short = written[line] <= width and not is_lower
        has_zeros = delimiter == " " or any(cell and not value_of(cell) for cell in cells)
        if len(cells) > width or (is_short and has_zeros):
            raise text.unexpected(line, f"a label and {width} entries")


def _at_end(table: list[Row]) -> Square | None:
    """Find a square at the end of the table, perhaps with a label before each row."""
    # Empty cells are padding, unless they stand for the absence of a mark.
    has_zeros = any("0" in cells for _, cells in table)
    for rows in (trimmed(table), [] if has_zeros else table):
        width = len(rows[-1].fields) if rows else 0
        for n in (width, width - 1):
            body = rows[-n:]
            if n < 2 or len(body) < n or any(len(cells) != width for _, cells in body):
                continue
            labels = [cells[0] for _, cells in body] if n < width else None
            if labels and (len(set(labels)) < n or all(map(is_weight, labels))):
                continue
            square = [Row(line, cells[-n:]) for line, cells in body]
            entries = set[str]().union(*(cells for _, cells in square))
            if all(map(is_entry, entries)) and any(entries):
                return Square(trimmed(rows[:-n]), square, labels)
    return None
