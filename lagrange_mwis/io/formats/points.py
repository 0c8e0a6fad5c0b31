"""A table of coordinates, in which points within the caller's radius conflict."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace

from lagrange_mwis.graphs.frames import GLOBE, coordinate_columns
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import as_labels, count_in, is_decimal, warn_if_guessed
from lagrange_mwis.io.matrices.cells import value_of
from lagrange_mwis.io.tables.columns import (
    LABEL,
    TOTAL,
    WEIGHT,
    chosen_column,
    places_of,
    wanted_names,
)
from lagrange_mwis.io.tables.edges import EdgeTable
from lagrange_mwis.io.tables.rows import COMMENTS, TITLE_ROWS, Row, delimiter_of, rows_of, split
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.tables.warnings import warn_of_commented_labels
from lagrange_mwis.io.text import SAMPLE, Text
from lagrange_mwis.io.verdicts import Verdict
from lagrange_mwis.io.weight_text import is_weight

SUFFIXES = ()


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Doubt any table with coordinates, as only the caller knows the radius."""
    table, rows = sketch.table, [row for row in sketch.cells if len(row) > 1]
    numbers = [[cell for cell in row if is_weight(cell)] for row in rows]
    if not rows or any(len(row) < 2 for row in numbers):
        return Verdict()
    is_named = coordinate_columns(sketch.names)
    if table.has_named_ends:
        is_likely = set(table.columns) <= set(is_named)
    else:
        has_decimals = any(map(is_decimal, (cell for row in rows for cell in row[:2])))
        is_likely = bool(is_named) or (has_decimals and not sketch.vertices)
    return Verdict.doubting("the rows look like the coordinates of points" if is_likely else None)


def parse(text: Text) -> Graph:
    """Read the points. Without a column of labels, they are 1..n."""
    if (radius := text.options.within) is None:
        raise text.error(None, "points need a radius; give --within")
    names, rows = _table(text)
    axes, on_globe = _axes(text, names, rows)
    free = [c for c in range(len(names)) if c not in axes]
    weight = _weight_column(text, names, free)
    label, labels = _labels(text, names, rows, [c for c in free if c != weight])
    titles = [name or str(c + 1) for c, name in enumerate(names)]
    if ignored := [repr(titles[c]) for c in free if c not in (weight, label)]:
        text.warn(f"Ignored the columns {', '.join(ignored)}. --weights may name one of them.")
    places = [[_coordinate(text, line, fields[c]) for c in axes] for line, fields in rows]
    graph = Graph.from_points(places, radius, metric="haversine" if on_globe else "euclidean")
    distance = f"the distance is at most {radius:.15g}" + " km on the globe" * on_globe
    text.record(
        columns=tuple(titles[c] for c in axes), rule=distance, rows=len(rows), kept=len(rows)
    )
    graph = replace(graph, labels=labels)
    if weight is None:
        return graph
    text.record(weights=f"column {titles[weight]!r}")
    return graph.with_weights(text.weights([(line, fields[weight]) for line, fields in rows]))


def _table(text: Text) -> tuple[list[str], list[Row]]:
    """Return a name for each column, which is empty if it has none, and the rows of the points."""
    delimiter = delimiter_of(text)
    rows = list(rows_of(text, text.content(COMMENTS), delimiter))
    start = _first_point(text, rows)
    above, rows = rows[:start], rows[start:]
    width = max(len(fields) for _, fields in rows[:TITLE_ROWS])
    comments = [
        (at, line[1:]) for at, line in text.sample("") if at < rows[0].line and line[0] == "#"
    ]
    headings = [Row(at, split(text, at, line, delimiter)) for at, line in comments[-1:]]
    headings = [row for row in headings if coordinate_columns(row.fields) or wanted_names(text)]
    for line, fields in above:
        if len(fields) >= max(width - 1, 2) and count_in(fields[0]) != len(rows):
            headings.append(Row(line, fields))
        elif len(fields) == 1 and count_in(fields[0]) not in (None, len(rows)):
            raise text.error(line, f"{fields[0]} points are declared but {len(rows)} listed")
    names = headings[-1].fields if headings else []
    for line in (line for line, fields in above if fields is not names):
        text.note(f"Line {line} was taken for a title or a count.")
    table = EdgeTable(text, 0, delimiter, (0, 1), width)
    warn_of_commented_labels(table, above[-1].line if above else rows[0].line, set())
    if _ends_in_total(rows):
        text.warn(f"Line {rows.pop().line} was taken for a total.")
    names = [""] * (width - len(names)) + names  # R gives its column of row names no name.
    for line, fields in rows:
        if len(fields) > len(names) or (delimiter == " " and len(fields) < len(names)):
            raise text.unexpected(line, f"{len(names)} columns, as above")
        fields += [""] * (len(names) - len(fields))
    return names, rows


def _first_point(text: Text, rows: list[Row]) -> int:
    """Count the rows above the points. Under its heading, a point that lacks a number is one."""
    for start, (line, fields) in enumerate(rows[: TITLE_ROWS + 1]):
        if start < text.has_heading:
            continue
        above = rows[start - 1].fields if start else []
        is_headed = len(above) >= len(fields) > 1 and bool(coordinate_columns(above))
        if sum(map(is_weight, fields)) < 2 and (not is_headed or coordinate_columns(fields)):
            continue
        below = [cell for _, cells in rows[start + 1 : SAMPLE] for cell in cells]
        is_count = len(fields) == 2 and count_in(fields[0]) == len(rows) - start - 1
        is_index = list(filter(None, fields)) in (["0", "1"], ["0", "1", "2"])  # pandas wrote it.
        if is_headed or not (below and (is_count or is_index) and "".join(fields).isdecimal()):
            return start
        if not fields[0] or any(map(is_decimal, below)):
            text.warn(f"Line {line} was taken for a heading. If it is a point, name the columns.")
            return start + 1
        text.warn(f"Line {line} was read as a point. If it is a heading, put # in front of it.")
        return start
    raise text.error(None, "--within is for tables with two or three coordinates in each row")


def _ends_in_total(rows: list[Row]) -> bool:
    """Tell a row of totals from a place with a name such as "Total Oil"."""
    *points, (_, last) = rows
    if not points or not TOTAL.fullmatch(last[0]):
        return False
    numeric = [c for c, cell in enumerate(last) if is_weight(cell)]
    sums = {c: sum(value_of("".join(cells[c : c + 1])) for _, cells in points) for c in numeric}
    return len(numeric) < 2 or any(
        math.isclose(value_of(last[c]), total / count, rel_tol=1e-4)
        for c, total in sums.items()
        for count in (1, len(points))
    )


def _axes(text: Text, names: list[str], rows: list[Row]) -> tuple[list[int], bool]:
    """Find the columns of the coordinates, and say whether they are latitude and longitude."""
    options = text.options
    if options.ends:
        axes = [_column(text, wanted, names) for wanted in options.ends]
    elif not (axes := coordinate_columns(names)):
        taken = [_column(text, w, names) for w in (options.weight_attribute, options.labels) if w]
        axes = [
            c
            for c, name in enumerate(names)
            if is_weight(rows[0].fields[c]) and c not in taken
            if (name or not any(names)) and not (LABEL.fullmatch(name) or WEIGHT.fullmatch(name))
        ]
        if len(axes) != 2:
            raise text.error(rows[0].line, "choose the coordinates with --columns")
        if any(map(str.isalpha, names[axes[0]])) and text.facts.get("container") != "npy":
            text.warn(
                "The points were taken to lie in a plane. For degrees, name them lat and lon."
            )
    on_globe = coordinate_columns([names[c] for c in axes], [GLOBE])
    if on_globe and len(axes) > 2:
        raise text.error(None, "a latitude and a longitude take no third coordinate")
    return [axes[place] for place in on_globe] or axes, bool(on_globe)


def _column(text: Text, wanted: str, names: list[str]) -> int:
    column = (
        int(wanted) - 1
        if wanted.isdecimal() and not places_of(wanted, names)
        else chosen_column(text, wanted, names)
    )
    if not 0 <= column < len(names):
        raise text.error(None, f"there is no column {wanted}, as the rows have {len(names)}")
    return column


def _weight_column(text: Text, names: list[str], free: list[int]) -> int | None:
    if wanted := text.options.weight_attribute:
        return _column(text, wanted, names)
    named = [c for c in free if names[c].lower() in ("weight", "weights")]
    return named[0] if len(named) == 1 and text.options.weights == "file" else None


def _labels(
    text: Text, names: list[str], rows: list[Row], free: list[int]
) -> tuple[int | None, Sequence[Hashable]]:
    """Take the labels from the caller's column, or from one with a name for each point."""
    wanted = text.options.labels if text.options.first_label is None else None
    likely = [c for c in free if LABEL.fullmatch(names[c])]
    likely += [c for c in free if not is_weight(rows[0].fields[c])]
    for column in [_column(text, wanted, names)] if wanted else likely:
        texts = [fields[column] for _, fields in rows]
        if len(set(texts) - {""}) == len(rows):
            warn_if_guessed(text, texts)
            return column, as_labels(texts)
    if wanted:
        raise text.error(None, f"{wanted!r} cannot label the points, as some are missing or repeat")
    first = 1 if text.options.first_label is None else text.options.first_label
    return None, range(first, first + len(rows))


def _coordinate(text: Text, line: int, cell: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        try:
            value = float(text.weight(line, cell, "," if delimiter_of(text) == ";" else None))
        except (ValueError, OverflowError):
            value = math.nan
    if not math.isfinite(value):
        raise text.error(line, f"a coordinate must be a plain number, not {cell[:40]!r}")
    return value
