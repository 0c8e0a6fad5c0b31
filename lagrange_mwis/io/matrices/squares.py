"""Where a square matrix lies in a table, and which labels it has."""

import math
import re
from collections.abc import Iterator
from itertools import islice

from lagrange_mwis.errors import InputError
from lagrange_mwis.io.labels import counts_up, is_decimal
from lagrange_mwis.io.matrices.cells import (
    Square,
    are_totals,
    cells_of,
    is_binary,
    is_entry,
    trimmed,
    value_of,
)
from lagrange_mwis.io.tables.columns import TOTAL
from lagrange_mwis.io.tables.rows import COMMENTS, TITLE_ROWS, Row
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.threshold import UNDEFINED
from lagrange_mwis.io.weight_text import is_weight

_ABOVE = TITLE_ROWS + 3  # the most rows of titles, counts and names
_TO_ITSELF = {0, 0.5, 1, 100, math.nan}  # a distance, a kinship, a correlation, a percentage, NA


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
        if square := _under_heading(text, table, delimiter) or _at_end(table) or _triangle(table):
            yield square
            if square.is_doubly_labelled:
                return


def weight_name(text: Text) -> re.Pattern[str]:
    """Return the pattern for the name of the column or the row of weights."""
    chosen = re.escape(text.options.weight_attribute or "")
    return re.compile(chosen or r"(vertex[ _]?|node[ _]?)?weights?", re.IGNORECASE)


def _gaps(line: str, delimiter: str) -> int:
    """Bound the gaps between a line's cells. A row of digits may have no delimiter."""
    return line.count(delimiter) if delimiter != " " else len(line.split()) - 1 or len(line)


def _under_heading(text: Text, table: list[Row], delimiter: str) -> Square | None:
    """Find a heading that names the rows below it, in any order and from any column."""
    rows, weight = trimmed(table), weight_name(text)
    for place, (_, heading) in enumerate(rows[:-2][:_ABOVE]):
        below = rows[place + 1 :]
        for side, names in _sides(heading, below):
            if not (columns := _columns(below, names, side, weight)):
                continue
            margins = _margins(_picked([], below, names, side, columns), weight)
            columns = {line: c for line, c in columns.items() if line not in margins}
            if len(columns) < 2:
                continue
            square = _picked(rows[:place], below, names, side, columns)
            body = [row for row in below if row.line in columns]
            spare = [name for name, _ in square.spare.values()]
            is_plain = not side and (
                len(spare) == 2 * len(margins) or all(map(weight.fullmatch, spare))
            )
            if not (is_plain or _is_regular(square, len(heading))):
                continue
            could_be_entries = names[0] == heading[0] and all(map(is_weight, square.labels or ()))
            if could_be_entries and not _are_labels(text, names[side], side, square):
                continue
            if _holds_entries(heading, body, square.rows, len(names)):
                _require_whole_rows(text, table, body, max(columns.values()), len(names), delimiter)
                return square
    return None


def _sides(heading: list[str], below: list[Row]) -> Iterator[tuple[int, list[str]]]:
    """Yield each column that could hold the labels, with a name for every column."""
    if len(set(heading)) < len(heading) - 1:
        return
    keys, first = set(map(_key, heading)), _key(heading[0])
    lacks_corner = heading.count(heading[0]) == 1 and first in (
        _key(row.fields[0]) for row in below
    )
    yield 0, ["", *heading] if first and lacks_corner else heading
    for side in range(1, len(heading) + 1):
        if any(_key("".join(cells[side : side + 1])) in keys for _, cells in below[:2]):
            yield side, heading if side < len(heading) else [*heading, ""]


def _columns(
    below: list[Row], names: list[str], side: int, weight: re.Pattern[str]
) -> dict[int, int]:
    """Find the column of each line that is a vertex's. pandas may have numbered the rows."""
    sides = {line: "".join(cells[side : side + 1]) for line, cells in below}
    on_both = set(map(_key, sides.values())).intersection(map(_key, names))
    others = {
        c: name
        for c, name in enumerate(names)
        if c != side and (_key(name) in on_both or not weight.fullmatch(name))
    }
    labels = {
        line: label
        for line, label in sides.items()
        if label and (_key(label) in on_both or not _names_margin(label, weight))
    }
    if not 1 < len(labels) == len(set(labels.values())) or len(set(others.values())) < len(others):
        return {}
    if not (side or names[0]) and counts_up(list(labels.values())) and len(labels) == len(others):
        numbered = dict(zip(labels, others, strict=True))
    else:
        numbered = {}
    exact = {name: c for c, name in others.items()}
    loose = {_key(name): c for c, name in others.items()}
    found = {line: exact.get(label, loose.get(_key(label))) for line, label in labels.items()}
    columns = {line: c for line, c in found.items() if c is not None}
    strays = [label for line, label in labels.items() if line not in columns]
    is_most = len(set(columns.values())) == len(columns) > max(1, len(strays), len(others) // 2 - 1)
    return columns if is_most and not any(map(is_weight, strays)) else numbered


def _names_margin(label: str, weight: re.Pattern[str]) -> bool:
    return bool(TOTAL.fullmatch(label) or weight.fullmatch(label))


def _margins(square: Square, weight: re.Pattern[str]) -> set[int]:
    """Find the lines of totals or weights that have a column too.

    The cells decide, as a vertex may be named "weight" or "Total Oil", and totals "All".
    """
    rows, labels, lines = square.rows, square.labels or [], set()
    named = {v for v, label in enumerate(labels) if _names_margin(label, weight)}
    for v in named | {0, len(rows) - 1}:
        others = [u for u in range(len(rows)) if u != v]
        plain = [u for u in others if u not in named]
        is_vertex = is_binary([rows[v].fields]) and (rows[v].fields[v] or v not in named)
        if is_vertex or not plain:
            continue
        is_total = _sums_up(rows, v, others) or (plain != others and _sums_up(rows, v, plain))
        if is_total or _stands_apart(rows, v, plain, labels[v] if v in named else ""):
            lines.add(rows[v].line)
    return lines


def _among(rows: list[Row], kept: list[int]) -> list[Row]:
    return [Row(rows[u].line, [rows[u].fields[c] for c in kept]) for u in kept]


def _sums_up(rows: list[Row], v: int, others: list[int]) -> bool:
    """Say whether row v has the totals of the others, and in its corner its own or no number."""
    cells, corner = [rows[v].fields[c] for c in others], rows[v].fields[v]
    total = sum(map(value_of, cells))
    is_grand = any(math.isclose(value_of(corner), total / n, rel_tol=0.01) for n in (1, len(cells)))
    is_usual = all(rows[u].fields[u] == corner for u in others)
    has_corner = (is_grand and not is_usual) or not is_weight(corner)
    return len(cells) > 2 and total > 0 and has_corner and are_totals(cells, _among(rows, others))


def _stands_apart(rows: list[Row], v: int, others: list[int], margin_name: str) -> bool:
    """Say whether row v is unlike the others, by its corner or by its numbers among 0 and 1."""
    cells, corner = [rows[v].fields[c] for c in others], rows[v].fields[v]
    diagonal = {rows[u].fields[u] for u in others}
    values = set(map(value_of, filter(is_weight, diagonal)))
    continues = corner in diagonal or (is_weight(corner) and value_of(corner) in values)
    if margin_name and not continues:
        is_largest = value_of(corner) > max(map(value_of, cells)) > 0
        if not is_weight(corner) or (is_largest and len(values) < 2):
            return True
    could_weigh = len(cells) > 2 and all(map(value_of, cells)) and not is_binary([cells])
    is_hinted = not continues or (bool(margin_name) and not TOTAL.fullmatch(margin_name))
    return could_weigh and is_hinted and is_binary(row.fields for row in _among(rows, others))


def _require_whole_rows(
    text: Text, table: list[Row], body: list[Row], last: int, width: int, delimiter: str
) -> None:
    """Refuse a row that has lost cells, unless it ends at the diagonal or at its last mark."""
    is_lower = {len(row.fields) - v for v, row in enumerate(body)} in ({1}, {2})
    written = {line: len(cells) for line, cells in table}
    for line, cells in body:
        is_short = written[line] <= last and not is_lower
        has_zeros = delimiter == " " or any(cell and not value_of(cell) for cell in cells[1:])
        if len(cells) > width or (is_short and has_zeros):
            raise text.unexpected(line, f"a label and {width - 1} entries")


def _picked(
    above: list[Row], below: list[Row], names: list[str], side: int, columns: dict[int, int]
) -> Square:
    """Take out the entries, in the order of their rows, and keep the other cells beside them."""
    cells = {line: fields + [""] * len(names) for line, fields in below}
    rows = [Row(line, [cells[line][c] for c in columns.values()]) for line in columns]
    spare = {}
    for c in sorted(set(range(len(names))) - {side, *columns.values()}):
        spare[f"column {names[c]!r}"] = names[c], [(line, cells[line][c]) for line in columns]
    for line in sorted(cells.keys() - columns.keys()):
        spare[f"line {line}"] = (
            cells[line][side],
            [(line, cells[line][c]) for c in columns.values()],
        )
    labels, titles = [cells[line][side] for line in columns], [names[c] for c in columns.values()]
    is_doubly_labelled = list(map(_key, labels)) == list(map(_key, titles))
    return Square(above, rows, labels if is_doubly_labelled else titles, spare, is_doubly_labelled)


def _key(name: str) -> str:
    """Change a name as R does when it heads a column, and drop its case."""
    return ("X" * name[:1].isdigit() + re.sub(r"[^\w.]", ".", name)).casefold()


def _is_regular(square: Square, width: int) -> bool:
    """Say whether the entries alone show a matrix, as they must if other cells lie around them."""
    if any(len(cells) >= width - 1 for _, cells in square.above):
        return False
    rows = [cells for _, cells in square.rows]
    if len(rows) == 2 and any(is_weight(name) for name, _ in square.spare.values()):
        return False  # Three weighted edges may look so.
    entries = set[str]().union(*rows)
    diagonal = {str(value_of(row[v])) for v, row in enumerate(rows)}  # As text, NaN is NaN.
    has_diagonal = (len(diagonal) == 1 and len(rows) > 2) or is_binary(rows)
    return has_diagonal and any(entries) and all(map(is_entry, entries))


def _holds_entries(heading: list[str], body: list[Row], entries: list[Row], width: int) -> bool:
    """Tell entries from the vertices of a list whose first row happens to name all the others."""
    if all(map(is_weight, heading)):
        is_full = all(len(fields) == width for _, fields in body)
        is_list = all(set(heading).issuperset(fields) for _, fields in body)
        return is_full and len(body) > 2 and not (is_list and len(set(body[0].fields)) == width)
    has_entries = not heading[0] or any(len(fields) > 2 for _, fields in body)
    return has_entries and 2 * sum(all(map(is_entry, cells)) for _, cells in entries) > len(body)


def _are_labels(text: Text, corner: str, side: int, square: Square) -> bool:
    """Tell numbers that label a matrix from the first row and column of a symmetric one."""
    labels, cells = square.labels or [], [cells for _, cells in square.rows]
    continues_diagonal = all(row[v] == corner for v, row in enumerate(cells))
    if any(map(is_decimal, labels)) and not is_binary(cells):
        return False
    if not (is_weight(corner) or corner.lower() in UNDEFINED or continues_diagonal):
        return True
    if side or any(map(is_decimal, labels)) or text.options.first_label is not None:
        return False
    if is_binary(cells) and not (text.options.thresholds and corner):
        return True
    if counts_up(labels) and continues_diagonal and corner:
        raise text.error(
            square.rows[0].line - 1,
            "these could be labels or entries; choose --labels from-1 if they are entries, or "
            "empty the first cell if they are labels",
        )
    return counts_up(labels) or not corner


def _at_end(table: list[Row]) -> Square | None:
    """Find a square at the end of the table, perhaps with a label before or after each row."""
    # Empty cells are padding, unless they stand for the absence of a mark or a value.
    has_zeros = any("0" in cells for _, cells in table)
    for rows in (trimmed(table), [] if has_zeros else table):
        width = len(rows[-1].fields) if rows else 0
        for n, start, side in ((width, 0, None), (width - 1, 1, 0), (width - 1, 0, -1)):
            body = rows[-n:]
            if n < 2 + (side == -1) or len(body) < n or any(len(c) != width for _, c in body):
                continue
            labels = None if side is None else [cells[side] for _, cells in body]
            if labels and (len(set(labels)) < n or all(map(is_weight, labels))):
                continue
            square = [Row(line, cells[start : start + n]) for line, cells in body]
            entries = set[str]().union(*(cells for _, cells in square))
            if all(map(is_entry, entries)) and any(entries):
                return Square(trimmed(rows[:-n]), square, labels)
    return None


def _triangle(table: list[Row]) -> Square | None:
    """Find rows that end at the diagonal, or begin there. A constant value shows the diagonal."""
    rows = trimmed(table)
    for top in range(min(len(rows) - 2, _ABOVE)):
        body, n = rows[top:], len(rows) - top
        labels = [cells[0] for _, cells in body if not is_entry(cells[0])]
        lists = [cells[bool(labels) :] for _, cells in body]
        if labels and list(map(len, lists)) == list(range(n)):  # The labels show where it would be.
            lists = [[*cells, ""] for cells in lists]
        sizes = list(map(len, lists))
        if sizes == list(range(1, n + 1)):
            full = [cells + [""] * (n - len(cells)) for cells in lists]
        elif sizes == list(range(n, 0, -1)):
            full = [[""] * (n - len(cells)) + cells for cells in lists]
        else:
            continue
        diagonal = {value_of(cells[v]) for v, cells in enumerate(full)}
        is_constant = len(diagonal) == 1 and diagonal <= _TO_ITSELF
        if is_constant and len(set(labels)) in (0, n) and all(map(is_entry, set().union(*full))):
            square = [Row(line, cells) for (line, _), cells in zip(body, full, strict=True)]
            return Square(rows[:top], square, labels or None, is_triangle=True)
    return None
