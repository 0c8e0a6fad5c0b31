"""Whether two columns hold labels. Decimals, coordinates and counts are no evidence of that."""

import re

from lagrange_mwis.io.labels import count_in, counts_up, is_decimal, whole_number
from lagrange_mwis.io.matrices.cells import value_of
from lagrange_mwis.io.tables.columns import MEASURE
from lagrange_mwis.io.tables.rows import Cells
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import SAMPLE
from lagrange_mwis.io.weight_text import is_weight

_INTERVAL = re.compile(r"(start|begin) (end|finish|stop)", re.IGNORECASE)
_QUOTES = "put quotes around names that hold a space or the delimiter"


def objection(sketch: Sketch) -> str | None:
    """Say why the rows are unlikely to be edges, if they are."""
    table = sketch.table
    if not (rows := [row for row in sketch.cells if len(row) > max(table.columns)]):
        return None
    tails, heads = ([row[column] for row in rows] for column in table.columns)
    doubt = None if table.has_named_ends else _no_labels(sketch, tails, heads)
    if _INTERVAL.fullmatch(" ".join("".join(sketch.names[c : c + 1]) for c in table.columns)):
        doubt = _intervals(sketch, tails, heads) or doubt
    if {"left", "top", "right", "bottom"} <= set(map(str.lower, sketch.names)):
        doubt = "the rows look like boxes, which Graph.from_boxes takes"
    if table.names:
        return _unnamed_column(table.names, table.columns, rows) or doubt
    if wide := sketch.unexplained:
        return _other_columns(wide, table.delimiter) or doubt or _figures(sketch, wide)
    return _one_column(sketch) or doubt


def _intervals(sketch: Sketch, starts: list[str], ends: list[str]) -> str | None:
    """Find numbers under names such as start and end that bound intervals or boxes."""
    spans = list(map(list, zip(starts, ends, strict=True)))
    are_ordered = all(is_weight(u) and value_of(u) < value_of(v) for u, v in spans)
    if are_ordered and sketch.table.width > 2 and not (sketch.vertices or sketch.table.tested):
        return "each row starts before it ends, as an interval does"
    return _figures(sketch, spans)


def _no_labels(sketch: Sketch, tails: list[str], heads: list[str]) -> str | None:
    """Find a column that measures something, by its name, its decimals or its unlikeness."""
    table, names = sketch.table, sketch.names
    if sketch.vertices.issuperset(tails + heads):
        return None
    for column, cells, other in zip(table.columns, (tails, heads), (heads, tails), strict=True):
        name = repr(names[column]) if column < len(names) else str(column + 1)
        if len(cells) > 2 and not (names or is_weight(cells[0])):  # The first row may be a heading.
            cells, other = cells[1:], other[1:]
        is_numeric, has_words = all(map(is_weight, cells)), not any(map(is_weight, other))
        if is_numeric and any(map(is_decimal, cells)):
            return f"column {name} holds decimals, which are no labels"
        is_signed = (
            table.width > 2 and sketch.heading and any(cell.startswith("-") for cell in cells)
        )
        is_property = has_words and (table.tested or len(set(other)) == len(other) > 1)
        if is_numeric and (is_signed or is_property or MEASURE.fullmatch(name.strip("'"))):
            return f"column {name} seems to count or measure something, and not to name vertices"
    is_guess = table.tested and (names or table.width > 3) and is_weight(tails[0]) and tails[1:]
    if is_guess and set(tails).isdisjoint(heads):
        firsts, seconds = ({row.fields[c] for row in table.rows()} for c in table.columns)
        if firsts.isdisjoint(seconds):
            return "no number is in both of the other columns, so they may not name vertices"
    return None


def _figures(sketch: Sketch, cells: Cells) -> str | None:
    """Find numbers that do not behave as vertices, which are numbered closely or else recur."""
    ends = [whole_number(end) for row in cells for end in row[:2]]
    if None in ends or sketch.vertices:
        return None
    width, numbers = len(cells[0]), {abs(end or 0) for end in ends}
    if len(cells) > 1.5 * max(abs(end or 0) for end in ends[1::2]) + 2 and _is_index(cells):
        return "the first column looks like the numbers of the rows"
    words = [
        {row[c] for row in cells if c < len(row) and not is_weight(row[c])} for c in range(width)
    ]
    has_names = any(len(column) > max(len(cells) / 2, 1) for column in words)
    distinct, rows = len(numbers), len(cells)
    is_scattered = max(numbers) > 2 * distinct and (rows > 2 or has_names)
    if has_names and width > 4 and (is_scattered or sketch.counts):
        return "each row seems to describe one named thing, and not a pair"
    if is_scattered and distinct > 1.5 * rows > SAMPLE:  # A long list's labels may recur later.
        edges = sketch.table._replace(after=(sketch.counts or sketch.body[0]).line).edges()
        distinct, rows = len(edges.labels), len(edges.pairs)
    if is_scattered and distinct > 1.5 * rows + (not has_names):
        return "the numbers of the first two columns hardly recur, as if they were coordinates"
    return None


def _is_index(cells: Cells) -> bool:
    """Say whether the first column numbers the rows, and is not where a path's edges begin."""
    is_path = all(count_in(row[1]) == (count_in(row[0]) or 0) + 1 for row in cells)
    has_decimals = any(whole_number(row[-1]) is None for row in cells)
    return counts_up([row[0] for row in cells]) and not (is_path or has_decimals)


def _one_column(sketch: Sketch) -> str | None:
    """Find names that only their own spaces part in two."""
    table, heading, cells = sketch.table, sketch.heading, sketch.cells
    if table.delimiter != " " or all(map(is_weight, cells[0][:2])):
        return None
    if '"' in table.text.line(table.after + 1) or any(len(row) < 2 for row in cells):
        return None
    is_delimited = table.text.suffix in (".csv", ".tsv")
    has_one_name = bool(heading) and len(heading[-1].fields) == 1
    is_apart = {row[0] for row in cells}.isdisjoint(row[1] for row in cells)
    if is_delimited + has_one_name + is_apart > 1:
        return "this looks like one column of names, and not like pairs"
    return None


def _other_columns(cells: Cells, delimiter: str) -> str | None:
    """Find further columns that hold an end, or the rest of its name."""
    firsts, seconds = ({row[column] for row in cells} for column in (0, 1))
    further = {cell for row in cells for cell in row[2:]}
    words = {cell for cell in further if cell and not is_weight(cell)}
    if len(firsts) == 1 and not is_weight(cells[0][0]) and not seconds.isdisjoint(further):
        return "the first column looks like a tag before each edge"
    is_one_name = len({tuple(row[:2]) for row in cells}) == len(firsts)
    are_names = not any(map(is_weight, firsts)) and (is_one_name or any(map(str.istitle, words)))
    if delimiter == " " and words and are_names and firsts.isdisjoint(seconds):
        return f"the spaces may lie within names; {_QUOTES}"
    return None


def _unnamed_column(names: list[str], columns: tuple[int, int], cells: Cells) -> str | None:
    """Find rows that are wider than their heading, and do not just end in a weight."""
    wider = [row for row in cells if len(row) > len(names)]
    if not wider or max(columns) >= len(names):
        return None
    if not all(is_weight(row[-1]) for row in wider):
        return f"the rows have more fields than the heading; {_QUOTES}"
    if _is_index(wider):
        return "the first column looks like the numbers of the rows, which have no heading"
    return None
