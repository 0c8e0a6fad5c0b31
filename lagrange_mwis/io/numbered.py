"""What the formats that number their vertices have in common."""

import warnings
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.text import Text
from lagrange_mwis.kernels.arrays import AnyArray

_EDGES_AT_ONCE = 2**16


def declared_size(text: Text, line: int, vertices: str, edges: str) -> tuple[int, int]:
    """Read a header's counts, and refuse them if they are past a limit."""
    n = text.integer(line, vertices, "the number of vertices")
    m = text.integer(line, edges, "the number of edges")
    with text.locating_errors(line):
        require_graph_size(n, m)
    return n, m


def check_edge_count(
    text: Text,
    line: int,
    declared: int,
    listed: int,
    *,
    also_valid: Collection[int] = (),
    is_fatal: bool = False,
    advice: str = "",
) -> None:
    """Compare the number of edges that this line declares with the number that were read.

    `also_valid` holds the other counts that a format's writers declare, such as that of both
    directions. Any other mismatch is a warning, or if it `is_fatal`, an error with the `advice`.
    """
    if declared == listed or declared in also_valid:
        return
    if is_fatal:
        cause = f"{declared} edges are declared but {listed} listed"
        raise text.error(line, f"{cause}; {advice}" if advice else cause)
    text.warn(f"{declared} edges are declared, but {listed} are listed.")


def as_column(values: Sequence[object]) -> AnyArray:
    """Make an array of weights that joins an int64 array without any rounding."""
    return np.array(values, object if values else np.int64)


def each_edge(graph: Graph, first: int = 0) -> Iterator[list[int]]:
    """Yield the edges, with the vertices numbered from `first`."""
    edges = graph.edges() + first
    for start in range(0, len(edges), _EDGES_AT_ONCE):
        yield from edges[start : start + _EDGES_AT_ONCE].tolist()


def is_weighted(graph: Graph) -> bool:
    """Say whether any weight is other than 1."""
    return bool((graph.exact_weights.numerators != graph.exact_weights.denominator).any())


def warn_of_losses(graph: Graph, first: int = 1, keeps_weights: bool = True) -> None:
    """Warn that weights, or labels other than 0..n-1 or 1..n, are about to be lost."""
    if list(graph.labels) not in (list(range(graph.n)), list(range(1, graph.n + 1))):
        warnings.warn(
            f"This format numbers the vertices {first}..{graph.n - 1 + first}, in the order of "
            "graph.labels. An edge list would keep the labels.",
            stacklevel=2,
        )
    if not keeps_weights and is_weighted(graph):
        warnings.warn(
            "This format has no place for the weights, so they are left out. DIMACS, METIS and "
            "an edge list would keep them.",
            stacklevel=2,
        )
