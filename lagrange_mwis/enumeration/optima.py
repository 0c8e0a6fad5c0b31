"""All heaviest sets or cliques, and the vertices that they share."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lagrange_mwis.driver.tracking import Timer
from lagrange_mwis.enumeration.heaviest import optima
from lagrange_mwis.enumeration.listing import sets
from lagrange_mwis.enumeration.pieces import Piece, needs_pieces, pieces
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike, induced, labels_of
from lagrange_mwis.graphs.problems import Problem, require_packing
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.sensitivity.analysis import tolerances


def core(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    time_limit: float | None = None,
) -> frozenset[Any]:
    """Return the vertices that are in every heaviest set: those of a positive lower tolerance.

    >>> import networkx as nx
    >>> sorted(core(nx.disjoint_union(nx.path_graph(3), nx.path_graph(2))))
    [0, 2]
    """
    graph, timer = as_graph(graph, weights), Timer(time_limit)
    cores = (
        _core(piece.graph, timer).union(labels_of(graph, piece.fixed))
        for piece in _best_pieces(graph, problem, timer)
    )
    return frozenset.intersection(*cores)


def maximum_sets(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    time_limit: float | None = None,
) -> Iterator[frozenset[Any]]:
    """Yield every heaviest independent set or clique, with and without vertices of weight 0.

    >>> import networkx as nx
    >>> sorted(map(sorted, maximum_sets(nx.path_graph(4), [1, 2, 1, 0])))
    [[0, 2], [1], [1, 3]]
    """
    graph, timer = as_graph(graph, weights), Timer(time_limit)
    require_packing(problem)
    return timer.watching(_maximum_sets(graph, problem, timer))


def _maximum_sets(graph: Graph, problem: str, timer: Timer) -> Iterator[frozenset[Any]]:
    for piece in _best_pieces(graph, problem, timer):
        subgraph = piece.graph
        weightless = np.flatnonzero(subgraph.exact_weights.numerators == 0)
        for found in _positive_optima(subgraph, timer):
            vertices = frozenset(labels_of(graph, piece.lift(found)))
            if len(weightless):
                free = np.setdiff1d(weightless, subgraph.neighbours(found))
                yield from map(vertices.union, sets(induced(subgraph, free)))
            else:
                yield vertices


def _best_pieces(graph: Graph, problem: str, timer: Timer) -> list[Piece]:
    """Keep the pieces that hold a heaviest solution."""
    if not needs_pieces(graph, problem):
        return list(pieces(graph, problem))
    best, optimum = list[Piece](), 0
    for piece in pieces(graph, problem):
        if piece.ceiling < optimum:
            break
        found = piece.lift(next(_positive_optima(piece.graph, timer)))
        if (weight := graph.exact_weights.numerators[found].sum()) > optimum:
            best, optimum = [], weight
        if weight == optimum:
            best.append(piece)
    return best


def _positive_optima(graph: Graph, timer: Timer) -> Iterator[Int64Array]:
    positive = np.flatnonzero(graph.exact_weights.numerators > 0)
    return map(positive.__getitem__, optima(induced(graph, positive), timer))


def _core(graph: Graph, timer: Timer) -> frozenset[Any]:
    (problem := Problem(graph, "independent-set")).require_exact()
    found = tolerances(problem.graph, time_limit=timer.seconds_left)
    if found.interrupted:
        raise KeyboardInterrupt
    timer.check()
    return frozenset(label for label, tolerance in found.lower.items() if tolerance)
