"""A QUBO, which minimises x'Qx: the matrix Q, or triples `I J Q` as dimod and qbsolv write."""

import re

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import count_in, counts_up
from lagrange_mwis.io.matrices.cells import Square, value_of
from lagrange_mwis.io.matrices.squares import squares_of
from lagrange_mwis.io.penalties import refusal, without_penalties
from lagrange_mwis.io.tables.edges import edges_of_lists
from lagrange_mwis.io.tables.rows import COMMENTS, Row, delimiter_of, rows_of
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import is_weight

SUFFIXES = (".qubo", ".qs")

_MARK = re.compile(r"p\s+qubo\b|#\s*vartype\s*[:=]\s*(\w+)", re.IGNORECASE)
_NEGATIVE = re.compile(rb'[\s,;|"]-[\d.]')
_DIAGONAL = re.compile(rb'(?m)^[ \t]*([^\s,;|#%]+)[ \t,;|]+\1[ \t,;|"]+(-?)[\d.]')
_SIGNED = re.compile(r"[-\u2212(][\d.,]+(e[+-]?\d+)?\)?|[\d.,]+-", re.IGNORECASE)  # as negative


def recognises(text: Text) -> bool:
    """Say whether a line near the top says so."""
    return any(_MARK.match(line) for _, line in text.sample(""))


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether triples have negative values on the diagonal, or else only off it."""
    cells = sketch.cells
    if (square := _matrix(text)) and _is_unlike_edges(square):
        return Verdict(Fit.CHECKED)
    has_negatives = bool(_NEGATIVE.search(text.data))
    signs = {found[2] for found in _DIAGONAL.finditer(text.data)} if has_negatives else set()
    are_triples = cells and all(len(row) == 3 and is_weight(row[2]) for row in cells)
    if are_triples and (b"-" in signs or text.suffix in SUFFIXES):
        return Verdict(Fit.WHOLE)
    if are_triples and signs and all(row[2].startswith("-") for row in cells if row[0] != row[1]):
        return Verdict.doubting("this may be a QUBO to maximise, whose values you must negate")
    negative = [row for row in cells if any(map(_SIGNED.fullmatch, row[2:]))]
    is_like = negative and all(row[0] == row[1] for row in negative)
    return Verdict.doubting(
        "this may be a QUBO, if cut to three plain columns" if is_like else None
    )


def parse(text: Text) -> Graph:
    """Read the graph, whose weights are the negated diagonal."""
    marks = (found[1] for _, line in text.sample("") if (found := _MARK.match(line)))
    if any(vartype and vartype.upper() != "BINARY" for vartype in marks):
        raise refusal("its variables are not 0 or 1; convert the model to vartype=BINARY")
    rows = _entries(square) if (square := _matrix(text)) else _triples(text)
    pairs, labels, _ = edges_of_lists(fields[:2] for _, fields in rows)
    values = text.weights([(line, fields[2]) for line, fields in rows])
    terms = ((labels[u], labels[v], q) for (u, v), q in zip(pairs.tolist(), values, strict=True))
    weights, edges = without_penalties(dict.fromkeys(labels, 0), terms)
    text.record(weights="the negated diagonal")
    return Graph.from_edges(edges, weights, labels=labels)


def _matrix(text: Text) -> Square | None:
    """Find all of Q by its negative diagonal, under nothing but its size, titles or names."""
    for square in squares_of(text) if _NEGATIVE.search(text.data) else ():
        n = len(square.rows)
        numbers = (fields for _, fields in square.above if any(map(is_weight, fields)))
        is_alone = all(set(row) == {str(n)} or counts_up(row) for row in numbers)
        negative = sum(value_of(cells[v]) < 0 for v, (_, cells) in enumerate(square.rows))
        if 2 * negative > n and is_alone and not square.spare:
            return square
    return None


def _is_unlike_edges(square: Square) -> bool:
    """Tell Q from a few edges between negative numbers."""
    rows = [tuple(map(value_of, cells)) for _, cells in square.rows]
    is_triangular = not any(x for u, row in enumerate(rows) for x in row[:u])
    is_symmetric = rows == list(zip(*rows, strict=True))
    return is_triangular or (len(rows) > 2 and (is_symmetric or any(0 in row for row in rows)))


def _entries(square: Square) -> list[Row]:
    """List the entries as triples. Without names, the variables are 0..n-1."""
    n = len(square.rows)
    headings = (row for _, row in reversed(square.above) if len(set(row)) == len(row) == n)
    names = square.labels or next(headings, list(map(str, range(n))))
    return [
        Row(line, [u, v, value or "0"])
        for u, (line, cells) in zip(names, square.rows, strict=True)
        for v, value in zip(names, cells, strict=True)
    ]


def _triples(text: Text) -> list[Row]:
    """List the entries, and hold them to any count above them."""
    is_qbsolv = any(_MARK.match(line) for _, line in text.sample("#"))
    lines = text.content(COMMENTS + "cC" * is_qbsolv)
    rows = list(rows_of(text, lines, " " if is_qbsolv else delimiter_of(text)))
    while rows and not any(map(is_weight, rows[0].fields)):
        text.note(f"Line {rows.pop(0).line} was taken for a heading.")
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
