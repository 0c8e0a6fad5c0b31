"""The layout of programming contests: `N M`, the N weights of the vertices, and the M edges."""

from itertools import chain, islice
from typing import NamedTuple

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import count_in
from lagrange_mwis.io.numbered import check_edge_count, declared_size
from lagrange_mwis.io.tables.edges import EdgeTable, numbered
from lagrange_mwis.io.tables.rows import COMMENTS, TITLE_ROWS, Row, delimiter_of, rows_of
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import SAMPLE, Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import is_weight

SUFFIXES = ()

_NO_COINCIDENCE = 4  # vertices; a shorter edge list may begin like their weights by chance


class _Layout(NamedTuple):
    line: int  # of the counts
    n: int
    m: int | None
    weights: list[Row]
    first: int | None  # the number before the first weight, if they have numbers
    width: int  # of the edges' rows


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether as many weights follow the counts as they declare vertices."""
    if (layout := _layout(text)) is None:
        return Verdict.doubting(_weights_among_edges(sketch))
    if _looks_like_edges(layout) and layout.n < _NO_COINCIDENCE:
        return Verdict.doubting(f"line {layout.line} could be an edge, or counts above the weights")
    return Verdict(Fit.WHOLE)


def _weights_among_edges(sketch: Sketch) -> str | None:
    """Find `N M` above M edges and, before or after them, N pairs of a vertex and its weight."""
    table, counts = sketch.table, sketch.counts
    if counts is None or len(counts.fields) != 2 or table.width != 2:
        return None
    n, m = map(int, counts.fields)
    if n < 3 or not m or not 0 <= table.text.data.count(b"\n") - counts.line - n - m < SAMPLE:
        return None
    rows = [row.fields for row in table._replace(after=counts.line).rows()]
    for weights, edges in ((rows[:n], rows[n:]), (rows[m:], rows[:m])):
        names = {row[0] for row in weights if is_weight(row[1])}
        is_known = all(names.issuperset(row[:2]) for row in edges)
        if len(rows) == n + m and len(names) == n and is_known:
            return f"{n} of the rows look like weights; number them and put them first"
    return None


def parse(text: Text) -> Graph:
    """Read the graph."""
    if (layout := _layout(text)) is None:
        raise text.error(None, 'expected "VERTICES EDGES", a weight for each vertex, and the edges')
    line, n, m, rows, first, width = layout
    declared_size(text, line, str(n), str(m or 0))
    if _looks_like_edges(layout) and not text.options.is_settled:
        text.warn(
            f"Lines {rows[0].line} to {rows[-1].line} were taken for the weights of vertices. If "
            "they are edges, use --format edge-list."
        )
    weights = text.weights([(at, cell) for at, row in rows for cell in row[first is not None :]])
    edges = EdgeTable(text, rows[-1].line, delimiter_of(text), (0, 1), width).edges()
    if width > 2:
        text.warn("Ignored the weights of edges.")
    if m is not None:
        listed = len(edges.pairs)
        halves = [listed // 2] * (listed % 2 == 0)
        advice = f"is it cut short? If not, declare {listed}."
        check_edge_count(text, line, m, listed, also_valid=halves, is_fatal=True, advice=advice)

    given = text.options.first_label if first is None else first
    return numbered(text, edges, n, given, len(set(weights)) > 1).graph(text).with_weights(weights)


def _looks_like_edges(layout: _Layout) -> bool:
    return all(len(fields) == layout.width for _, fields in layout.weights)


def _layout(text: Text) -> _Layout | None:
    """Try counts on one line, and then on two."""
    delimiter = delimiter_of(text)
    top = list(rows_of(text, text.sample(COMMENTS)[: TITLE_ROWS + 2], delimiter))
    start = next((place for place, row in enumerate(top) if is_weight(row.fields[0])), 0)
    for size in (1, 2):
        heading = top[start : start + size]
        counts = [count_in(field) for _, fields in heading for field in fields]
        if not counts or len(counts) > 2 or None in counts or not counts[0]:
            return None
        n, m = counts[0], counts[1] if len(counts) == 2 else None
        if layout := _below(
            text, delimiter, start + size, _Layout(heading[0].line, n, m, [], 0, 2)
        ):
            return layout
    return None


def _below(text: Text, delimiter: str, skipped: int, counts: _Layout) -> _Layout | None:
    """Find the weights: all in a row, wrapped, one to a row, or each after its vertex's number."""
    rows = islice(rows_of(text, text.content(COMMENTS), delimiter), skipped, None)
    if (opening := next(rows, None)) is None:
        return None
    n, m, width = counts.n, counts.m, len(opening.fields)
    first = count_in(opening.fields[0]) if width == 2 and n != 2 else None
    if width == 2 and n != 2 and first not in (0, 1):
        return None
    weights, left = [], n
    for row in chain([opening], rows):
        size = len(row.fields) if first is None else 1
        is_numbered = first is None or count_in(row.fields[0]) == first + n - left
        is_full = len(row.fields) == width or size == left < width
        if not (is_numbered and is_full and size <= left and is_weight(row.fields[-1])):
            return None
        weights.append(row)
        if not (left := left - size):
            break
    edge = next(rows, None)
    if left or (edge is None and m != 0) or (edge and len(edge.fields) not in (2, 3)):
        return None
    layout = counts._replace(weights=weights, first=first, width=len(edge.fields) if edge else 2)
    if text.options.is_settled or not _looks_like_edges(layout):
        return layout
    # The rows of weights could be edges, so the counts must fit the others exactly.
    ends = [
        [count_in(end) for end in row.fields[:2]] for row in chain([edge] if edge else [], rows)
    ]
    fits = len(ends) == m and all(end is not None and end <= n for pair in ends for end in pair)
    as_arcs = {tuple(map(count_in, row.fields[:2])) for row in weights} | set(map(tuple, ends))
    return layout if fits and not all(arc[::-1] in as_arcs for arc in as_arcs) else None
