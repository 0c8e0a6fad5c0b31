"""METIS: `N M [FMT [NCON]]`, then one line for each vertex, with its weight and its neighbours."""

import re
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from lagrange_mwis.core.arrays import Int64Array
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.io.numbered import declared_size, numbered_graph, warn_if_renumbered
from lagrange_mwis.io.text import Text, weight_texts

SUFFIXES = (".graph", ".metis")

_COMMENTS = "%"
_HEADER = re.compile(r"(\d+)\s+(\d+)(?:\s+([01]{1,3})(?:\s+([1-9]\d{0,5}))?)?")


def recognises(text: Text) -> bool:
    """Say whether the header's counts fit the lines and numbers that follow it."""
    number, line = next(text.content(_COMMENTS), (0, ""))
    if not (header := _HEADER.fullmatch(line)) or len(line) > 60:
        return False
    n, m, (leading, _, stride) = int(header[1]), int(header[2]), _layout(header)
    body = _body(text, number)
    if len(body) < n or any(line.strip() for _, line in body[n:]):
        return False
    rows = [line.split() for _, line in body[:n]]
    if sum(map(len, rows)) != n * leading + 2 * m * stride:
        return False
    # An edge list under a line of counts may have as many numbers, but it is not symmetric.
    arcs = {(str(v), u) for v, row in enumerate(rows, 1) for u in row[leading::stride]}
    return all((u, v) in arcs for v, u in arcs)


def parse(text: Text) -> Graph:
    """Read the graph."""
    number, line = next(text.content(_COMMENTS), (0, ""))
    if not (header := _HEADER.fullmatch(line)):
        raise text.error(number, f'expected "VERTICES EDGES [FMT [NCON]]", not {line[:40]!r}')
    n, m = declared_size(text, number, header[1], header[2])
    leading, weights_each, stride = _layout(header)
    body = _body(text, number)
    for number, line in body[n:]:
        if line.strip():
            raise text.error(
                number, f"more than the {n} lines declared (an empty line is a vertex too)"
            )

    ends: list[int] = []
    weights: list[int | Fraction] = []
    for v, (number, line) in enumerate(body[:n]):
        fields = line.split()
        if len(fields) < leading or (len(fields) - leading) % stride:
            raise text.error(number, f"a weight is missing on the line of vertex {v + 1}")
        if weights_each:
            weights.append(text.weight(number, fields[leading - weights_each]))
        for field in fields[leading::stride]:
            ends += (v, text.vertex(number, field, n))

    # Editors trim the empty lines of isolated vertices off the end of a file.
    if len(body) < n and (leading or len(ends) != 4 * m):
        raise text.error(
            None, f"{n} vertices are declared but {len(body)} listed; is it cut short?"
        )
    _require_symmetry(text, np.array(ends, np.int64), [number for number, _ in body])
    graph = numbered_graph(ends, n)
    if m not in (graph.m, len(ends) // 4, len(ends) // 2):
        raise text.error(None, f"{m} edges are declared but {graph.m} listed")
    if stride > 1:
        text.warn("Ignored the weights of edges.")
    if weights_each > 1:
        text.warn(f"Each vertex has {weights_each} weights. Ignored all but the first.")
    return graph.with_weights(weights) if weights_each else graph


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    warn_if_renumbered(graph)
    weights = weight_texts(graph.exact_weights)
    weighted = not set(weights) <= {"1"}
    yield f"{graph.n} {graph.m}{' 10' * weighted}"
    neighbours, starts = list(map(str, (graph.indices + 1).tolist())), graph.indptr.tolist()
    for v, weight in enumerate(weights):
        yield " ".join([weight] * weighted + neighbours[starts[v] : starts[v + 1]])


def _layout(header: re.Match[str]) -> tuple[int, int, int]:
    """Count the fields before a line's neighbours, the weights among them, and a neighbour's."""
    has_size, has_weights, has_edge_weights = map(int, (header[3] or "").zfill(3))
    weights = has_weights * int(header[4] or 1)
    return has_size + weights, weights, 1 + has_edge_weights


def _body(text: Text, header: int) -> list[tuple[int, str]]:
    lines = enumerate(text.lines[header:], header + 1)
    return [(number, line) for number, line in lines if not line.lstrip().startswith(_COMMENTS)]


def _require_symmetry(text: Text, ends: Int64Array, line_of: list[int]) -> None:
    tails, heads = ends[::2], ends[1::2]
    answered = np.isin(heads << 32 | tails, tails << 32 | heads)
    if not answered.all():
        v, u = tails[answered.argmin()], heads[answered.argmin()]
        raise text.error(line_of[v], f"vertex {v + 1} lists {u + 1}, but {u + 1} does not list it")
