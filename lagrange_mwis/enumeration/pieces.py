"""Cliques as the independent sets of pieces, which spares a sparse graph's complement."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph, subgraph
from lagrange_mwis.graphs.problems import require_packing
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.structure.degeneracy import by_degeneracy

_DENSE = 0.25  # From this density on, the complement is at most three times as large.
NO_VERTICES: Int64Array = np.empty(0, np.int64)


class Piece(NamedTuple):
    """The solutions that consist of the fixed vertices and an independent set of a graph."""

    fixed: Int64Array
    members: Int64Array  # the number in the whole graph of each vertex of this one
    graph: Graph
    ceiling: int  # No solution here has a larger sum of `exact_weights.numerators`.

    def lift(self, vertices: Int64Array) -> Int64Array:
        """Turn an independent set of the piece's graph into a solution."""
        return np.concatenate((self.fixed, self.members[vertices]))


def needs_pieces(graph: Graph, problem: str) -> bool:
    """Say whether the problem is that of the cliques of a sparse graph."""
    require_packing(problem)
    return problem == "clique" and graph.m < _DENSE * graph.n * (graph.n - 1) / 2


def pieces(graph: Graph, problem: str) -> Iterator[Piece]:
    """Share out the solutions so that each is in one piece. Higher ceilings come first."""
    if needs_pieces(graph, problem):
        return _by_first_vertex(graph)
    ceiling = int(np.maximum(graph.exact_weights.numerators, 0).sum())
    whole = graph.complement() if problem == "clique" else graph
    return iter([Piece(NO_VERTICES, np.arange(graph.n), whole, ceiling)])


def _by_first_vertex(graph: Graph) -> Iterator[Piece]:
    _, indptr, later = oriented = by_degeneracy(graph)
    ceilings = oriented.totals(np.maximum(graph.exact_weights.numerators, 0))
    place = np.full(graph.n, -1, np.int32)
    for v in np.argsort(-ceilings, kind="stable").tolist():
        members = later[indptr[v] : indptr[v + 1]].astype(np.int64)
        place[members] = np.arange(len(members))
        piece = subgraph(graph, members, place.__getitem__).complement()
        place[members] = -1
        yield Piece(np.array([v]), members, piece, int(ceilings[v]))
    yield Piece(NO_VERTICES, NO_VERTICES, subgraph(graph, NO_VERTICES, place.__getitem__), 0)
