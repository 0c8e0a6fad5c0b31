"""A QUBO, which minimises x'Qx: the matrix Q, or triples `I J Q` as dimod and qbsolv write."""

import re

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import count_in
from lagrange_mwis.io.matrices.cells import value_of
from lagrange_mwis.io.penalties import refusal, without_penalties
from lagrange_mwis.io.tables.edges import edges_of_lists
from lagrange_mwis.io.tables.rows import COMMENTS, Cells, Row, delimiter_of, rows_of
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import SAMPLE, Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import decimal_mark_of, is_weight

SUFFIXES = (".qubo", ".qs")

_MARK = re.compile(r"p\s+qubo\b|#\s*vartype\s*[:=]\s*(\w+)", re.IGNORECASE)
_NEGATIVE = re.compile(rb'[\s,;|"]-[\d.]')
_DIAGONAL = re.compile(rb'(?m)^[ \t]*([^\s,;|#%]+)[ \t,;|]+\1[ \t,;|"]+(-?)[\d.]')


def recognises(text: Text) -> bool:
    """Say whether a line near the top says so."""
    return any(_MARK.match(line) for _, line in text.sample(""))


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether triples have negative values on the diagonal, or else only off it."""
    cells = sketch.cells
    if _is_matrix(cells):
        return Verdict(Fit.CHECKED)
    if not cells or not all(len(row) == 3 and is_weight(row[2]) for row in cells):
        return Verdict()
    signs = (
        {found[2] for found in _DIAGONAL.finditer(text.data)}
        if _NEGATIVE.search(text.data)
        else set()
    )
    if b"-" in signs or text.suffix in SUFFIXES:
        return Verdict(Fit.WHOLE)
    is_negated = signs and all(row[2].startswith("-") for row in cells if row[0] != row[1])
    return Verdict.doubting(
        "this may be a QUBO to maximise, whose values you must negate" if is_negated else None
    )


def parse(text: Text) -> Graph:
    """Read the graph, whose weights are the negated diagonal."""
    rows = _triples(text)
    mark = decimal_mark_of(fields[2] for _, fields in rows)
    pairs, labels, _ = edges_of_lists(fields[:2] for _, fields in rows)
    terms = (
        (labels[u], labels[v], text.weight(line, fields[2], mark))
        for (u, v), (line, fields) in zip(pairs.tolist(), rows, strict=True)
    )
    weights, edges = without_penalties(dict.fromkeys(labels, 0), terms)
    text.record(weights="the negated diagonal")
    return Graph.from_edges(edges, weights, labels=labels)


def _is_matrix(cells: Cells) -> bool:
    """Say whether these are the first rows of all of Q, with only its diagonal negative."""
    if len(cells) < 3 or not all(map(is_weight, set[str]().union(*cells))):
        return False
    is_square = all(len(row) == len(cells) or len(row) > len(cells) == SAMPLE for row in cells)
    negative = [u == v for u, row in enumerate(cells) for v, x in enumerate(row) if value_of(x) < 0]
    has_zeros = any(not value_of(x) for row in cells for x in row)
    return is_square and has_zeros and 2 * len(negative) > len(cells) and all(negative)


def _triples(text: Text) -> list[Row]:
    """List the entries, and hold them to any count above them."""
    marks = [found for _, line in text.sample("") if (found := _MARK.match(line))]
    if any((found[1] or "").upper() not in ("", "BINARY") for found in marks):
        raise refusal("its variables are not 0 or 1; convert the model to vartype=BINARY")
    is_qbsolv = any(found[1] is None for found in marks)
    lines = text.content(COMMENTS + "cC" * is_qbsolv)
    rows = list(rows_of(text, lines, " " if is_qbsolv else delimiter_of(text)))
    while rows and not any(map(is_weight, rows[0].fields)):
        text.note(f"Line {rows.pop(0).line} was taken for a heading.")
    if _is_matrix([fields for _, fields in rows]):
        return [
            Row(line, [str(u), str(v), value])
            for u, (line, fields) in enumerate(rows)
            for v, value in enumerate(fields)
        ]
    if rows and (is_qbsolv or len(rows[0].fields) == 2):
        line, fields = rows.pop(0)
        declared = sum(count_in(field) or 0 for field in fields[-1 - is_qbsolv :])
        if declared != len(rows):
            raise text.error(line, f"{declared} entries are declared but {len(rows)} listed")
    for line, fields in rows:
        if len(fields) != 3 or not all(fields):
            raise text.unexpected(line, "two variables and a value")
    if not rows:
        raise text.error(None, "the file holds no entry")
    return rows
