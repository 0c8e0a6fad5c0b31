"""GML, through NetworkX. Weights are a vertex attribute."""

import re
from collections.abc import Iterator
from typing import Any

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.attributed import from_attributes, network_of, parsing, with_attributes
from lagrange_mwis.io.text import Text

SUFFIXES = (".gml",)

_OPENING = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE | re.IGNORECASE)
_TOKEN = re.compile(r'("[^"]*"|#.*)|([A-Za-z]\w*)|([+-]?[\d.]+[eE][+-]?\d+|[+-]?\d*[.,]\d+)')
_KEYWORDS = ("graph", "node", "edge", "id", "label", "source", "target", "directed")


def recognises(text: Text) -> bool:
    """Say whether a line near the top opens a graph."""
    return bool(_OPENING.search("\n".join(line for _, line in text.sample("#")[:10])))


def parse(text: Text) -> Graph:
    """Read the graph. A vertex is known by its label if all have distinct ones, else by its id."""
    import networkx as nx

    document = _TOKEN.sub(_readable, text.data.decode())
    if not re.search(r"\bmultigraph\s+1", document):  # NetworkX would refuse a repeated edge.
        document = _OPENING.sub(r"\g<0> multigraph 1 ", document, count=1)
    with parsing(text, "GML"):
        source: Any = nx.parse_gml(document.split("\n"), label="id")
    return from_attributes(text, network_of(source), usual_labels="label")


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    import networkx as nx

    return nx.generate_gml(with_attributes(graph))


def _readable(token: re.Match[str]) -> str:
    """Rewrite a token that NetworkX would misread.

    It takes a quote in a comment for the start of a string, rounds decimals, and reads 1e+20 as 1.
    """
    quoted, word, decimal = token.groups()
    if word:
        return word.lower() if word.lower() in _KEYWORDS else word
    if decimal:
        return f'"{decimal}"'
    return "" if quoted[0] == "#" else quoted.replace("\n", " ") + "\n" * quoted.count("\n")
