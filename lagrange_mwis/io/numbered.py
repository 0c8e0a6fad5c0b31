"""What the formats that number their vertices 1..n have in common."""

import warnings
from collections.abc import Sequence

import numpy as np

from lagrange_mwis.core.edges import require_vertex_count
from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.graph import Graph, labelled_graph
from lagrange_mwis.io.text import Text


def declared_size(text: Text, line: int, vertices: str, edges: str) -> tuple[int, int]:
    """Read a header's counts."""
    n = text.integer(line, vertices, "the number of vertices")
    try:
        require_vertex_count(n)
    except InputError as error:
        raise text.error(line, str(error)) from None
    return n, text.integer(line, edges, "the number of edges")


def numbered_graph(ends: Sequence[int], n: int) -> Graph:
    """Build the graph labelled 1..n from the ends of its edges, which are numbered from 0."""
    return labelled_graph(np.array(ends, np.int64).reshape(-1, 2), range(1, n + 1))


def warn_if_renumbered(graph: Graph) -> None:
    """Warn that labels other than 0..n-1 or 1..n are about to be lost."""
    if list(graph.labels) not in (list(range(graph.n)), list(range(1, graph.n + 1))):
        warnings.warn(
            f"This format numbers the vertices 1..{graph.n}, in the order of graph.labels. "
            "An edge list would keep the labels.",
            stacklevel=2,
        )
