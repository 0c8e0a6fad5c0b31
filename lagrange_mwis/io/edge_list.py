"""Edge lists: two labels on each line.

A list that we write begins with a versioned comment, and keeps its weights and isolated vertices
in further comments, `# vertex LABEL WEIGHT`, which other programs skip.
"""

import re
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.graph import Graph, labelled_graph
from lagrange_mwis.io.numbered import declared_size
from lagrange_mwis.io.tables import Row, as_labels, is_integer, rows_of, split
from lagrange_mwis.io.text import Text, is_count, weight_texts

SUFFIXES = (".csv", ".edgelist", ".edges", ".el", ".tsv", ".txt")

_SIGNATURE, _VERSION = "# lagrange-mwis edge list, version ", "1"
_VERTEX = "# vertex "
_NO_COINCIDENCE = 50  # lines; in a longer list, an edge does not match both counts by chance
_COLUMN_NAME = re.compile(
    r"(source|target|src|dst|dest|from|to|head|tail)(_?node)?(_?id)?|(node|vertex|id)_?[012ab]",
    re.IGNORECASE,
)


def recognises(text: Text) -> bool:
    """Say whether we wrote this file. Any other edge list is known by being nothing else."""
    return next(text.content(""), (0, ""))[1].startswith(_SIGNATURE)


def parse(text: Text) -> Graph:
    """Read the graph."""
    rows = rows_of(text)
    if recognises(text):
        weights = _declared_vertices(text)
        vertices = list(weights)
    else:
        if not rows:
            raise text.error(None, "the file holds no graph")
        weights = {}
        rows, vertices = _without_first_line(text, rows)
    _require_pairs(text, rows)

    ends = [end for _, fields in rows for end in fields[:2]]
    labels = as_labels(vertices + ends)
    if text.guessed_encoding and not all(token.isascii() for token in labels):
        text.warn("This is not UTF-8, so the labels were read as Windows-1252.")
    number = {token: v for v, token in enumerate(labels)}
    pairs = np.array([number[end] for end in ends], np.int64).reshape(-1, 2)
    graph = labelled_graph(pairs, tuple(labels.values()))
    if weights and (missing := labels.keys() - weights.keys()):
        raise text.error(None, f'vertex {min(missing)!r} has no "{_VERTEX}" line, and so no weight')
    return graph.with_weights([weights[token] for token in labels]) if weights else graph


def lines_of(graph: Graph, delimiter: str = " ") -> Iterator[str]:
    """Spell out the graph."""
    names = [_spelled(label) for label in graph.labels]
    if len(set(names)) < graph.n:
        raise InputError("Two labels have the same text, so an edge list would merge them.")
    yield _SIGNATURE + _VERSION
    for name, weight in zip(names, weight_texts(graph.exact_weights), strict=True):
        yield f"{_VERTEX}{name} {weight}"
    yield from (f"{names[u]}{delimiter}{names[v]}" for u, v in graph.edges().tolist())


def _spelled(label: object) -> str:
    name = str(label)
    if not name or name != name.strip() or not name.isprintable():
        raise InputError(f"The label {label!r} cannot be written in an edge list.")
    return '"' + name.replace('"', '""') + '"' if re.search(r'[\s",;#%{]', name) else name


def _declared_vertices(text: Text) -> dict[str, int | Fraction]:
    weights = {}
    for number, line in text.content(""):
        if line.startswith(_SIGNATURE) and line != _SIGNATURE + _VERSION:
            raise text.error(number, "a later release wrote this file; upgrade lagrange-mwis")
        if line.startswith(_VERTEX):
            fields = split(text, number, line.removeprefix(_VERTEX).strip())
            if len(fields) != 2:
                raise text.error(number, f'expected "{_VERTEX}LABEL WEIGHT", not {line[:40]!r}')
            weights[fields[0]] = text.weight(number, fields[1])
    return weights


def _without_first_line(text: Text, rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Drop a first line of column names or counts. Also returns the vertices that it declares."""
    (line, first), rest = rows[0], rows[1:]
    others = {end for _, fields in rest for end in fields[:2]}
    numeric = bool(others) and all(map(is_integer, others))
    if all(map(_COLUMN_NAME.fullmatch, first[:2])) and others.isdisjoint(first[:2]):
        return rest, []
    text_above_numbers = numeric and not any(map(is_integer, first))
    if text_above_numbers or (first[:2] == ["u", "v"] and others and others.isdisjoint("uv")):
        text.warn(f"Line {line} was taken for a heading.")
        return rest, []
    if len(first) != 2 or not all(map(is_count, first)) or int(first[1]) != len(rest) or not rest:
        return rows, []

    n, lowest = int(first[0]), 0 if "0" in others else 1
    # An edge usually has both ends on other lines too, and counts usually have neither.
    shared = len(others.intersection(first))
    in_range = numeric and all(lowest <= int(end) < lowest + n for end in others)
    if n == len(others):
        is_counts = in_range or not shared or len(rest) >= _NO_COINCIDENCE
    else:  # The other vertices would be isolated, so the number of lines is the only evidence.
        is_counts = in_range and not shared and len(rest) > len(others)
    if n >= len(others) and (not is_counts or first[1] in others):
        reading = "the counts of vertices and edges" if is_counts else "an edge"
        text.warn(f"Line {line} could be counts or an edge, and was read as {reading}.")
    if not is_counts:
        return rows, []
    declared_size(text, line, *first)
    return rest, [] if n == len(others) else [str(v) for v in range(lowest, lowest + n)]


def _require_pairs(text: Text, rows: list[Row]) -> None:
    def width(fields: list[str]) -> int:
        return next((i for i, field in enumerate(fields[2:], 2) if field[:1] in "{#"), len(fields))

    expected = max(width(rows[0][1]), 2) if rows else 2
    for number, fields in rows:
        if (len(fields) != expected and width(fields) != expected) or not (fields[0] and fields[1]):
            columns = (
                "two vertices" if expected == 2 else f"{expected} columns, as on the first line"
            )
            raise text.error(number, f"expected {columns}, not {text.lines[number - 1][:40]!r}")
    if expected > 2:
        text.warn("Ignored all but the first two columns.")
