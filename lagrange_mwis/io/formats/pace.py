"""PACE: `p td N M`, then a bare pair for each edge. The reader of DIMACS takes these too."""

import re
from collections.abc import Iterator

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.formats.dimacs import parse
from lagrange_mwis.io.numbered import each_edge, warn_of_losses
from lagrange_mwis.io.text import Text

__all__ = ["SUFFIXES", "lines_of", "parse", "recognises"]

SUFFIXES = (".gr",)

_HEADER = re.compile(r"p\s+(td|tww?|vc|ds|cep)\s+\S+\s+\S+", re.IGNORECASE)


def recognises(text: Text) -> bool:
    """Say whether the `p` line names one of the challenge's problems."""
    return bool(_HEADER.fullmatch(next(text.content("cC"), (0, ""))[1]))


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    warn_of_losses(graph, keeps_weights=False)
    yield f"p td {graph.n} {graph.m}"
    yield from (f"{u} {v}" for u, v in each_edge(graph, 1))
