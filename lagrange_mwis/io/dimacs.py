"""DIMACS text: `p edge N M`, then `e U V` for each edge and `n V WEIGHT` for each weight."""

import re
from collections.abc import Iterator
from fractions import Fraction

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.io.numbered import declared_size, numbered_graph, warn_if_renumbered
from lagrange_mwis.io.text import Text, weight_texts

SUFFIXES = (".clq", ".col", ".dimacs", ".grf", ".mis", ".mwvc", ".wclq")

_COMMENTS = "cC#%"
_HEADER = re.compile(r"p\s+\S+\s+\S+\s+\S+", re.IGNORECASE)
_GRAPH_KINDS = ("edge", "edges", "col", "clq")


def recognises(text: Text) -> bool:
    """Say whether the file begins with a `p` line, or would but for a title."""
    lines = (line for _, line in text.content(_COMMENTS))
    return any(_HEADER.fullmatch(line) for _, line in zip(range(5), lines, strict=False))


def parse(text: Text) -> Graph:
    """Read the graph."""
    lines = text.content(_COMMENTS)
    number, header = next(lines, (0, ""))
    if not _HEADER.fullmatch(header) or header.split()[1].lower() not in _GRAPH_KINDS:
        raise text.error(number, f'expected "p edge VERTICES EDGES", not {header[:40]!r}')
    n, declared = declared_size(text, number, *header.split()[2:])

    ends: list[int] = []
    weights: dict[int, int | Fraction] = {}
    extra_column = False
    for number, line in lines:
        kind, *fields = line.split()
        if kind in ("e", "E") and len(fields) in (2, 3):
            ends += (text.vertex(number, fields[0], n), text.vertex(number, fields[1], n))
            extra_column |= len(fields) == 3
        elif kind in ("n", "N", "v", "V") and len(fields) == 2:
            v, weight = text.vertex(number, fields[0], n), text.weight(number, fields[1])
            if weights.setdefault(v, weight) != weight:
                raise text.error(number, f"vertex {v + 1} already has another weight")
        else:
            raise text.error(number, f'expected "e U V" or "n V WEIGHT", not {line[:40]!r}')

    listed = len(ends) // 2
    if listed < declared:
        raise text.error(
            None, f"{declared} edges are declared but {listed} listed; is it cut short?"
        )
    graph = numbered_graph(ends, n)
    if declared not in (listed, graph.m):
        text.warn(f"{declared} edges are declared, but {listed} are listed.")
    if extra_column:
        text.warn("Ignored the weights of edges.")
    if 0 < len(weights) < n:
        text.warn(f"{n - len(weights)} of {n} vertices have no weight, and get the weight 1.")
    return graph.with_weights([weights.get(v, 1) for v in range(n)]) if weights else graph


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    warn_if_renumbered(graph)
    yield f"p edge {graph.n} {graph.m}"
    if set(weights := weight_texts(graph.exact_weights)) != {"1"}:
        yield from (f"n {v} {weight}" for v, weight in enumerate(weights, 1))
    yield from (f"e {u} {v}" for u, v in (graph.edges() + 1).tolist())
